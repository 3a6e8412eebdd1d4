"""Say which input a file of any name seems to be, by the reader's own matching of headers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from lossmart.catalog.columns import plain_name
from lossmart.catalog.inputs import INPUTS
from lossmart.catalog.inputs.fleet import TELEMATICS
from lossmart.catalog.inputs.triangles import DEVELOPING, TRIANGLES
from lossmart.errors import LossmartError
from lossmart.intake.batches import open_parquet
from lossmart.intake.config import SEPARATORS, Config
from lossmart.intake.dialect import SEARCHED_ROWS, HeaderCandidate, find_header, text_records
from lossmart.intake.encoding import scan_text
from lossmart.intake.inspection import naming_the_file
from lossmart.intake.layout import Record
from lossmart.intake.mapping import FileContext, HeaderMatch
from lossmart.intake.triangles.blocks import find_blocks
from lossmart.intake.triangles.grids import Grid
from lossmart.intake.triangles.plans import plan_block
from lossmart.intake.triangles.titles import subjects_of
from lossmart.intake.workbook_formats.formats import is_workbook
from lossmart.intake.workbooks import sheet_names, sheet_records

# A table with one of these has a row a claim, policy or device, which no triangle has.
_IDENTIFIERS = {"claim_id", "policy_id", "device_id"}


@dataclass(frozen=True)
class Finding:
    """What a file, or one sheet of it, seems to be."""

    file: str
    sheet: str | None = None
    #: This is None where the headers do not settle it.
    input: str | None = None
    #: The inputs that it could then be, each with the columns that it lacks.
    candidates: tuple[tuple[str, tuple[str, ...]], ...] = ()
    headers: tuple[str, ...] = ()


def recognize(path: Path, name: str) -> list[Finding]:
    """Return a finding for the file, or one for each of its visible sheets.

    Raises an error if the file cannot be opened. `name` is its path from the input folder.
    """
    context = FileContext(TRIANGLES, Config().of(TRIANGLES.name), path, name)
    with naming_the_file(name):
        if path.suffix.lower() == ".gpx":
            return [Finding(name, input=TELEMATICS.name)]
        if path.suffix.lower() == ".parquet":
            return [_finding(context, [_parquet_records(path)])]
        if not is_workbook(path):
            head = scan_text(path, name, None).head
            separators = [mark for mark in SEPARATORS.values() if mark in head] or [","]
            return [_finding(context, [_first(text_records(head, mark)) for mark in separators])]
        sheets = [sheet for sheet, is_visible in sheet_names(path, name).items() if is_visible]
        return [
            _finding(replace(context, sheet=sheet), [_first(sheet_records(path, sheet))])
            for sheet in sheets
        ]


def _first(records: Iterator[Record]) -> list[Record]:
    return list(islice(records, SEARCHED_ROWS))


def _parquet_records(path: Path) -> list[Record]:
    with open_parquet(path) as file:
        rows = [file.schema_arrow.names]
        for batch in islice(file.iter_batches(SEARCHED_ROWS), 1):
            rows += [[str(cell) for cell in row.values()] for row in batch.to_pylist()]
    return [Record(number, number, cells) for number, cells in enumerate(rows)]


def _finding(context: FileContext, readings: Sequence[list[Record]]) -> Finding:
    """Judge a table from its first records, which a text file has once for each separator."""
    matches = list(_best_matches(context, readings))
    finding = Finding(context.name, context.sheet)
    complete = [match for match in matches if match.is_complete() and not _is_a_guess(match)]
    if complete:
        rank = max(map(_rank, complete))
        likeliest = [match for match in complete if _rank(match) == rank]
        if len(likeliest) == 1:
            return replace(finding, input=likeliest[0].declared.name)
    else:
        named = {column.name for match in matches for column in match.found()}
        if not named & _IDENTIFIERS and any(_has_triangle(context, one) for one in readings):
            return replace(finding, input=TRIANGLES.name)
        # One header, such as a year, is found in tables of every kind.
        near = [match for match in matches if match.score() >= max(2, len(match.missing()))]
        rank = max(map(_rank, near), default=(False, 0))
        likeliest = [match for match in near if _rank(match) == rank]
    candidates = [(m.declared.name, tuple(c.name for c in m.missing())) for m in likeliest]
    headers = likeliest[0].headers if likeliest else ()
    return replace(finding, candidates=tuple(candidates), headers=tuple(filter(None, headers)))


def _best_matches(context: FileContext, readings: Sequence[list[Record]]) -> Iterator[HeaderMatch]:
    """Yield the likeliest header of each input, if the table has any of its columns."""
    for declared in INPUTS.values():
        if declared is TRIANGLES:
            continue
        own = replace(context, declared=declared)
        headings: list[HeaderCandidate] = []
        for records in readings:
            # An export's header may contradict itself when it is taken for the wrong input's.
            with suppress(LossmartError):
                headings += filter(None, [find_header(own, iter(records))])
        if headings and (best := max(headings, key=lambda heading: heading.rank())).match.score():
            yield best.match


def _rank(match: HeaderMatch) -> tuple[bool, int]:
    return _is_in_name(match.declared.name, match.context), match.score()


def _is_in_name(name: str, context: FileContext) -> bool:
    return f"_{name}_" in f"_{plain_name(f'{context.name} {context.sheet}')}_"


def _is_a_guess(match: HeaderMatch) -> bool:
    """Under bare years, the reader takes the amounts for the one measure that the input lacks."""
    if _is_in_name(match.declared.name, match.context):
        return False
    return any(not _is_in_name(name, match.context) for name in match.unlabelled())


def _has_triangle(context: FileContext, records: list[Record]) -> bool:
    """A column of years is not enough. Some amount beside it must be one that develops."""
    grid = Grid(context, "text", records)
    try:
        blocks, remarks = find_blocks(grid)
        subjects = zip(blocks, subjects_of(grid, blocks), strict=True)
        plans = [plan_block(grid, block, subject, remarks) for block, subject in subjects]
    except LossmartError:  # It has come far enough into a triangle to have a question.
        return True
    return any(measure.name in DEVELOPING for plan in plans for measure in plan.measures())
