"""`lossmart score`: the database stays whole until a new one has passed its checks."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.settings import Settings
from lossmart.intake.config import load_config
from lossmart.intake.origins import checksum, read_origins
from lossmart.intake.supply import InputFile
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.database import attach_work, connect, open_built
from lossmart.warehouse.existing import Stamp, copy_database
from lossmart.warehouse.inputs import refuse_mixed_origins
from lossmart.warehouse.manifest import load_project
from lossmart.warehouse.runner import Runner
from lossmart.warehouse.scoring import tables
from lossmart.warehouse.scoring.ledger import forgotten, unread_files, versions_read
from lossmart.warehouse.scoring.readings import readings_in_windows, take_in
from lossmart.warehouse.scoring.stored_model import stored_settings, use_stored_model
from lossmart.warehouse.sharding.fleet import on_cluster
from lossmart.warehouse.wiring import Invocation, limit_resources
from lossmart.warehouse.workspace import publish, workspace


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
    """Price the trips in the folder's new or changed files, and publish the database."""
    database, folder = Path(os.path.realpath(database)), folder.absolute()
    config = load_config(folder)
    open_built(database).close()
    with workspace(database) as aside:
        before = Stamp.of(database)
        with open_built(database) as session:
            settings, notices = stored_settings(session, database, config.settings, overrides)
            read = versions_read(session)
            withdrawn = forgotten(read, forget)
            kept = [version for version in read if version.file not in forget]
            is_refitted = tables.has_another_model(session)
            rules = config.of("telematics")
            unread = unread_files(folder, rules, kept, may_be_empty=bool(withdrawn or is_refitted))
            if not (unread or withdrawn or is_refitted):
                return Scored(notices=notices)
            origins, files = read_origins(folder), {}
            for path, version in unread.items():
                digest = checksum(path)
                origin = origins.get(digest, "user")
                files[version] = InputFile(
                    path=path, name=version.file, checksum=digest, origin=origin, config=rules
                )
            _refuse_mixed_origins(session, list(files.values()))
        project, draft = load_project(), aside / "draft.duckdb"
        copy_database(database, draft)
        with on_cluster(scheduler, aside), connect(draft, read_only=False) as session:
            attach_work(session, aside)
            session.execute("use work.main")
            limit_resources(session, settings)
            if not tables.has_scores(session):
                tables.create_tables(session, project)
            notices += take_in(session, files, withdrawn, settings)
            trips = _price(Runner(session, project), aside, settings)
            notices += _about_unseen_driving(session)
            tables.check_tables(session, project)
            tables.note_the_model(session)
            session.execute("checkpoint lossmart")
        publish(draft, database, before)
    return Scored(True, len(files), trips, notices)


def _about_unseen_driving(session: DuckDBPyConnection) -> Iterator[str]:
    ((seconds,),) = session.sql("select sum(unseen_seconds) from priced_trips").fetchall()
    if seconds:
        yield f"Seconds of a kind that the fit never saw: {seconds:,} (see unseen_seconds)"


def _refuse_mixed_origins(session: DuckDBPyConnection, files: Sequence[InputFile]) -> None:
    query = "select origin, min(file) from {} group by origin"
    origins = dict(session.sql(query.format("audit.inputs")).fetchall())
    if tables.has_scores(session):
        origins |= dict(session.sql(query.format("telematics.scored_files")).fetchall())
    origins |= {file.origin: file.name for file in files}
    refuse_mixed_origins(origins, "Score your files with a model that was built from yours.")


def _price(runner: Runner, aside: Path, settings: Settings) -> int:
    session = runner.session
    runner.provide("invocation", pa.Table.from_pylist([asdict(Invocation(work_dir=str(aside)))]))
    runner.provide("settings", to_arrow(Settings, [settings]))
    use_stored_model(runner)
    runner.rows("scoring_windows")
    runner.provide("input_telematics", f"from {readings_in_windows(session)}")
    trips = len(runner.rows("priced_trips"))
    session.execute("""
        delete from lossmart.telematics.scored_trips as trips using scoring_windows as windows
        where trips.device_id = windows.device_id and started_at between first_at and last_at;
        insert into lossmart.telematics.scored_trips by name from priced_trips
    """)
    runner.rows("priced_devices")
    session.execute("""
        delete from lossmart.telematics.scored_devices;
        insert into lossmart.telematics.scored_devices by name from priced_devices
    """)
    return trips
