"""Work out each block's measure and line from its titles, its sheet's name and its file's name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from lossmart.catalog.columns import squashed
from lossmart.catalog.inputs.schedule_p import LINE_NAMES
from lossmart.catalog.inputs.triangles import TRIANGLES
from lossmart.intake.discovery import bare_name
from lossmart.intake.triangles.blocks import REMARK, Block
from lossmart.intake.triangles.grids import Grid
from lossmart.intake.triangles.labels import Period
from lossmart.intake.triangles.names import Name, date_in, read_name

_LABELLED = re.compile(r"(?i)\s*(line|lob|line of business|segment|insurer|company)\s*:\s*(\S.*)")
# A longer title is a sentence, and names no line.
_MOST_WORDS = 6


@dataclass(frozen=True)
class Found:
    """A value, and where it was found."""

    value: str
    source: str


@dataclass(frozen=True)
class Subject:
    """What the text around a block says about it."""

    #: The name that gives its measure, and where that stands.
    measure: tuple[Name, str] | None
    line: Found | None
    insurer: Found | None
    #: All the names that bear on it, the nearest first.
    names: tuple[Name, ...]
    #: The valuation that a title states.
    as_of: Period | None
    #: The same, or else the date in the name of its sheet or file.
    dated: Period | None


@dataclass(frozen=True)
class _Titles:
    measure: Name | None = None
    #: A line that a label, or the title of the measure, gives.
    line: str | None = None
    #: The nearest other title, which may name a line, but also a company or a report.
    section: str | None = None
    insurer: str | None = None
    as_of: Period | None = None


def subjects_of(grid: Grid, blocks: Sequence[Block]) -> list[Subject]:
    """Return each block's subject. What its own titles leave unsaid is as in the block before."""
    titles: list[_Titles] = []
    for block in blocks:
        titles.append(_read_titles(title_texts(block), titles[-1] if titles else _Titles()))
    has_sections = len({title.section for title in titles}) > 1
    paths = _path_names(grid)
    subjects = []
    for block, title in zip(blocks, titles, strict=True):
        places = [(read_name(text), f"the {kind}'s name") for kind, text in paths.items()]
        measures = [(title.measure, "the title")] if title.measure else []
        measures += [(name, place) for name, place in places if name.measure]
        lines = [Found(title.line, "the title")] if title.line else []
        if title.section and (has_sections or squashed(title.section) in LINE_NAMES):
            lines.append(Found(title.section, "the title"))
        lines += [Found(name.rest, place) for name, place in places if name.rest]
        own = [read_name(text) for text in reversed(title_texts(block))]
        dates = [title.as_of, *map(date_in, paths.values())]
        subjects.append(
            Subject(
                measure=next(iter(measures), None),
                line=next(iter(lines), None),
                insurer=Found(title.insurer, "the title") if title.insurer else None,
                names=(*own, *(name for name, _ in places)),
                as_of=title.as_of,
                dated=next(filter(None, dates), None),
            )
        )
    return subjects


def title_texts(block: Block) -> list[str]:
    """Return the block's titles from the top down. A corner such as `Paid` is the last."""
    texts = [", ".join(cell.strip() for cell in row if cell.strip()) for row in block.titles]
    corner = block.header.cells[block.header.stub]
    name = read_name(corner)
    if name.measure and not name.words & {"year", "years", "quarter", "month", "date"}:
        texts.append(corner)
    return [text.replace(":,", ":") for text in texts if text and not REMARK.match(text)]


def _read_titles(texts: Sequence[str], before: _Titles) -> _Titles:
    measure, line, section = before.measure, None, None
    insurer, as_of = before.insurer, before.as_of
    for text in texts:
        name = read_name(text)
        as_of = name.as_of or as_of
        if labelled := _LABELLED.fullmatch(text):
            if labelled[1].lower() in ("insurer", "company"):
                insurer = labelled[2]
            else:
                line = labelled[2]
        elif name.measure:
            measure = name
            is_of_use = name.measure in TRIANGLES.names("measure")
            line = line or (name.rest if is_of_use else None)
        elif name.rest and len(name.rest.split()) <= _MOST_WORDS:
            section = name.rest
    if not (line or section):
        line, section = before.line, before.section
    return _Titles(measure, line or None, section, insurer, as_of)


def _path_names(grid: Grid) -> dict[str, str]:
    context = grid.context
    names = {"sheet": context.sheet or "", "file": bare_name(context.path)}
    # Only a folder below the input's own can say anything: triangles/auto/paid.csv.
    folders = [part.lower() for part in context.name.split("/")[:-1]]
    if TRIANGLES.name in folders[:-1]:
        names["folder"] = context.path.parent.name
    return {kind: name for kind, name in names.items() if name}
