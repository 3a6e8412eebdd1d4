"""Read new files into working tables, fetch the readings whose trips may change, and store them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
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
from lossmart.warehouse.scoring.ledger import Version, among
from lossmart.warehouse.storage import store_rows

_SHEETS = pa.schema(
    {"sheet": pa.string(), "file_number": pa.int32()}
    | dict.fromkeys(("file", "origin", "checksum"), pa.string())
)
_STAMPS = pa.schema(
    {"file_number": pa.int32()} | dict.fromkeys(("path", "stamp", "reading_rules"), pa.string())
)


@dataclass(frozen=True)
class Delivery:
    """How the folder and the command differ from what the database has scored."""

    earlier: Sequence[Version]
    unread: Mapping[Version, InputFile]
    #: Earlier files with their bytes as they were, under a new stamp.
    touched: Sequence[Version]
    withdrawn: Sequence[Version]
    is_refitted: bool


def take_in(
    session: DuckDBPyConnection, delivery: Delivery, settings: Any
) -> tuple[list[int], list[str]]:
    """Make the working tables `new_*` and `changed_spans`.

    Return the numbers of the stored files that are to go, and notices.
    """
    files = list(delivery.unread.values())
    layouts = read_input(
        session, TELEMATICS, files, "work.main.new_rows", settings.max_rejected_share
    )
    notices = [f"{layout.file}: {note}" for layout in layouts for note in layout.notes]
    added = _list_files(session, delivery, layouts, settings)
    notices += _about_unusable_rows(session)
    _list_readings(session)

    withdrawn = {old.file_number for old in delivery.withdrawn}
    kept = [old for old in delivery.earlier if old.file_number not in withdrawn]
    replaced, of_changes = find_corrections(session, added, kept)
    replaced += withdrawn
    if delivery.is_refitted:
        notices.append("The model was fitted anew, so all the stored readings are priced again.")
    session.execute(f"""
        create table changed_spans as
        select device_id, min(recorded_at) as first_at, max(recorded_at) as last_at
        from (
            select device_id, recorded_at from new_readings
            union all
            select device_id, recorded_at from lossmart._scoring.readings
            where {"true" if delivery.is_refitted else among(replaced)}
        )
        group by device_id
    """)
    return replaced, notices + of_changes


def _list_files(
    session: DuckDBPyConnection, delivery: Delivery, layouts: Sequence[FileLayout], settings: Any
) -> list[Version]:
    """Make `new_sheets`, `new_files` and `new_stamps`, and return the files with their numbers."""
    first_number = 1 + max((old.file_number for old in delivery.earlier), default=0)
    numbered = {
        file.path: replace(seen, checksum=file.checksum, file_number=number)
        for number, (seen, file) in enumerate(delivery.unread.items(), first_number)
    }
    sheets = [
        vars(numbered[Path(layout.path)]) | {"sheet": layout.file, "origin": layout.origin}
        for layout in layouts
    ]
    stamps = [vars(version) for version in (*numbered.values(), *delivery.touched)]
    store_rows(session, "new_sheets", pa.Table.from_pylist(sheets, _SHEETS))
    store_rows(session, "new_stamps", pa.Table.from_pylist(stamps, _STAMPS))
    session.execute(
        """
        create table new_files as
        select
            file_number, file, origin, checksum, ?::timestamp as scored_at,
            min(recorded_at) filter (status <> 'rejected') as first_reading_at,
            max(recorded_at) filter (status <> 'rejected') as last_reading_at,
            count(status) as rows_read,
            count(*) filter (status = 'rejected') as rows_rejected,
            count(*) filter (status <> 'rejected' and (speed_mph between 0 and ?) is not true)
                as rows_excluded
        from new_sheets left join new_rows on sheet = source_file
        group by file_number, file, origin, checksum order by file_number
        """,
        [datetime.now(UTC).replace(tzinfo=None), settings.max_speed_mph],
    )
    listed = session.sql("select file_number, first_reading_at, last_reading_at from new_files")
    spans = {number: (first, last) for number, first, last in listed.fetchall() if first}
    return [replace(new, span=spans.get(new.file_number)) for new in numbered.values()]


def _about_unusable_rows(session: DuckDBPyConnection) -> Iterator[str]:
    query = "select sum(rows_rejected), sum(rows_excluded) from new_files"
    ((rejected, excluded),) = session.sql(query).fetchall()
    if rejected:
        yield f"Unreadable rows: {rejected:,} (`lossmart check --all` lists them)"
    if excluded:
        yield f"Readings without a usable speed: {excluded:,} (see telematics.scored_files)"


def _list_readings(session: DuckDBPyConnection) -> None:
    """Duplicates too, since the file that holds the first copy may change."""
    session.execute("""
        create table new_devices as
        select max(device_id) as device_id
        from (select distinct device_id from new_rows where status <> 'rejected')
        group by lower(device_id)
        having lower(device_id) not in (select lower(device_id) from lossmart._scoring.devices);

        create table new_readings as
        select
            file_number, devices.device_id, recorded_at, speed_mph,
            accel_x, accel_y, accel_z, heading_degrees
        from new_rows
        join new_sheets on source_file = sheet
        join (from lossmart._scoring.devices union all from new_devices) as devices
            on lower(new_rows.device_id) = lower(devices.device_id)
        where status <> 'rejected';

        drop table new_rows
    """)


def within_windows(session: DuckDBPyConnection, column: str) -> str:
    """Return SQL for the times that the model `scoring_windows` reaches, over all devices.

    With its bounds as constants, DuckDB skips the blocks of the other days.
    """
    ((first, last),) = session.sql("""
        select min(first_at - reach)::varchar, max(last_at + reach)::varchar from scoring_windows
    """).fetchall()
    return f"{column} between timestamp '{first}' and timestamp '{last}'" if first else "false"


def readings_in_windows(session: DuckDBPyConnection, replaced: Sequence[int]) -> str:
    """The table that stands for the input, once the model `scoring_windows` is built."""
    table = "work.main.window_rows"
    session.execute(f"""
        create table {table} as
        select 'kept' as status, readings.* from lossmart._scoring.readings
        join scoring_windows using (device_id)
        where {within_windows(session, "recorded_at")} and not {among(replaced)}
            and recorded_at between first_at - reach and last_at + reach
        union all
        select 'kept', * from new_readings
    """)
    mark_duplicates(session, table, TELEMATICS)
    return table


def store_readings(session: DuckDBPyConnection, replaced: Sequence[int]) -> None:
    """Put the new files and their readings in the place of the replaced ones."""
    session.execute(f"""
        delete from lossmart._scoring.files
        where file_number in (select file_number from new_stamps);
        insert into lossmart._scoring.files by name from new_stamps;
        insert into lossmart.telematics.scored_files by name from new_files;
        insert into lossmart._scoring.devices from new_devices;
        delete from lossmart._scoring.files where {among(replaced)};
        delete from lossmart.telematics.scored_files where {among(replaced)};
        delete from lossmart._scoring.readings where {among(replaced)};
        insert into lossmart._scoring.readings by name from new_readings
    """)
