"""What a report is made of. All text here is plain: it is escaped where it is shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

from lossmart.report.html.columns import Column

Row = SimpleNamespace


@dataclass(frozen=True)
class Source:
    """Where the data behind a result came from."""

    label: str
    detail: str = ""
    #: The word to stamp on a result that does not describe the real world.
    stamp: str = ""

    def with_simulated_accidents(self) -> "Source":
        return Source(f"Simulated accidents, on {self.label.lower()}", self.detail, "Simulated")


@dataclass(frozen=True)
class Finding:
    headline: str
    details: Sequence[str] = ()
    #: If it differs from its part's.
    source: Source | None = None


@dataclass(frozen=True)
class Option:
    value: str
    label: str
    #: If it differs from its exhibit's.
    source: Source | None = None


@dataclass(frozen=True)
class Chooser:
    """Keeps the rows whose `column` has the chosen value. A section's choosers move together."""

    column: str
    label: str
    options: Sequence[Option]

    @classmethod
    def of_values(cls, column: str, label: str, rows: Sequence[Row]) -> "Chooser":
        values = dict.fromkeys(getattr(row, column) for row in rows)
        return cls(column, label, [Option(value, value) for value in values if value is not None])


@dataclass(frozen=True)
class Figure:
    """Plotly's traces and layout, with the additions that `traces.py` describes."""

    traces: Sequence[Mapping[str, Any]]
    layout: Mapping[str, Any]
    height: int = 380
    #: Then the height follows the number of categories down the side.
    row_height: int | None = None
    #: On a narrower screen it scrolls, so that no label is dropped.
    min_width: int | None = None
    #: Bounds on the y axis, so that a few wild values do not flatten the rest.
    focus: tuple[float, float] | None = None


@dataclass(frozen=True)
class Exhibit:
    """A table, or with a figure a chart that has that table behind it."""

    caption: str
    rows: Sequence[Row]
    columns: Sequence[Column]
    figure: Figure | None = None
    choosers: Sequence[Chooser] = ()
    #: Says what was left out to keep the file small.
    cut: str = ""
    #: If it differs from its part's.
    source: Source | None = None
    #: Shown in its place if it has no rows.
    if_empty: str = "Not estimated. The data quality section lists what was skipped."


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    question: str
    paper: str
    findings: list[Finding] = field(default_factory=list)
    #: By title. A string says why the exhibit is absent.
    exhibits: dict[str, Exhibit | str] = field(default_factory=dict)


@dataclass(frozen=True)
class Report:
    database_name: str
    builds: Sequence[Row]
    sections: Sequence[Section]
    #: Titles of the analyses without results, each with the reason.
    absent: Mapping[str, str]
