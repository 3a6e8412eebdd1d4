"""What a worker does to read the readings: its own files first, and then devices that span many.

The result is in parts. Each is a Parquet file of the rows that were not rejected.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet
from duckdb import DuckDBPyConnection

from lossmart.catalog.inputs.fleet import TELEMATICS
from lossmart.errors import LossmartError
from lossmart.intake.faults import LoadedInput, RowCounts
from lossmart.intake.inspection import layouts_of_file
from lossmart.intake.layout import FileLayout
from lossmart.intake.origins import checksum
from lossmart.intake.positions.speeds import check_positions, derive_speeds
from lossmart.intake.reading_warnings import driving_counts
from lossmart.intake.reconciling import mark_duplicates
from lossmart.intake.review import Review
from lossmart.intake.rows import create_table, load_table
from lossmart.intake.supply import InputFile
from lossmart.warehouse.buckets import download, is_url
from lossmart.warehouse.database import literal
from lossmart.warehouse.sharding.store import Store, own_folder
from lossmart.warehouse.sharding.tasks import own_session, scan

#: What a worker calls the rows that it has.
TABLE = "readings"
_USABLE = f"from {TABLE} where status <> 'rejected'"
_FEWEST_ROWS_IN_GROUP, _MOST_ROWS_IN_GROUP = 4096, 122_880


@dataclass(frozen=True, kw_only=True)
class SharedFile(InputFile):
    """A file that every worker can reach. Of `path`, only the last two names may then count."""

    #: A URL, or a path that every worker has.
    place: str
    size: int


@dataclass(frozen=True, kw_only=True)
class Part:
    key: str
    driving: list[tuple[str, int, int, int, int]]
    #: By file.
    duplicates: dict[str, int]


@dataclass(kw_only=True)
class Loaded:
    """What came of some files. If `error` stopped the loading, it has only that and `faults`."""

    #: Of the files that could not be understood, by name.
    faults: dict[str, str]
    error: str | None = None
    layouts: list[FileLayout] = field(default_factory=list)
    counts: dict[str, RowCounts] = field(default_factory=dict)
    position_faults: list[str] = field(default_factory=list)
    coarse_steps: dict[str, int] = field(default_factory=dict)
    #: The key of the rows that the audit lists, if there are any.
    faulty_rows: str | None = None
    #: Each device with its number of rows.
    devices: pa.Table | None = None
    part: Part | None = None


@dataclass(frozen=True)
class DeviceRange:
    """The devices from `first` to `last`, and the parts that have any of them, in order."""

    number: int
    first: str
    last: str
    keys: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class Reader:
    store: Store
    memory_limit: str | None
    max_rejected_share: float

    def load(self, numbered: tuple[int, Sequence[SharedFile]]) -> Loaded:
        """Read some files, and make the checks that need no other file."""
        number, files = numbered
        with own_session(self.memory_limit) as (session, folder):
            layouts, faults = [], {}
            for place, file in enumerate(files):
                own = replace(file, path=_on_this_machine(file, folder / f"file_{place}"))
                try:
                    layouts += layouts_of_file(TELEMATICS, own)
                except LossmartError as error:
                    faults[file.name] = str(error)
            layouts.sort(key=lambda layout: layout.file)
            try:
                load_table(session, TELEMATICS, layouts, TABLE)
            except LossmartError as error:
                return Loaded(faults=faults, error=str(error))
            review = Review(session, TABLE, layouts)
            steps = check_positions(review) if review.gives("latitude") else {}
            loaded = LoadedInput(session, TABLE, TELEMATICS, review.layouts)
            devices = session.sql(f"select device_id, count(*) as rows {_USABLE} group by all")
            return Loaded(
                faults=faults,
                layouts=review.layouts,
                counts=loaded.counts,
                position_faults=review.faults,
                coarse_steps=steps,
                faulty_rows=self._store_faulty_rows(session, folder, loaded, number),
                devices=devices.to_arrow_table(),
                part=self._store_part(session, folder, f"files/{number}.parquet"),
            )

    def regroup(
        self, steps: Mapping[str, int] | None, headed: Sequence[str], devices: DeviceRange
    ) -> Part:
        """Bring whole devices together, to find duplicates and, given `steps`, derive speeds."""
        with own_session(self.memory_limit) as (session, folder):
            create_table(session, TELEMATICS, TABLE)
            for key in devices.keys:
                session.register("taken", self._rows_of(devices, key))
                session.execute(f"insert into {TABLE} by name from taken")
            session.unregister("taken")
            mark_duplicates(session, TABLE, TELEMATICS)
            if steps is not None:
                derive_speeds(session, TABLE, steps, headed)
            return self._store_part(session, folder, f"devices/{devices.number}.parquet", False)

    def ask(self, query: str, parameters: list[object], key: str) -> list[tuple[Any, ...]]:
        """Run a query on a part."""
        with own_session(self.memory_limit) as (session, folder):
            session.execute(f"create view {TABLE} as {scan([self.store.fetch(key, folder)])}")
            return session.execute(query, parameters).fetchall()

    def _store_faulty_rows(
        self, session: DuckDBPyConnection, folder: Path, loaded: LoadedInput, number: int
    ) -> str | None:
        if not any(one.rejected or one.unreadable_cells for one in loaded.counts.values()):
            return None
        rows = f"from {TABLE} where status = 'rejected' or unreadable_cells is not null"
        if loaded.too_many_rejections(self.max_rejected_share):
            # The build will stop, and its message quotes no later row.
            rows += """ qualify status <> 'rejected' or source_line = min(source_line)
                over (partition by source_file, rejection.reason)"""
        session.execute(f"copy ({rows}) to {literal(folder / 'faulty.parquet')}")
        return self.store.put(folder / "faulty.parquet", f"faulty/{number}.parquet")

    def _store_part(
        self, session: DuckDBPyConnection, folder: Path, key: str, may_be_split: bool = True
    ) -> Part:
        rows, size = (
            f"select * exclude (rejection, unreadable_cells) {_USABLE}",
            _MOST_ROWS_IN_GROUP,
        )
        if may_be_split:
            # Whoever needs a few devices should have to read a few row groups.
            ((is_mixed, usual),) = session.sql(f"""
                select sum(span) > 2 * sum(rows), coalesce(avg(rows), 0) from (
                    select max(rowid) - min(rowid) + 1 as span, count(*) as rows {_USABLE}
                    group by device_id
                )
            """).fetchall()
            rows += " order by device_id" if is_mixed else ""
            size = min(max(int(8 * usual), _FEWEST_ROWS_IN_GROUP), size)
        path = folder / "part.parquet"
        session.execute(f"copy ({rows}) to {literal(path)} (row_group_size {size})")
        duplicates = session.sql(
            f"select source_file, count(*) from {TABLE} where status = 'duplicate' group by all"
        )
        return Part(
            key=self.store.put(path, key),
            driving=driving_counts(session.table(TABLE)),
            duplicates=dict(duplicates.fetchall()),
        )

    def _rows_of(self, devices: DeviceRange, key: str) -> pa.Table:
        with self.store.opened(key) as opened:
            file = pyarrow.parquet.ParquetFile(opened, pre_buffer=False)
            column, groups = file.schema_arrow.get_field_index("device_id"), []
            for group in range(file.num_row_groups):
                bounds = file.metadata.row_group(group).column(column).statistics
                is_known = bounds is not None and bounds.has_min_max
                if not is_known or (bounds.min <= devices.last and bounds.max >= devices.first):
                    groups.append(group)
            rows = file.read_row_groups(groups, use_threads=False)
        names = rows["device_id"]
        is_taken = pc.and_(
            pc.greater_equal(names, devices.first), pc.less_equal(names, devices.last)
        )
        return rows.filter(is_taken)


def checksum_of(file: SharedFile) -> str:
    """Return the digest that the reader would give a copy of the file."""
    with own_folder() as folder:
        try:
            return checksum(_on_this_machine(file, folder))
        except OSError as error:
            raise LossmartError(f"{file.name} cannot be read: {error.strerror}.") from None


def _on_this_machine(file: SharedFile, folder: Path) -> Path:
    """A file's own name and its folder's may hold a date or a device."""
    if is_url(file.place):
        return download(file.place, folder / file.path.parent.name / file.path.name)
    return Path(file.place)
