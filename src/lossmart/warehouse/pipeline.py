"""`lossmart build`: the last good database stays whole until a new one has passed its tests."""

import os
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from lossmart.catalog.analyses import ANALYSES, check_analyses
from lossmart.errors import LossmartError
from lossmart.intake.config import load_config, resolve_settings
from lossmart.intake.discovery import all_input_files, find_files, unused_files_notice
from lossmart.warehouse.carry_over import (
    input_checksums,
    kept_origins,
    outdated_analyses,
    restore_audit,
    set_audit_aside,
)
from lossmart.warehouse.database import connect
from lossmart.warehouse.dbt_run import OnProgress, Plan, run_dbt
from lossmart.warehouse.existing import has_a_writer, holds_an_earlier_build, may_lose_scores
from lossmart.warehouse.scoring.tables import drop_tables
from lossmart.warehouse.sharding.fleet import on_cluster
from lossmart.warehouse.workspace import publish, workspace

# As profiles.yml names it.
_DRAFT = "lossmart.duckdb"


def build(
    output: Path,
    overrides: Mapping[str, Any],
    only: Sequence[str],
    on_progress: OnProgress,
    scheduler: str | None = None,
) -> list[str]:
    """Returns notices for the user."""
    check_analyses(only)
    output = Path(os.path.realpath(output))
    if output.is_dir():
        raise LossmartError(f"{output} is a folder. Name a file, such as {output / _DRAFT}.")
    # dbt would find the same faults, but seconds later.
    settings = resolve_settings(overrides)
    given = settings.input_dir
    input_dir = Path(given).absolute() if given else None
    notices: list[str] = []
    if input_dir:
        overrides = {**overrides, "input_dir": str(input_dir)}
        notices += filter(None, [unused_files_notice(input_dir)])

    if (schema := output.name.partition(".")[0].lower()) in ("core", "audit", *ANALYSES):
        notices.append(
            f'Other DuckDB clients will confuse the file "{output.name}" with the schema {schema}. '
            f"Rename the file, or write {schema}.{schema}.TABLE there."
        )

    with workspace(output) as folder:
        draft = folder / _DRAFT
        has_earlier = holds_an_earlier_build(output, folder)
        if has_earlier and input_dir and not all_input_files(input_dir):
            refusal = f"{given} holds no input, and {output} would be replaced by empty tables."
            raise LossmartError("\n".join([refusal, *notices]))
        if has_earlier and "telematics" in (only or ANALYSES) and may_lose_scores(output):
            notices.append("The scores of the earlier model are gone. Run `lossmart score` again.")
        checksums, origins = None, {}
        if has_earlier and only:
            # By its bytes, which works even while another process holds it open for writing.
            shutil.copyfile(output, draft)
            with connect(draft, read_only=False) as session:
                checksums, origins = input_checksums(session), kept_origins(session, only)
                set_audit_aside(session, only)
        plan = Plan(only, _without_input(input_dir), is_serial=bool(settings.memory_limit))
        with on_cluster(scheduler, folder):
            run_dbt(folder, overrides, plan, on_progress)
        with connect(draft, read_only=False) as session:
            if "telematics" in only:
                drop_tables(session)
            restore_audit(session)
            _refuse_mixed_origins(session, origins)
            if checksums is not None:
                notices += outdated_analyses(session, checksums, only)
            session.execute("checkpoint")
        if has_earlier and has_a_writer(output):
            notices.append(
                "Another program has the old database open for writing. Close it without "
                "writing: its log would damage the new file, and you would have to build again."
            )
        publish(draft, output)
    return notices


def _without_input(folder: Path | None) -> list[str]:
    if folder is None:
        return []
    config = load_config(folder)
    return [
        analysis
        for analysis, declared in ANALYSES.items()
        if not any(find_files(folder, name, config.of(name)) for name in declared.inputs)
    ]


def _refuse_mixed_origins(session: DuckDBPyConnection, kept: dict[str, str]) -> None:
    listed = session.sql("select origin, min(file) from audit.inputs group by 1")
    files = kept | dict(listed.fetchall())
    if {"user", "synthetic"} <= files.keys():
        raise LossmartError(
            f"{files['user']} is your data, and {files['synthetic']} is synthetic demo data. One "
            "database never holds both. Remove the synthetic files, and build without --only."
        )
