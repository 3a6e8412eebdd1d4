"""Convert the keys and the amounts of cells, by the same rules as those of every other input."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from functools import lru_cache

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.columns import Column
from lossmart.catalog.inputs.triangles import TRIANGLES
from lossmart.catalog.spellings import alias_key
from lossmart.intake.config import DecimalMark, InputConfig
from lossmart.intake.dialect import decimal_mark
from lossmart.intake.layout import Source
from lossmart.intake.triangles.cells import Cell
from lossmart.intake.triangles.grids import Grid
from lossmart.intake.triangles.measures import UNDER_COLUMNS, Measure
from lossmart.intake.units import FACTORS
from lossmart.intake.values import LARGEST_AMOUNT, blanks_of, cleaned, convert
from lossmart.intake.workbooks import StoredNumber, amount_as_shown

_COLUMNS = {column.name: column for column in TRIANGLES.columns}
_WHOLE = re.compile(r"-?[0-9]{1,15}")
_WITH_POINT = re.compile(r"-?[0-9]{1,15}\.[0-9]{0,20}")


def convert_keys(session: DuckDBPyConnection, cells: Sequence[Cell], config: InputConfig) -> None:
    """Give each insurer and line one spelling, and reject a cell in which one is blank."""
    for name in ("insurer_id", "insurer_name", "line"):
        column, given = _COLUMNS[name], config.column(name)
        holders = [cell for cell in cells if name in cell.keys and cell.is_used()]
        meant = {
            text: given.aliases.get(alias_key(text), text if text.strip() else given.if_blank or "")
            for text in {cell.keys[name] for cell in holders}
        }
        values = _converted(session, column, set(meant.values()), ".")
        # HOMEOWNERS and Homeowners are one line. Capitals sort first, so the last avoids them.
        spellings = sorted(value for value, _ in values.values() if isinstance(value, str))
        usual = {_line_key(spelling): spelling for spelling in sorted(spellings, key=_plainness)}
        for cell in holders:
            value, reason = values[meant[cell.keys[name]]]
            if value is not None:
                cell.keys[name] = usual[_line_key(str(value))] if name == "line" else str(value)
            elif column.role == "key":
                reason = reason or "is a missing value, but every row needs one"
                cell.reject(name, cell.keys[name], reason)
            else:
                del cell.keys[name]


def convert_amounts(
    session: DuckDBPyConnection, grid: Grid, cells: Sequence[Cell]
) -> DecimalMark | None:
    """Fill in the amounts of a grid's cells, and return the decimal mark that they were read by."""
    if grid.format == "workbook":
        for cell in cells:
            cell.texts = [(m, _as_shown(text, m, grid.place(0))) for m, text in cell.texts]
    texts = {t for cell in cells for _, t in cell.texts if not isinstance(t, StoredNumber)}
    usual: DecimalMark | None = "." if grid.separator == "," or grid.separator is None else None
    mark = grid.context.config.decimal_mark or decimal_mark(texts)
    mark = mark or (None if grid.format == "workbook" else usual)
    odd = {
        t for t in texts if not (_WHOLE.fullmatch(t) or (mark == "." and _WITH_POINT.fullmatch(t)))
    }
    values = _converted(session, _COLUMNS["paid_loss"], odd, mark)
    for cell in cells:
        for measure, text in cell.texts:
            is_odd = text in values and not isinstance(text, StoredNumber)
            value, reason = values[text] if is_odd else (float(text), None)
            if value is None:
                if reason and text.strip() == "-":
                    answer = f"{measure.name}: {{aliases: {{'-': 0}}}}"
                    reason += f'. If it is zero, write "{answer}" {UNDER_COLUMNS}'
                if reason:
                    cell.reject(measure.name, text, reason)
                continue
            amount = float(value) * FACTORS[measure.unit or "dollars"]
            if not abs(amount) <= LARGEST_AMOUNT:
                cell.reject(measure.name, text, "is too large to be an amount")
            elif cell.amounts.setdefault(measure.name, amount) != amount:
                cell.reject(measure.name, text, "differs from another column with the same header")
    return mark


@lru_cache(maxsize=1 << 12)
def _line_key(line: str) -> str:
    return unicodedata.normalize("NFKC", line).lower().rstrip(".")


def _plainness(line: str) -> tuple[bool, bool]:
    return _line_key(line) == line.lower(), not line.islower()


def _as_shown(text: str, measure: Measure, place: str) -> str:
    source = Source(column_name=measure.name, unit=measure.unit, description="")
    return amount_as_shown(text, source, place)


def _converted(
    session: DuckDBPyConnection, column: Column, texts: Collection[str], mark: str | None
) -> dict[str, tuple[str | float | None, str | None]]:
    """Return each text's value, or why it is unreadable. A missing value has neither."""
    if not texts:
        return {}
    conversion = convert(column, "text", mark, Source(column_name=column.name, description=""))
    session.register("given", pa.table({"cell": pa.array(list(texts), pa.string())}))
    rows = session.execute(f"""
        with texts as (select cell, {cleaned("cell", blanks_of(column))} as text from given)
        select cell, {conversion.value}, if(text is null, null, {conversion.reason}) from texts
    """).fetchall()
    session.unregister("given")
    return {cell: (value, reason) for cell, value, reason in rows}
