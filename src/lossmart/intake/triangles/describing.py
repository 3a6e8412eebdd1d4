"""Say how a grid was understood, for `lossmart check` and `audit.inputs`."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lossmart.catalog.inputs.triangles import TRIANGLES
from lossmart.intake.config import DecimalMark
from lossmart.intake.layout import Dialect, FileLayout, Source
from lossmart.intake.supply import InputFile
from lossmart.intake.triangles.joining import ReadBlock
from lossmart.intake.triangles.measures import MONEY

_LISTED = 5
_PERIODS = {12: "years", 6: "half-years", 3: "quarters", 1: "months"}


def describe(
    file: InputFile, blocks: Sequence[ReadBlock], mark: DecimalMark | None, notes: Sequence[str]
) -> FileLayout:
    """Return the layout of the grid that these blocks are in."""
    grid, first = blocks[0].plan.grid, blocks[0].plan.block
    said: dict[str, list[str]] = {column.name: [] for column in TRIANGLES.columns}
    for block in blocks:
        if block.used():
            for name, description in _descriptions(block):
                said[name].append(description)
    dialect = Dialect(
        encoding=grid.encoding,
        separator=grid.separator,
        sheet=grid.context.sheet,
        header_row=first.line,
        lines_before_data=first.line,
        width=len(first.header.cells),
    )
    forms = ["wide" if block.plan.block.header.across else "long" for block in blocks]
    tables = ", ".join(f"{n} {form} table{'s' * (n > 1)}" for form, n in Counter(forms).items())
    sources = [Source(column_name=n, description=_listed(d, "; ")) for n, d in said.items() if d]
    return FileLayout(
        input=TRIANGLES.name,
        file=grid.context.name,
        path=str(file.path),
        origin=file.origin,
        checksum=file.checksum,
        format=grid.format,
        dialect=dialect if grid.format in ("text", "workbook") else None,
        decimal_mark=mark,
        known_layout=tables,
        headers=first.header.cells,
        sources=tuple(sources or [Source(column_name="origin_date", description="no usable row")]),
        notes=(*grid.notes, *notes, *_left_out(blocks)),
    )


def _descriptions(block: ReadBlock) -> Iterator[tuple[str, str]]:
    plan, header = block.plan, block.plan.block.header
    stub = header.cells[header.stub] or f"column {header.stub + 1}"
    down, across = ("the headers", stub) if header.is_transposed else (stub, "the headers")
    periods = {_PERIODS[cell.months] for cell in block.used() if cell.months}
    yield "origin_date", f"{down}, as {' and '.join(sorted(periods))}"
    places = {name: header.cells[position] for name, position in plan.positions.items()}
    for name, found in plan.constants.items():
        why = f"from {found.source}" if found.source else "since nothing names it"
        places.setdefault(name, f'"{block.used()[0].keys.get(name, found.value)}", {why}')
    valuation = places.pop("valuation_date", None) or places.pop("age_months", None)
    parts = [across if header.across else valuation, *block.readings]
    if any(parts):
        yield "valuation_date", ", ".join(filter(None, parts))
    yield from ((name, place) for name, place in places.items() if name != "measure")
    for measure in plan.measures():
        if measure.name in TRIANGLES.names("measure"):
            is_header = measure.source.startswith(("the ", "lossmart.yml"))
            source = f"the amounts, by {measure.source}" if is_header else measure.source
            unit = f", in {measure.unit or 'dollars'}" if measure.name in MONEY else ""
            yield measure.name, source + unit


def _left_out(blocks: Sequence[ReadBlock]) -> Iterator[str]:
    if spare := [f'"{header[:40]}"' for block in blocks for header in block.plan.spare]:
        yield f"Columns that are not read: {_listed(spare, ', ')}."
    rules = Counter(cell.excluded_by for b in blocks for cell in b.cells if cell.excluded_by)
    if rules:
        counts = ", ".join(f"{count:,} as {rule}" for rule, count in rules.items())
        yield f"Rows that are left out: {counts}."


def _listed(texts: Sequence[str], separator: str) -> str:
    distinct = list(dict.fromkeys(texts))
    more = f" and {len(distinct) - _LISTED:,} more" if len(distinct) > _LISTED else ""
    return separator.join(distinct[:_LISTED]) + more
