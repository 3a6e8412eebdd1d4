"""What a report is made of. All text here is plain: it is escaped where it is shown."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from lossmart.report.findings.conclusions import Answer, Conclusion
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

    A view's choosers of the same column move together. On the page of an insurer, a policy or a
    device, the options are those that its own rows have.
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
    #: The sentence to show in its place if it has no rows. With none, it is left out.
    if_empty: str = "Not estimated. The data quality section lists what was skipped."


MakeExhibit = Callable[[Reader], Exhibit]


def with_source(exhibit: Exhibit, usual: Source) -> Exhibit:
    """Give an exhibit its group's source unless it has its own, and mark simulated accidents."""
    source = exhibit.source or usual
    if any(getattr(row, "is_simulated", False) for row in exhibit.rows):
        source = source.with_simulated_accidents()
    return replace(exhibit, source=source)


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
    answer: Answer | None = None


@dataclass(frozen=True)
class Listing:
    """Who gets a page: names by key, in the order in which the search offers them."""

    names: Mapping[str, str]
    #: A sentence on who was left out to keep the file small.
    cut: str = ""


@dataclass(frozen=True)
class Part:
    """What one result adds to each page. Its functions take the keys of all the pages at once."""

    analysis: str
    table: str
    #: It yields a key with the sentences that open its page.
    sentences: Callable[[Reader, Sequence[str]], Iterable[tuple[str, str]]]
    #: Their rows have the column `key`.
    exhibits: Mapping[str, Callable[[Reader, Sequence[str]], Exhibit]]


@dataclass(frozen=True)
class ProfileOutline:
    """What the pages of one kind show, such as those of insurers."""

    kind: str
    listing: Callable[[Reader], Listing]
    parts: Sequence[Part]


@dataclass(frozen=True)
class Profiles:
    """The pages of one kind, as read from one database."""

    kind: str
    names: Mapping[str, str]
    sentences: Mapping[str, Sequence[tuple[str, Source]]]
    exhibits: Mapping[str, Exhibit]
    cut: str


@dataclass(frozen=True)
class Report:
    """All that the page shows."""

    database_name: str
    builds: Sequence[Row]
    sections: Sequence[Section]
    #: Titles of the analyses without results, each with the reason.
    absent: Mapping[str, str]
    profiles: Sequence[Profiles] = ()
    #: If it is given, the report is that insurer's page alone.
    insurer_id: str | None = None
