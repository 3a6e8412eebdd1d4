"""`lossmart score`: the database stays whole until a new one has passed its checks."""

import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from lossmart.catalog.inputs.fleet import TELEMATICS
from lossmart.catalog.memory import DATABASE_SHARE, limit_memory
from lossmart.catalog.settings import Settings
from lossmart.errors import LossmartError
from lossmart.intake.config import load_config
from lossmart.intake.inspection import inspect_file
from lossmart.intake.layout import FileLayout
from lossmart.intake.origins import read_origins
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.database import FORMAT_VERSION, DatabaseBusyError, connect, format_version
from lossmart.warehouse.existing import has_a_writer
from lossmart.warehouse.runner import SOURCES, ModelRunner
from lossmart.warehouse.scoring.ledger import forgotten, unread_files, versions_read
from lossmart.warehouse.scoring.readings import readings_in_windows, take_in
from lossmart.warehouse.scoring.stored_model import stand_ins, stored_settings
from lossmart.warehouse.scoring.tables import (
    check_tables,
    create_tables,
    has_another_model,
    has_scores,
    note_the_model,
)
from lossmart.warehouse.sharding.fleet import on_cluster
from lossmart.warehouse.sharding.parts import literal
from lossmart.warehouse.workspace import publish, workspace

_OWN_MODELS = {
    path.stem: path for path in Path(__file__).with_name("models").iterdir() if path.is_file()
}


@dataclass(frozen=True)
class Scored:
    is_changed: bool = False
    files: int = 0
    #: Those that were priced in this run, whether new or cut anew.
    trips: int = 0
    notices: list[str] = field(default_factory=list)


def score(
    database: Path,
    folder: Path,
    overrides: Mapping[str, Any],
    scheduler: str | None = None,
    forget: Sequence[str] = (),
) -> Scored:
    database, folder = Path(os.path.realpath(database)), folder.absolute()
    config = load_config(folder)
    connect(database, read_only=True).close()
    with workspace(database) as aside:
        with connect(database, read_only=True) as session:
            _check_format(session, database)
            settings, notices = stored_settings(session, database, config.settings, overrides)
            read = versions_read(session)
            withdrawn = forgotten(read, forget)
            kept = [version for version in read if version.file not in forget]
            unread = unread_files(folder, config.of("telematics"), kept, bool(withdrawn))
            if not (unread or withdrawn or has_another_model(session)):
                return Scored(notices=notices)
            origins = read_origins(folder)
            files = {
                version: inspect_file(TELEMATICS, config.of("telematics"), folder, path, origins)
                for path, version in unread.items()
            }
            _refuse_mixed_origins(session, [sheets[0] for sheets in files.values()])
            draft = Path(shutil.copyfile(database, aside / "scored.duckdb"))
            if (log := Path(f"{database}.wal")).exists():
                shutil.copyfile(log, f"{draft}.wal")
        with on_cluster(scheduler, aside), connect(draft, read_only=False) as session:
            _prepare(session, aside, settings)
            notices += take_in(session, files, withdrawn, settings)
            trips = _price(session, aside, settings)
            notices += _about_unseen_driving(session)
            check_tables(session)
            note_the_model(session)
            session.execute("checkpoint lossmart")
        if has_a_writer(database):
            raise DatabaseBusyError(f"Another program has opened {database} for writing. Close it.")
        publish(draft, database)
    return Scored(True, len(files), trips, notices)


def _about_unseen_driving(session: DuckDBPyConnection) -> Iterator[str]:
    ((seconds,),) = session.sql("select sum(unseen_seconds) from priced_trips").fetchall()
    if seconds:
        yield f"Seconds of a kind that the fit never saw: {seconds:,} (see unseen_seconds)"


def _check_format(session: DuckDBPyConnection, database: Path) -> None:
    version = format_version(session)
    if version is None:
        raise LossmartError(f"{database} is not a Lossmart database.")
    if version > FORMAT_VERSION:
        raise LossmartError(f"{database} was built by a newer Lossmart. Upgrade.")


def _refuse_mixed_origins(session: DuckDBPyConnection, layouts: list[FileLayout]) -> None:
    query = "select origin, min(file) from {} group by origin"
    files = dict(session.sql(query.format("audit.inputs")).fetchall())
    if has_scores(session):
        files |= dict(session.sql(query.format("telematics.scored_files")).fetchall())
    files |= {layout.origin: layout.file for layout in layouts}
    if {"user", "synthetic"} <= files.keys():
        raise LossmartError(
            f"{files['user']} is your data, and {files['synthetic']} is synthetic demo data. One "
            "database never holds both. Score your files with a model that was built from yours."
        )


def _prepare(session: DuckDBPyConnection, aside: Path, settings: Settings) -> None:
    session.execute(f"set temp_directory = {literal(aside / 'spill')}")
    session.execute(f"attach {literal(aside / 'work.duckdb')} as work; use work")
    limit_memory(session, settings.memory_limit, DATABASE_SHARE)
    if settings.threads:
        session.execute(f"set threads = {settings.threads}")
    if not has_scores(session):
        create_tables(session)


def _price(session: DuckDBPyConnection, aside: Path, settings: Settings) -> int:
    models = ModelRunner(session, aside / "shards", SOURCES | _OWN_MODELS)
    models.given(settings=to_arrow(Settings, [settings]), **stand_ins(session))
    models.ref("scoring_windows")
    models.given(input_telematics=f"from {readings_in_windows(session)}")
    trips = len(models.ref("priced_trips"))
    session.execute("""
        delete from lossmart.telematics.scored_trips as trips using scoring_windows as windows
        where trips.device_id = windows.device_id and started_at between first_at and last_at;
        insert into lossmart.telematics.scored_trips by name from priced_trips
    """)
    models.ref("priced_devices")
    session.execute("""
        delete from lossmart.telematics.scored_devices;
        insert into lossmart.telematics.scored_devices by name from priced_devices
    """)
    return trips
