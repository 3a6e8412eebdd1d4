"""Load the files of `triangles` into the input's table, in which every row has a status."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.columns import squashed
from lossmart.catalog.inputs.triangles import TRIANGLES
from lossmart.errors import LossmartError, did_you_mean
from lossmart.intake.config import CONFIG_FILE, DecimalMark, InputConfig
from lossmart.intake.faults import LoadedInput
from lossmart.intake.inspection import naming_the_file
from lossmart.intake.labels import SHOWN_CHARACTERS
from lossmart.intake.layout import FileLayout
from lossmart.intake.rows import create_table
from lossmart.intake.supply import InputFile
from lossmart.intake.triangles.basis import Settlement
from lossmart.intake.triangles.blocks import find_blocks
from lossmart.intake.triangles.cells import Cell, cells_of
from lossmart.intake.triangles.conversion import convert_amounts, convert_keys
from lossmart.intake.triangles.describing import describe
from lossmart.intake.triangles.grids import CellCount, Grid, grids_of
from lossmart.intake.triangles.joining import (
    ReadBlock,
    join_cells,
    name_the_unnamed,
    refuse_long_span,
    refuse_unlike_names,
)
from lossmart.intake.triangles.link_ratios import leave_out_link_ratios
from lossmart.intake.triangles.measures import MEASURES, UNDER_COLUMNS, UNDER_INPUT
from lossmart.intake.triangles.plans import plan_block
from lossmart.intake.triangles.timing import date_cells
from lossmart.intake.triangles.titles import subjects_of

_START = "(12 * year(origin_date) + month(origin_date) - 1)"
_TIMING = f"{_START} as start, origin_months as months, {_START} + age_months as valuation"
_COUNTED = "status = 'kept' and excluded_by is null and age_months > 0"
_REJECTION = pa.struct(dict.fromkeys(["column_name", "value", "reason"], pa.string()))
_SCHEMA = pa.schema(
    dict.fromkeys(["source_file", "status", "excluded_by"], pa.string())
    | dict.fromkeys(["insurer_id", "insurer_name", "line"], pa.string())
    | dict.fromkeys(["source_line", "start", "origin_months", "valuation"], pa.int64())
    | dict.fromkeys(MEASURES, pa.float64())
    | {"rejection": _REJECTION}
)


@dataclass
class _ReadGrid:
    file: InputFile
    blocks: list[ReadBlock]
    mark: DecimalMark | None
    notes: list[str] = field(default_factory=list)


def load_triangles(
    session: DuckDBPyConnection, files: Sequence[InputFile], table: str, max_rejected_share: float
) -> tuple[list[FileLayout], list[str], LoadedInput | None]:
    """Create and fill the table. Return the layouts, the faults, and the table if it was filled."""
    create_table(session, TRIANGLES, table)
    grids, faults, count = [], [], CellCount()
    for file in sorted(files, key=lambda file: file.name):
        try:
            with naming_the_file(file.name):
                grids += _read_file(session, file, count)
        except LossmartError as error:
            faults.append(_with_sheet_advice(error, [file]))
            if count.is_over():
                break
    if faults or not grids:
        return [], faults, None
    config, blocks = files[0].config, [block for grid in grids for block in grid.blocks]
    try:
        _refuse_lack(blocks, config)
        convert_keys(session, [cell for block in blocks for cell in block.cells], config)
        for block in blocks:
            block.readings = date_cells(block.plan, block.cells)
        refuse_long_span(blocks)
        name_the_unnamed(blocks)
        refuse_unlike_names(blocks)
        stated = join_cells(blocks)
        _insert(session, table, [row for block in blocks for row in _rows(block)])
        layouts = [describe(grid.file, grid.blocks, grid.mark, grid.notes) for grid in grids]
        loaded = LoadedInput(session, table, TRIANGLES, layouts)
        if faults := loaded.too_many_rejections(max_rejected_share):
            return layouts, faults, loaded
        settlement = Settlement(session, table, TRIANGLES.name, config, layouts, _TIMING, _COUNTED)
        settlement.settle(stated)
    except LossmartError as error:
        return [], [_with_sheet_advice(error, files)], None
    _insert(session, table, list(_quiet_rows(settlement)))
    return settlement.noted(), settlement.faults, loaded


def _read_file(session: DuckDBPyConnection, file: InputFile, count: CellCount) -> list[_ReadGrid]:
    grids = grids_of(file, count)
    read, passed = [], []
    for grid in grids:
        blocks, remarks = find_blocks(grid)
        plans = [
            plan_block(grid, block, subject, remarks)
            for block, subject in zip(blocks, subjects_of(grid, blocks), strict=True)
        ]
        if any(plan.fields for plan in plans):
            found = [ReadBlock(plan, cells_of(plan)) for plan in plans]
            mark = convert_amounts(session, grid, [c for block in found for c in block.cells])
            wide = [block for block in found if block.plan.block.header.across]
            leave_out_link_ratios([cell for block in wide for cell in block.cells])
            read.append(_ReadGrid(file, found, mark))
        elif plans and (len(grids) == 1 or file.config.sheet):
            raise LossmartError(_no_amount(plans[0].place, plans[0].spare))
        elif file.config.sheet:
            raise LossmartError(_no_triangle(grid))
        else:
            passed.append(grid)
    if not read:
        raise LossmartError(_no_triangle(passed[0]) if passed else f"{file.name} has no sheet.")
    if passed:
        sheets = ", ".join(f'"{grid.context.sheet}"' for grid in passed)
        read[0].notes.append(f"Sheets that hold no triangle: {sheets}.")
    return read


def _with_sheet_advice(error: LossmartError, files: Sequence[InputFile]) -> str:
    """All visible sheets are read, and a fault may lie in one that the user does not need."""
    if any(str(error).startswith(f"{file.name} [") and not file.config.sheet for file in files):
        return f'{error} To leave the sheet out, list the others as "sheet: [NAME, NAME]".'
    return str(error)


def _no_triangle(grid: Grid) -> str:
    if not grid.records:
        return f"{grid.place(0)}: it is empty."
    widest = max(grid.records[:10], key=lambda record: sum(map(bool, record.cells)))
    shown = ", ".join(f'"{cell[:40]}"' for cell in widest.cells[:10] if cell)
    return (
        f"{grid.place(widest.first_line)}: no triangle was found. It needs a header that names "
        f'the origin, such as "Accident Year", with rows below it. This row has {shown}. Rename '
        f'the header, or write "origin_date: HEADER" {UNDER_COLUMNS}.'
    )


def _no_amount(place: str, spare: Sequence[str]) -> str:
    shown = ", ".join(f'"{header[:40]}"' for header in spare[:20]) or "none"
    return (
        f"{place}: no column gives an amount, and none is headed by an age or a date. Its other "
        f'columns are {shown}. Write "paid_loss: {spare[-1] if spare else "HEADER"}", or another '
        f"measure or header, {UNDER_COLUMNS}."
    )


def _refuse_lack(blocks: Sequence[ReadBlock], config: InputConfig) -> None:
    """Raise an error if a header in `lossmart.yml` is nowhere, or if no block holds losses."""
    place = blocks[0].plan.place
    headers = [header for block in blocks for header in block.plan.block.header.cells]
    labels = [label for block in blocks for label in block.plan.labelled]
    found = {measure.name for block in blocks for measure in block.plan.measures()}
    for name, given in config.columns.items():
        is_there = squashed(given.header or "") in map(squashed, headers + labels)
        if given.header and not is_there and name not in found:
            raise LossmartError(
                f'{place}: {CONFIG_FILE} takes {name} from "{given.header}", but there is no such '
                f"column.{did_you_mean(given.header, headers)}"
            )
    if not any(block.develops() for block in blocks):
        if any(block.plan.block.header.across for block in blocks):
            raise LossmartError(
                f"{place}: no triangle holds paid or incurred losses, case reserves or counts of "
                f'claims. Give one a title such as "Paid losses", or no title and "measure: '
                f'paid_loss" {UNDER_INPUT}.'
            )
        raise LossmartError(_no_amount(place, blocks[0].plan.spare).replace("an amount", "a loss"))


def _rows(block: ReadBlock) -> Iterator[dict[str, Any]]:
    for cell in block.cells:
        row: dict[str, Any] = {
            "source_file": block.plan.grid.context.name,
            "source_line": cell.source_line,
            "status": _status(cell),
            "excluded_by": cell.excluded_by,
        }
        if cell.rejection:
            column, value, reason = cell.rejection
            shown = value[:SHOWN_CHARACTERS]
            row["rejection"] = {"column_name": column, "value": shown, "reason": reason}
        elif cell.is_used():
            row |= {name: cell.keys.get(name) for name in ("insurer_id", "insurer_name", "line")}
            row |= {"start": cell.start, "origin_months": cell.months, "valuation": cell.valuation}
            row |= cell.amounts
        yield row


def _status(cell: Cell) -> str:
    if cell.rejection:
        return "rejected"
    return "duplicate" if cell.is_duplicate else "kept"


def _quiet_rows(settlement: Settlement) -> Iterator[dict[str, Any]]:
    """These rows come from no file, so they are not counted among those that were read."""
    for measure, cell in settlement.quiet:
        yield {
            "status": "carried_forward",
            "insurer_id": cell.insurer_id,
            "line": cell.line,
            "start": cell.start,
            "origin_months": cell.months,
            "valuation": cell.valuation,
            measure: cell.amount,
        }


def _insert(session: DuckDBPyConnection, table: str, rows: list[dict[str, Any]]) -> None:
    if not rows:
        return
    session.register("triangle_rows", pa.Table.from_pylist(rows, _SCHEMA))
    session.execute(f"""
        insert into {table} by name
        select
            * exclude (start, valuation),
            make_date(start // 12, start % 12 + 1, 1) as origin_date,
            make_date(valuation // 12, valuation % 12 + 1, 1) - 1 as valuation_date,
            valuation - start as age_months
        from triangle_rows
    """)
    session.unregister("triangle_rows")
