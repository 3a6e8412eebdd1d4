"""Commands and flags. Each command imports what it needs, so that `--help` answers at once."""

import signal
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from lossmart import __version__
from lossmart.catalog.analyses import inputs_of
from lossmart.cli.process import tune_for_building
from lossmart.errors import LossmartError

DEFAULT_DATABASE = Path("lossmart.duckdb")
DEFAULT_REPORT = Path("lossmart.html")
DEFAULT_WORKBOOK = Path("reserves.xlsx")

app = typer.Typer(
    help="Turn property-casualty insurance files into one database of finished analyses.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="A setting, over lossmart.yml. Repeatable."),
]

Database = Annotated[Path, typer.Option(metavar="FILE", help="The database, opened read-only.")]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="A Dask scheduler, to share out the telematics."),
]


class QueryFormat(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


class ExportFormat(StrEnum):
    PARQUET = "parquet"
    CSV = "csv"
    XLSX = "xlsx"
    LATEX = "latex"
    MARKDOWN = "markdown"
    DOCX = "docx"


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"lossmart {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def build(
    input_dir: Annotated[
        str | None,
        typer.Option(
            "--input",
            metavar="DIR",
            help="Your files, here or at s3://BUCKET/FOLDER. Without it, the demo is built.",
        ),
    ] = None,
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="The database to make or replace.")
    ] = DEFAULT_DATABASE,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="ANALYSIS", help="Rebuild this and keep the rest. Repeatable."),
    ] = None,
    assignments: Assignments = None,
    scheduler: Scheduler = None,
    shard_storage: Annotated[
        str | None,
        typer.Option(metavar="URL", help="s3://BUCKET/FOLDER, for the cluster's working files."),
    ] = None,
    full_refresh: Annotated[
        bool, typer.Option("--full-refresh", help="Also rebuild what has not changed.")
    ] = False,
    verbose: Annotated[
        bool, typer.Option("--verbose", help="Print every finding, warning and cause of a skip.")
    ] = False,
) -> None:
    """Read the inputs, run the analyses and their tests, and publish the database."""
    tune_for_building()
    from lossmart.cli.build import run_build
    from lossmart.warehouse.request import Request

    run_build(
        Request(
            output=output,
            overrides=_overrides(input_dir, assignments),
            only=only or [],
            full_refresh=full_refresh,
            scheduler=scheduler,
            shard_storage=shard_storage,
        ),
        verbose,
    )


@app.command()
def score(
    input_dir: Annotated[
        str, typer.Option("--input", metavar="DIR", help="Your readings or policies.")
    ],
    database: Annotated[
        Path, typer.Option(metavar="FILE", help="The database with the model. It gains the prices.")
    ] = DEFAULT_DATABASE,
    assignments: Assignments = None,
    scheduler: Scheduler = None,
    forget: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="First drop what was scored of this file. Repeatable."),
    ] = None,
) -> None:
    """Price policies, or the trips in new or changed files, with the stored models."""
    tune_for_building()
    from lossmart.cli.score import run_score

    run_score(
        database, _local(input_dir), _overrides(input_dir, assignments), scheduler, forget or []
    )


@app.command()
def init(folder: Annotated[str, typer.Argument(metavar="DIR", help="Your files.")]) -> None:
    """Work out which input each file is, and write a lossmart.yml. Never replaces one."""
    from lossmart.cli.init import run_init

    if not folder:  # An unset shell variable must not stand for the current folder.
        raise LossmartError("DIR is empty. Name a folder.")
    run_init(_local(folder))


@app.command()
def check(
    input_dir: Annotated[str, typer.Option("--input", metavar="DIR", help="Your files.")],
    list_all: Annotated[
        bool, typer.Option("--all", help="List every unreadable row, not each file's first 20.")
    ] = False,
    assignments: Assignments = None,
) -> None:
    """Say how each file is understood and what is wrong with it. Builds nothing."""
    from lossmart.cli.check import check_anywhere

    if not check_anywhere(input_dir, _overrides(input_dir, assignments), None if list_all else 20):
        raise typer.Exit(1)


@app.command()
def query(
    sql: Annotated[str, typer.Argument(metavar="SQL", help="The query.")],
    database: Database = DEFAULT_DATABASE,
    text_format: Annotated[
        QueryFormat,
        typer.Option("--format", case_sensitive=False, help="CSV and JSON keep every digit."),
    ] = QueryFormat.TABLE,
) -> None:
    """Run SQL against a built database and print the rows."""
    from lossmart.cli.query import run_query

    run_query(database, sql, text_format.value)


@app.command()
def report(
    database: Database = DEFAULT_DATABASE,
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="The HTML file to make or replace.")
    ] = DEFAULT_REPORT,
    insurer: Annotated[
        str | None, typer.Option(metavar="ID", help="Write this insurer's page, and no other's.")
    ] = None,
) -> None:
    """Write the findings, charts and tables as one HTML file that works offline."""
    from lossmart.cli.report import run_report

    run_report(database, output, insurer)


@app.command()
def workbook(
    database: Database = DEFAULT_DATABASE,
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="The xlsx file to make. It is never replaced.")
    ] = DEFAULT_WORKBOOK,
    insurer: Annotated[
        str | None, typer.Option(metavar="ID", help="Needed if the database has several.")
    ] = None,
) -> None:
    """Write one insurer's reserves as a workbook with live formulas, for a reviewer."""
    from lossmart.cli.workbook import run_workbook

    run_workbook(database, output, insurer)


@app.command()
def dashboard(
    database: Database = DEFAULT_DATABASE,
    superset: Annotated[
        str | None,
        typer.Option(metavar="PROGRAM", help="Superset's command, if not `superset` on the PATH."),
    ] = None,
    owner: Annotated[
        str | None,
        typer.Option(metavar="USER", help="The administrator who will own it, if not `admin`."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Only write this zip file, for a Superset elsewhere."),
    ] = None,
    path_on_server: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="The database's absolute path, if Superset's differs."),
    ] = None,
) -> None:
    """Import a dashboard of the database into Apache Superset."""
    from lossmart.cli.dashboard import run_dashboard

    run_dashboard(database, output, path_on_server, superset, owner)


@app.command()
def export(
    folder: Annotated[str, typer.Argument(metavar="DIR", help="Where to write the files.")],
    file_format: Annotated[
        ExportFormat,
        typer.Option(
            "--format",
            case_sensitive=False,
            help="A file a table, or for xlsx a sheet a table. latex, markdown and docx give the "
            "law study's regression tables, for a paper.",
        ),
    ] = ExportFormat.PARQUET,
    database: Database = DEFAULT_DATABASE,
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ANALYSIS", help="Write only this one, its inputs and the audit. Repeatable."
        ),
    ] = None,
) -> None:
    """Write the public tables and a data dictionary as files, or regression tables for a paper."""
    from lossmart.cli.export import run_export

    if not folder:  # An unset shell variable must not fill the current folder.
        raise LossmartError("DIR is empty. Name a folder.")
    run_export(database, Path(folder), file_format.value, only or [])


@app.command()
def demo_data(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write them.")],
    scale: Annotated[
        int,
        typer.Option(min=1, max=1000, metavar="N", help="N times as much synthetic data."),
    ] = 1,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="ANALYSIS", help="Write only this one's inputs. Repeatable."),
    ] = None,
    crash_fleet: Annotated[
        bool,
        typer.Option(
            "--crash-fleet",
            help="Write a fleet with timed accidents, at hundreds of times the real rate.",
        ),
    ] = False,
) -> None:
    """Write the demo's inputs as files, which serve as templates for your own."""
    from lossmart.demo.files import CRASH_FLEET_INPUTS, DEMO_INPUTS, write_demo_inputs
    from lossmart.demo.settings import write_demo_settings

    inputs = CRASH_FLEET_INPUTS if crash_fleet else DEMO_INPUTS
    names = [name for name in inputs if not only or name in inputs_of(only)]
    for name, path in write_demo_inputs(folder, names, scale, inputs).items():
        print(f"{path}: {inputs[name].origin} data ({inputs[name].credit})")
    if "schedule_p" in names:
        print(write_demo_settings(folder))
        print(
            "The demo's triangles are those in schedule_p.csv. Yours need not look like it: put "
            "them in a folder of their own, as triangles.csv or triangles.xlsx."
        )


def _local(folder: str) -> Path:
    from lossmart.warehouse.buckets import is_url

    if is_url(folder):
        raise LossmartError("Only `build` and `check` take a URL. Give a folder on this machine.")
    return Path(folder)


def _overrides(input_dir: str | None, assignments: list[str] | None) -> dict[str, Any]:
    from lossmart.catalog.yaml_files import parse_yaml

    overrides = {}
    for assignment in assignments or ():
        key, equals, value = (part.strip() for part in assignment.partition("="))
        if not (key and equals and value):
            raise LossmartError(f'--set takes KEY=VALUE, such as seed=7, not "{assignment}".')
        overrides[key] = value if key == "input_dir" else parse_yaml(value, f"--set {key}")
    if input_dir == "":  # An unset shell variable must not build the demo in the user's name.
        raise LossmartError("--input is empty. Name a folder.")
    return overrides if input_dir is None else overrides | {"input_dir": input_dir}


def main() -> None:
    # Unwind as for Ctrl-C, so that a build removes its folder.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="lossmart")
    except LossmartError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        sys.exit(f"Error: {place}{error.strerror or error}.")
