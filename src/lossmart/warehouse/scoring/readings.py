"""Take unread files into the stored readings, and fetch the readings whose trips may change."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.inputs.fleet import TELEMATICS
from lossmart.intake.layout import FileLayout
from lossmart.intake.reading import read_input
from lossmart.intake.reconciling import mark_duplicates
from lossmart.intake.supply import InputFile
from lossmart.warehouse.scoring.corrections import find_corrections
from lossmart.warehouse.scoring.ledger import Version, versions_read
from lossmart.warehouse.scoring.tables import has_another_model

_NUMBERS = pa.schema({"file": pa.string(), "number": pa.int32()})


def take_in(
    session: DuckDBPyConnection,
    given: Mapping[Version, InputFile],
    withdrawn: Sequence[Version],
    settings: Any,
) -> list[str]:
    """Store the files' readings and the table `changed_spans`, and return notices."""
    table = "work.main.new_rows"
    limit = settings.max_rejected_share
    layouts = read_input(session, TELEMATICS, list(given.values()), table, limit)
    notices = [f"{layout.file}: {note}" for layout in layouts for note in layout.notes]
    files = {
        version: [layout for layout in layouts if Path(layout.path) == file.path]
        for version, file in given.items()
    }

    earlier = versions_read(session)
    first_number = 1 + max((old.file_number for old in earlier), default=0)
    added = list(_record(session, table, files, first_number, settings))
    notices += _about_unusable_rows(session, first_number)
    numbers = {
        sheet.file: new.file_number
        for new, sheets in zip(added, files.values(), strict=True)
        for sheet in sheets
    }
    _store(session, table, numbers)
    replaced, of_changes = find_corrections(
        session, added, [old for old in earlier if old not in withdrawn]
    )
    replaced += [old.file_number for old in withdrawn]
    changed = [*replaced, *(new.file_number for new in added)]
    if has_another_model(session):
        changed += [old.file_number for old in earlier]
        notices.append("The model was fitted anew, so all the stored readings are priced again.")
        session.execute("delete from lossmart.telematics.scored_trips")
    session.execute(
        """
        create table changed_spans as
        select device_id, min(recorded_at) as first_at, max(recorded_at) as last_at
        from lossmart._scoring.readings where file_number in ?::integer[] group by device_id
        """,
        [changed],
    )
    if replaced:
        for stored in ("_scoring.readings", "_scoring.files", "telematics.scored_files"):
            session.execute(f"delete from lossmart.{stored} where file_number in ?", [replaced])
    return notices + of_changes


def _record(
    session: DuckDBPyConnection,
    table: str,
    files: Mapping[Version, Sequence[FileLayout]],
    first_number: int,
    settings: Any,
) -> Iterator[Version]:
    now = datetime.now(UTC).replace(tzinfo=None)
    for number, (seen, sheets) in enumerate(files.items(), first_number):
        checksum = sheets[0].checksum
        ((first, last),) = session.execute(
            f"""
            insert into lossmart.telematics.scored_files
            select
                ?, ?, ?, ?, ?,
                min(recorded_at) filter (status <> 'rejected'),
                max(recorded_at) filter (status <> 'rejected'),
                count(*),
                count(*) filter (status = 'rejected'),
                count(*) filter (status <> 'rejected' and (speed_mph between 0 and ?) is not true)
            from {table} where source_file in ?
            returning first_reading_at, last_reading_at
            """,
            [
                *(number, seen.file, sheets[0].origin, checksum, now),
                *(settings.max_speed_mph, [sheet.file for sheet in sheets]),
            ],
        ).fetchall()
        session.execute(
            "insert into lossmart._scoring.files values (?, ?, ?, ?)",
            [number, seen.path, seen.stamp, seen.reading_rules],
        )
        span = (first, last) if first else None
        yield replace(seen, checksum=checksum, file_number=number, span=span)


def _about_unusable_rows(session: DuckDBPyConnection, first_number: int) -> Iterator[str]:
    ((rejected, excluded),) = session.sql(f"""
        select sum(rows_rejected), sum(rows_excluded) from lossmart.telematics.scored_files
        where file_number >= {first_number}
    """).fetchall()
    if rejected:
        yield f"Unreadable rows: {rejected:,} (`lossmart check --all` lists them)"
    if excluded:
        yield f"Readings without a usable speed: {excluded:,} (see telematics.scored_files)"


def _store(session: DuckDBPyConnection, table: str, numbers: Mapping[str, int]) -> None:
    """Duplicates too, since the file that holds the first copy may change."""
    session.register("numbers", pa.table([list(numbers), list(numbers.values())], schema=_NUMBERS))
    session.execute(f"""
        insert into lossmart._scoring.devices
        select max(device_id) from {table} where status <> 'rejected' group by lower(device_id)
        having lower(device_id) not in (select lower(device_id) from lossmart._scoring.devices);

        insert into lossmart._scoring.readings
        select
            numbers.number, devices.device_id, recorded_at, speed_mph,
            accel_x, accel_y, accel_z, heading_degrees
        from {table} as loaded
        join numbers on loaded.source_file = numbers.file
        join lossmart._scoring.devices on lower(loaded.device_id) = lower(devices.device_id)
        where status <> 'rejected';

        drop table {table}
    """)
    session.unregister("numbers")


def readings_in_windows(session: DuckDBPyConnection) -> str:
    """The table that stands for the input, once the model `scoring_windows` is built."""
    table = "work.main.window_rows"
    ((earliest,),) = session.sql("select min(first_at - reach) from scoring_windows").fetchall()
    # With the earliest time as a constant, DuckDB skips the blocks of earlier days.
    session.execute(
        f"""
        create table {table} as
        select 'kept' as status, readings.* from lossmart._scoring.readings
        join scoring_windows using (device_id)
        where recorded_at >= ? and recorded_at between first_at - reach and last_at + reach
        """,
        [earliest],
    )
    mark_duplicates(session, table, TELEMATICS)
    return table
