"""`lossmart score`: the database stays as it was until the new prices have passed their checks."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from lossmart.errors import LossmartError
from lossmart.intake.config import InputConfig, load_config
from lossmart.intake.discovery import find_files
from lossmart.intake.origins import checksum, read_origins
from lossmart.intake.supply import InputFile, files_of_input
from lossmart.warehouse.database import open_built
from lossmart.warehouse.existing import Stamp
from lossmart.warehouse.inputs import refuse_mixed_origins
from lossmart.warehouse.manifest import load_project
from lossmart.warehouse.runner import Runner
from lossmart.warehouse.scoring import tables
from lossmart.warehouse.scoring.destination import Destination
from lossmart.warehouse.scoring.ledger import forgotten, unread_files, versions_read
from lossmart.warehouse.scoring.policies import plan_settings, price_policies, store_policies
from lossmart.warehouse.scoring.readings import Delivery
from lossmart.warehouse.scoring.stored_model import (
    model_tables,
    stored_settings,
    under_free_settings,
)
from lossmart.warehouse.scoring.trips import price_trips, store_trips
from lossmart.warehouse.sharding.joining import on_cluster
from lossmart.warehouse.wiring import limit_resources
from lossmart.warehouse.workspace import workspace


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


def score(
    database: Path,
    folder: Path,
    overrides: Mapping[str, Any],
    scheduler: str | None = None,
    forget: Sequence[str] = (),
) -> Scored:
    """Price the folder's policies, and the trips in its new or changed files, and store them."""
    database, folder = Path(os.path.realpath(database)), folder.absolute()
    config = load_config(folder)
    open_built(database).close()
    with workspace(database) as aside, open_built(database) as session:
        before, notices = Stamp.of(database), list[str]()
        policies = files_of_input("policies", folder, aside / "inputs")
        has_readings = bool(forget or find_files(folder, "telematics", config.of("telematics")))
        rated, delivery = plan_settings(session) if policies else None, None
        if rated:
            rated, notices = under_free_settings(rated, config.settings, overrides)
        elif policies:
            lack = f"{database} holds no rating plan, so the policies are not priced."
            if not has_readings:
                raise LossmartError(f"{lack} Fit one with `lossmart build --input DIR`.")
            notices.append(lack)
        if has_readings or not policies:
            settings, more = stored_settings(session, database, config.settings, overrides)
            notices += [notice for notice in more if notice not in notices]
            delivery = _delivery(session, folder, config.of("telematics"), forget)
        if not (delivery or rated):
            return Scored(notices=notices)
        readings = list(delivery.unread.values()) if delivery else []
        _refuse_mixed_origins(session, readings + (policies if rated else []))

        project, destination = load_project(), Destination(session, database, aside, before)
        scored, writes = Scored(True, len(readings)), list[Callable[[], None]]()
        with on_cluster(scheduler, aside):
            if rated:
                limit_resources(session, rated)
                terms = price_policies(runner := Runner(session, project), policies, rated)
                writes.append(partial(store_policies, runner))
                scored, notices = replace(scored, terms=terms.terms), notices + terms.notices
            if delivery:
                limit_resources(session, settings)
                if not tables.has_all(session, model_tables(project)):
                    destination.use_copy()
                    tables.create_missing(session, project, model_tables(project))
                trips = price_trips(runner := Runner(session, project), delivery, settings, aside)
                writes.append(partial(store_trips, runner, trips))
                scored = replace(scored, has_trips=True, trips=trips.trips)
                notices += trips.notices
        return replace(scored, notices=notices + destination.store(writes))


def _delivery(
    session: DuckDBPyConnection, folder: Path, rules: InputConfig, forget: Sequence[str]
) -> Delivery | None:
    """Return the work that the readings call for, if there is any."""
    read = versions_read(session)
    withdrawn = forgotten(read, forget)
    kept = [version for version in read if version.file not in forget]
    is_refitted = tables.has_another_model(session)
    unread, touched = unread_files(folder, rules, kept, may_be_empty=bool(withdrawn or is_refitted))
    if not (unread or withdrawn or is_refitted):
        return None
    origins, files = read_origins(folder), {}
    for path, version in unread.items():
        digest = checksum(path)
        origin = origins.get(digest, "user")
        files[version] = InputFile(
            path=path, name=version.file, checksum=digest, origin=origin, config=rules
        )
    return Delivery(read, files, touched, withdrawn, is_refitted)


def _refuse_mixed_origins(session: DuckDBPyConnection, files: Sequence[InputFile]) -> None:
    query = "select origin, min(file) from {} group by origin"
    origins = dict(session.sql(query.format("audit.inputs")).fetchall())
    if tables.has_scores(session):
        origins |= dict(session.sql(query.format("telematics.scored_files")).fetchall())
    origins |= {file.origin: file.name for file in files}
    refuse_mixed_origins(origins, "Score your files with a model that was built from yours.")
