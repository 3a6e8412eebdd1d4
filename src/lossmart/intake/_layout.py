"""How one file was understood: all that the reader needs to turn it into rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from lossmart.intake._config import DecimalMark, Unit
from lossmart.intake._declarations import Input

Origin = Literal["user", "public", "synthetic"]


@dataclass(frozen=True, kw_only=True)
class Source:
    """Where a column's values come from: a position in each row, or else one constant."""

    column_name: str
    position: int | None = None
    constant: str | None = None
    unit: Unit | None = None
    if_blank: str | None = None
    description: str


@dataclass(frozen=True, kw_only=True)
class Dialect:
    encoding: str
    separator: str
    header_row: int
    #: A header with a line break in it ends below the line on which it starts.
    lines_before_data: int
    width: int


@dataclass(frozen=True, kw_only=True)
class FileLayout:
    input: str
    file: str
    path: str
    origin: Origin
    checksum: str
    format: Literal["text", "parquet"]
    dialect: Dialect | None
    #: Of amounts stored as text. With None, a value that depends on it is unreadable.
    decimal_mark: DecimalMark | None
    known_layout: str | None
    headers: tuple[str, ...]
    sources: tuple[Source, ...]
    notes: tuple[str, ...]


def as_found(declared: Input, layouts: Sequence[FileLayout]) -> Input:
    """With the members of its families that any of the files has."""
    return declared.including(s.column_name for layout in layouts for s in layout.sources)
