"""Price the trips that new or changed readings touch, and store the prices."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.settings import Settings
from lossmart.numerics.records import to_arrow
from lossmart.warehouse.runner import Runner
from lossmart.warehouse.scoring import tables
from lossmart.warehouse.scoring.readings import (
    Delivery,
    readings_in_windows,
    store_readings,
    take_in,
    within_windows,
)
from lossmart.warehouse.scoring.stored_model import use_stored_model
from lossmart.warehouse.wiring import Invocation


@dataclass(frozen=True)
class PricedTrips:
    trips: int
    #: The numbers of the stored files that are to go.
    replaced: Sequence[int]
    is_refitted: bool
    notices: list[str]


def price_trips(runner: Runner, delivery: Delivery, settings: Settings, aside: Path) -> PricedTrips:
    """Build the model `priced_trips`. Nothing is written but working tables."""
    session = runner.session
    replaced, notices = take_in(session, delivery, settings)
    runner.provide("invocation", pa.Table.from_pylist([asdict(Invocation(work_dir=str(aside)))]))
    runner.provide("settings", to_arrow(Settings, [settings]))
    use_stored_model(runner)
    runner.rows("scoring_windows")
    runner.provide("input_telematics", f"from {readings_in_windows(session, replaced)}")
    trips = len(runner.rows("priced_trips"))
    notices += _about_unseen_driving(session)
    return PricedTrips(trips, replaced, delivery.is_refitted, notices)


def store_trips(runner: Runner, priced: PricedTrips) -> None:
    """Store the readings and the prices, and check them. Only `lossmart` is written to."""
    session = runner.session
    store_readings(session, priced.replaced)
    if priced.is_refitted:
        session.execute("delete from lossmart.telematics.scored_trips")
    changed = within_windows(session, "started_at")
    session.execute(f"""
        delete from lossmart.telematics.scored_trips as trips using scoring_windows as windows
        where {changed} and trips.device_id = windows.device_id
            and started_at between first_at and last_at;
        insert into lossmart.telematics.scored_trips by name from priced_trips;
        delete from lossmart.telematics.scored_devices;
        insert into lossmart.telematics.scored_devices by name
        from ({runner.project.models["priced_devices"].sql}\n)
    """)
    tables.check_tables(session, runner.project, changed)
    tables.note_the_model(session)


def _about_unseen_driving(session: DuckDBPyConnection) -> Iterator[str]:
    ((seconds,),) = session.sql("select sum(unseen_seconds) from priced_trips").fetchall()
    if seconds:
        yield f"Seconds of a kind that the fit never saw: {seconds:,} (see unseen_seconds)"
