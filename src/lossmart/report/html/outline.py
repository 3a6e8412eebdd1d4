"""How a section says what it shows."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from lossmart.report.html.content import Exhibit, Finding
from lossmart.report.html.reader import Reader


@dataclass(frozen=True)
class Part:
    """Results that rest on the same inputs, and so are present or absent together."""

    inputs: Sequence[str]
    #: The first is the main one. Each gives None if there is no estimate.
    findings: Sequence[Callable[[Reader], Finding | None]]
    exhibits: Mapping[str, Callable[[Reader], Exhibit]]


@dataclass(frozen=True)
class Outline:
    name: str
    title: str
    question: str
    parts: Sequence[Part]
    #: What the section's text calls "the paper".
    paper: str = ""
