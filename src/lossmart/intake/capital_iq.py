"""Recognise S&P Capital IQ field exports, which have one row an entity and four header rows."""

import re
from collections import Counter
from collections.abc import Sequence

from lossmart.catalog.columns import squashed
from lossmart.catalog.spellings import alias_key, line_codes, state_codes
from lossmart.errors import LossmartError
from lossmart.intake.config import CONFIG_FILE
from lossmart.intake.layout import Record
from lossmart.intake.mapping import FileContext, HeaderMatch, WideColumn

EXPORT_LAYOUT = "S&P Capital IQ field export"
_KEY_FIELD = re.compile(r"[A-Z][A-Z0-9_]+|\d{5,6}")
_PERIOD = re.compile(r"(?i)((?:19|20)\d\d) ?(Y|[QL]\d)")
_OVERLAPPING = ("major", "minor", "addncombo")
_ENTITY_KEY = re.compile(r"(?:sp|snl)?(?:statutory|stat)?(?:entity|institution|instn)(?:key|id)")


def export_header(
    context: FileContext, records: Sequence[Record]
) -> tuple[HeaderMatch, int] | None:
    """Return the export's header and its last line, or None if these rows do not start one."""
    if len(records) < 3 or not any(_PERIOD.fullmatch(cell.strip()) for cell in records[2].cells):
        return None
    width = len(records[1].cells)
    labels, keys, periods = (_padded(record.cells, width) for record in records[:3])
    modifiers = _padded(records[3].cells if len(records) > 3 else [], width)
    # A cell that is merged across columns is stored in the first alone.
    for position in range(1, width):
        if keys[position] and keys[position] == keys[position - 1]:
            labels[position] = labels[position] or labels[position - 1]
            periods[position] = periods[position] or periods[position - 1]
    dated = [position for position, period in enumerate(periods) if period]
    # The entity's own columns come first, with no period.
    if not dated or not any(keys[: dated[0]]) or HeaderMatch(context, keys).is_complete():
        return None
    if not all(_KEY_FIELD.fullmatch(keys[i]) for i in dated):
        return None
    # A row of modifiers that is blank has been passed over, and this one is an entity's.
    has_modifiers = len(records) == 4 and not any(modifiers[: dated[0]])

    headers = ["" if periods[i] else labels[i] or keys[i] for i in range(width)]
    reader = _DatedColumns(HeaderMatch(context, headers), records[0].first_line)
    for i in dated:
        reader.add(i, labels[i], keys[i], periods[i], modifiers[i] if has_modifiers else "")
        headers[i] = labels[i]
    notes = reader.notes()
    substitutes = {}
    if "company_code" in (column.name for column in reader.undated.missing()):
        keyed = [i for i, header in enumerate(headers) if _ENTITY_KEY.fullmatch(squashed(header))]
        if keyed:
            substitutes = {"company_code": keyed[0]}
            notes.append(
                "It has no NAIC code, so S&P's entity key stands for the company. That matches "
                "only other files with entity keys."
            )
    match = HeaderMatch(context, headers, reader.fields, EXPORT_LAYOUT, substitutes, notes)
    return match, records[3 if has_modifiers else 2].last_line


def _padded(cells: Sequence[str], width: int) -> list[str]:
    return [" ".join(cell.split()) for cell in cells[:width]] + [""] * (width - len(cells))


class _DatedColumns:
    """An export's dated columns, sorted into those to read and those to leave out."""

    def __init__(self, undated: HeaderMatch, line: int) -> None:
        self.undated, self._line = undated, line
        self.fields: list[WideColumn] = []
        self._left_out: Counter[str] = Counter()
        self._period = undated.missing_period() or "year"
        self._keys = undated.declared.names("key")

    def add(self, position: int, label: str, key: str, period: str, modifier: str) -> None:
        name = self.undated.column_named(label) or self.undated.column_named(key)
        if name is None:
            return
        year = _PERIOD.fullmatch(period)
        parts = [part.rpartition(":") for part in modifier.split("|") if part.strip()]
        if not year or year[2].upper() != "Y":
            why = "are not of a named year"
        elif any(squashed(prefix) in _OVERLAPPING for prefix, _, _ in parts):
            why = "overlap the lines as reported (Major, Minor or Add'n Combo)"
        else:
            keys = {self._period: year[1]}
            for prefix, _, value in parts:
                if value.strip() != "PY(0)":
                    keys |= self._key(position, squashed(prefix) == "ar", value.strip())
            # Line 35 is the total of all lines, and the state GT is the grand total.
            if all(k in self._keys or v in ("35", "GT") for k, v in keys.items()):
                kept = tuple(sorted((k, v) for k, v in keys.items() if k in self._keys))
                self.fields.append(WideColumn(position, name, label, kept))
                return
            why = "are of one line or state, where the whole company is wanted"
        self._left_out[why] += 1

    def notes(self) -> list[str]:
        notes = [f"Columns left out, since they {why}: {n:,}." for why, n in self._left_out.items()]
        if notes and not self.fields:
            raise LossmartError(
                f"{self.undated.context.name}, line {self._line}: no column can be used. "
                f"{' '.join(notes)} Export yearly periods, and the lines marked AR."
            )
        return notes

    def _key(self, position: int, is_line: bool, given: str) -> dict[str, str]:
        context, name = self.undated.context, "line" if is_line else "state"
        meant = context.config.column(name).aliases.get(alias_key(given), given)
        code = (line_codes([meant]) if is_line else state_codes([meant]))[meant]
        if code is None:
            raise LossmartError(
                f'{context.name}, line {self._line}, column {position + 1}: "{given}" is no known '
                f"{name}. Say what it stands for under aliases.{name}s in {CONFIG_FILE}. "
                '"Total" leaves it out.'
            )
        return {name: code}
