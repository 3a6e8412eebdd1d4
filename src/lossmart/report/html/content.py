"""What a report is made of. All text here is plain: it is escaped where it is shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lossmart.report.findings.conclusions import Conclusion
from lossmart.report.html.columns import Column
from lossmart.report.origins import Source
from lossmart.report.reader import Reader, Row


@dataclass(frozen=True)
class Option:
    """One entry of a chooser."""

    value: str
    label: str
    #: It is given only where it differs from the exhibit's source.
    source: Source | None = None


@dataclass(frozen=True)
class Chooser:
    """A menu that keeps the rows whose `column` has the chosen value.

    A section's choosers of the same column move together.
    """

    column: str
    label: str
    options: Sequence[Option]

    @classmethod
    def of_values(cls, column: str, label: str, rows: Sequence[Row]) -> "Chooser":
        """Offer each value that the rows have in the column."""
        values = dict.fromkeys(getattr(row, column) for row in rows)
        return cls(column, label, [Option(value, value) for value in values if value is not None])


@dataclass(frozen=True)
class Figure:
    """Plotly's traces and layout, with the additions that `traces.py` describes."""

    traces: Sequence[Mapping[str, Any]]
    layout: Mapping[str, Any]
    height: int = 380
    #: If it is given, the height follows the number of categories down the side.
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
    #: A sentence on what was left out to keep the file small.
    cut: str = ""
    #: It is given only where it differs from the source of the exhibit's group.
    source: Source | None = None
    #: The sentence to show in its place if it has no rows.
    if_empty: str = "Not estimated. The data quality section lists what was skipped."


MakeExhibit = Callable[[Reader], Exhibit]


@dataclass(frozen=True)
class Outline:
    """What an analysis's section shows beside its findings."""

    question: str = ""
    #: The work that the section's text calls "the paper".
    paper: str = ""
    #: Exhibits by title, in groups. A group has the inputs of the table that it is listed under.
    exhibits: Mapping[str, Mapping[str, MakeExhibit]] = field(default_factory=dict)


@dataclass(frozen=True)
class Section:
    """An analysis's findings and exhibits, as read from one database."""

    name: str
    title: str
    question: str
    findings: Sequence[Conclusion]
    #: Each title has its exhibit, or a sentence that says why there is none.
    exhibits: Mapping[str, Exhibit | str]
    paper: str = ""


@dataclass(frozen=True)
class Report:
    """All that the page shows."""

    database_name: str
    builds: Sequence[Row]
    sections: Sequence[Section]
    #: Titles of the analyses without results, each with the reason.
    absent: Mapping[str, str]
