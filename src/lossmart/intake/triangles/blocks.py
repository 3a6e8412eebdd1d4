"""Cut a grid into blocks: a header, the titles above it, and the rows below it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from lossmart.intake.layout import Record
from lossmart.intake.triangles.grids import Grid
from lossmart.intake.triangles.headers import Header, find_headers, is_origin
from lossmart.intake.triangles.labels import parse_age, parse_period
from lossmart.intake.triangles.names import read_name
from lossmart.intake.units import is_row_of_units
from lossmart.intake.workbooks import refuse_uncalculated

FIGURE = re.compile(r"[-+(\u2212$ ]*(?:USD ?|US\$)?[.,]?\d[\d.,'\s]*(?:[eE][-+]?\d+)?[)%$ -]*")
REMARK = re.compile(r"(?i)\s*(?:[*#\u2020\u00a9]|\(\w\)|(?:sources?|notes?)\b|\(?\d+ (?:rows|rec))")


@dataclass
class Block:
    """One table of a grid."""

    header: Header
    line: int
    #: The rows of text above it, each with its cells in the block's columns alone.
    titles: list[list[str]]
    rows: list[Record] = field(default_factory=list)
    #: What a row of units below the header says of each column.
    units: dict[int, str] = field(default_factory=dict)

    def cell(self, record: Record, position: int) -> str:
        """Return a cell of a row, which may have been cut short."""
        return record.cells[position] if position < len(record.cells) else ""

    def filled(self, record: Record) -> list[str]:
        """Return the cells of a row that are in this block's columns, and are not blank."""
        columns = self.header.columns
        return [cell for cell in record.cells[columns.start : columns.stop] if cell.strip()]


def find_blocks(grid: Grid) -> tuple[list[Block], list[str]]:
    """Return the grid's blocks, and the text that follows the last of them."""
    blocks: list[Block] = []
    current: list[Block] = []
    texts: list[Record] = []
    for index, record in enumerate(grid.records):
        labels = [block.cell(record, block.header.stub) for block in current]
        refuse_uncalculated(labels, grid.place(0))
        is_data = any(_has_period(grid, block, record) for block in current)
        if not is_data:
            if current and not (current[0].rows or texts) and is_row_of_units(record.cells):
                for block in current:
                    block.units = dict(enumerate(record.cells))
                continue
            below = grid.records[index + 1 : index + 3]
            if headers := find_headers(grid.context, record.cells, below):
                refuse_uncalculated(record.cells, grid.place(0))
                if current and not current[0].rows:
                    # That was only the upper half of this header.
                    texts = [Record(0, 0, row) for row in current[0].titles] + texts
                    texts.append(Record(0, 0, list(current[0].header.cells)))
                current = [_block(header, record, texts, len(headers)) for header in headers]
                blocks, texts = blocks + current, []
                continue
            if not any(_has_figures(block, record) for block in current):
                texts.append(record)
                continue
        elif any(not REMARK.match("".join(text.cells)) for text in texts):
            # A title between rows starts another triangle under the same header.
            current = [_continued(block, record, texts, len(current)) for block in current]
            blocks += current
        if is_data:
            texts = []
        for block in current:
            if block.filled(record):
                block.rows.append(record)
    return [block for block in blocks if block.rows], [" ".join(text.cells) for text in texts]


def _block(header: Header, record: Record, texts: Sequence[Record], abreast: int) -> Block:
    titles = []
    for text in texts:
        own = [c if i in header.columns or abreast == 1 else "" for i, c in enumerate(text.cells)]
        # One title may stand over several tables.
        titles.append(own if sum(bool(cell.strip()) for cell in text.cells) > 1 else text.cells)
    return Block(header, record.first_line, titles)


def _continued(block: Block, record: Record, texts: Sequence[Record], abreast: int) -> Block:
    new = _block(block.header, record, texts, abreast)
    if block.rows:
        return replace(new, units=block.units)
    return replace(new, units=block.units, titles=block.titles + new.titles, line=block.line)


def _has_period(grid: Grid, block: Block, record: Record) -> bool:
    cell = block.cell(record, block.header.stub)
    if block.header.is_transposed:
        return bool(parse_age(cell) or parse_period(cell))
    # A note may speak of prior years too, but it has no figures.
    is_period = parse_period(cell, grid.context.config.column("origin_date").format)
    return bool(is_period) or (is_origin(grid.context, cell) and _has_figures(block, record))


def _has_figures(block: Block, record: Record) -> bool:
    filled = block.filled(record)
    if not filled or REMARK.match(filled[0]) or read_name(" ".join(filled)).as_of:
        return False
    return any(FIGURE.fullmatch(cell) for cell in filled[1:]) or bool(FIGURE.fullmatch(filled[0]))
