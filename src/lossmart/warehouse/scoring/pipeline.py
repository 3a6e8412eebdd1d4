"""`lossmart score`: the database stays whole until a new one has passed its checks."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.settings import Settings
from lossmart.errors import LossmartError
from lossmart.intake.config import Config, load_config
from lossmart.intake.discovery import find_files
from lossmart.intake.origins import checksum, read_origins
from lossmart.intake.supply import InputFile, files_of_input
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.database import attach_work, connect, open_built
from lossmart.warehouse.existing import Stamp, copy_database
from lossmart.warehouse.inputs import refuse_mixed_origins
from lossmart.warehouse.manifest import load_project
from lossmart.warehouse.runner import Runner
from lossmart.warehouse.scoring import tables
from lossmart.warehouse.scoring.ledger import Version, forgotten, unread_files, versions_read
from lossmart.warehouse.scoring.policies import plan_settings, price_policies
from lossmart.warehouse.scoring.readings import readings_in_windows, take_in
from lossmart.warehouse.scoring.stored_model import (
    stored_settings,
    under_free_settings,
    use_stored_model,
)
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
    has_trips: bool = False
    #: The policy terms that were priced, or None if none were asked for.
    terms: int | None = None


@dataclass(frozen=True)
class _Trips:
    """The work that the readings call for."""

    settings: Settings
    files: dict[Version, InputFile]
    withdrawn: list[Version]


def score(
    database: Path,
    folder: Path,
    overrides: Mapping[str, Any],
    scheduler: str | None = None,
    forget: Sequence[str] = (),
) -> Scored:
    """Price the folder's policies, and the trips in its new or changed files, and publish."""
    database, folder = Path(os.path.realpath(database)), folder.absolute()
    config = load_config(folder)
    open_built(database).close()
    with workspace(database) as aside:
        before, notices = Stamp.of(database), list[str]()
        policies = files_of_input("policies", folder, aside / "inputs")
        has_readings = bool(forget or find_files(folder, "telematics", config.of("telematics")))
        with open_built(database) as session:
            rated, trips = plan_settings(session) if policies else None, None
            if policies and rated is None:
                lack = f"{database} holds no rating plan, so the policies are not priced."
                if not has_readings:
                    raise LossmartError(f"{lack} Fit one with `lossmart build --input DIR`.")
                notices.append(lack)
            if rated:
                rated, notices = under_free_settings(rated, config.settings, overrides)
            if has_readings or not policies:
                settings, more = stored_settings(session, database, config.settings, overrides)
                notices += [notice for notice in more if notice not in notices]
                trips = _unpriced_trips(session, folder, config, settings, forget)
            if not (trips or rated):
                return Scored(notices=notices)
            readings = list(trips.files.values()) if trips else []
            _refuse_mixed_origins(session, readings + (policies if rated else []))
        project, draft = load_project(), aside / "draft.duckdb"
        copy_database(database, draft)
        with on_cluster(scheduler, aside), connect(draft, read_only=False) as session:
            attach_work(session, aside)
            session.execute("use work.main")
            scored = Scored(True, len(readings), notices=notices)
            if trips:
                scored = _score_trips(Runner(session, project), aside, trips, scored)
            if rated:
                limit_resources(session, rated)
                priced = price_policies(Runner(session, project), policies, rated)
                scored = replace(
                    scored, terms=priced.terms, notices=scored.notices + priced.notices
                )
            session.execute("checkpoint lossmart")
        publish(draft, database, before)
    return scored


def _unpriced_trips(
    session: DuckDBPyConnection,
    folder: Path,
    config: Config,
    settings: Settings,
    forget: Sequence[str],
) -> _Trips | None:
    read = versions_read(session)
    withdrawn = forgotten(read, forget)
    kept = [version for version in read if version.file not in forget]
    is_refitted = tables.has_another_model(session)
    rules = config.of("telematics")
    unread = unread_files(folder, rules, kept, may_be_empty=bool(withdrawn or is_refitted))
    if not (unread or withdrawn or is_refitted):
        return None
    origins, files = read_origins(folder), {}
    for path, version in unread.items():
        digest = checksum(path)
        origin = origins.get(digest, "user")
        files[version] = InputFile(
            path=path, name=version.file, checksum=digest, origin=origin, config=rules
        )
    return _Trips(settings, files, withdrawn)


def _score_trips(runner: Runner, aside: Path, trips: _Trips, scored: Scored) -> Scored:
    session, project = runner.session, runner.project
    limit_resources(session, trips.settings)
    if not tables.has_scores(session):
        tables.create_tables(session, project)
    notices = scored.notices + take_in(session, trips.files, trips.withdrawn, trips.settings)
    count = _price(runner, aside, trips.settings)
    notices += _about_unseen_driving(session)
    tables.check_tables(session, project)
    tables.note_the_model(session)
    return replace(scored, has_trips=True, trips=count, notices=notices)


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
