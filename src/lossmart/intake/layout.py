"""Describe how a file was understood, which is all that is needed to turn it into rows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from lossmart.catalog.columns import Basis, Input
from lossmart.intake.config import DecimalMark
from lossmart.intake.units import Unit

Origin = Literal["user", "public", "synthetic"]


@dataclass(frozen=True)
class Record:
    """A row of a file's start or end, by which its layout is worked out."""

    first_line: int
    last_line: int
    cells: list[str]


@dataclass(frozen=True, kw_only=True)
class TimeForm:
    """How a column of times is written."""

    #: `day_first`, `month_first`, `excel`, or a pattern for strptime.
    format: str | None = None
    #: The date of a bare time of day: the file's own, or that in another column.
    date: str | None = None
    date_position: int | None = None
    #: The zone of times that name none, such as `America/Chicago`.
    zone: str | None = None

    def takes_iso_as_it_is(self) -> bool:
        """Return whether a time such as `2024-05-06 08:30:15` needs no more than a cast."""
        return self.zone is None and "%" not in (self.format or "")


@dataclass(frozen=True, kw_only=True)
class Source:
    """Where a column's values come from: a position in each row, or else one constant.

    In a wide file, each row becomes several. Each of those has its own one of `spread_positions`,
    or of `spread_values`.
    """

    column_name: str
    position: int | None = None
    constant: str | None = None
    spread_positions: tuple[int | None, ...] = ()
    spread_values: tuple[str, ...] = ()
    unit: Unit | None = None
    if_blank: str | None = None
    #: Pairs of a spelling, as `alias_key` gives it, and what it stands for.
    aliases: tuple[tuple[str, ...], ...] = ()
    time_form: TimeForm | None = None
    description: str

    def meanings(self) -> dict[str, str]:
        """Return what each alias stands for."""
        return {pair[0]: pair[1] for pair in self.aliases}

    def positions(self) -> list[int]:
        """Return the positions of the file's columns that this source reads."""
        return [p for p in (self.position, *self.spread_positions) if p is not None]


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """How a text file or a sheet is written, and where its table lies."""

    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    header_row: int
    #: A header with a line break in it ends below the line on which it starts.
    lines_before_data: int
    width: int
    #: How many of the last rows read like remarks.
    footnotes: int = 0


@dataclass(frozen=True, kw_only=True)
class FileLayout:
    """How one file, sheet or table was understood. `audit.inputs` shows it."""

    input: str
    file: str
    path: str
    origin: Origin
    checksum: str
    format: Literal["text", "workbook", "parquet", "table", "gpx"]
    dialect: Dialect | None
    #: Of amounts stored as text. With None, a value that depends on it is unreadable.
    decimal_mark: DecimalMark | None
    known_layout: str | None
    headers: tuple[str, ...]
    sources: tuple[Source, ...]
    notes: tuple[str, ...]
    #: Whether a loss run's amounts are totals or changes.
    basis: Basis | None = None
    #: These are given where a cluster holds the rows, so that the audit cannot count them.
    rows_read: int | None = None
    rows_duplicate: int | None = None

    def positions(self) -> list[int]:
        """Return the positions of the file's columns that are used."""
        return sorted(positions_of(self.sources) | self.date_positions())

    def date_positions(self) -> set[int]:
        """Return the positions of the columns that give a date to a bare time of day."""
        forms = [source.time_form for source in self.sources if source.time_form]
        return {form.date_position for form in forms if form.date_position is not None}

    def gives(self, column_name: str) -> bool:
        """Return whether the file has a source for this column of the input."""
        return any(source.column_name == column_name for source in self.sources)


def positions_of(sources: Iterable[Source]) -> set[int]:
    """Return the positions of all the file's columns that these sources read."""
    return {position for source in sources for position in source.positions()}


def with_found_columns(declared: Input, layouts: Sequence[FileLayout]) -> Input:
    """Return the input with each member of its column families that any of the files has."""
    return declared.including(s.column_name for layout in layouts for s in layout.sources)
