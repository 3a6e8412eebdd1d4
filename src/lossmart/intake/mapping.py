"""Match a file's headers to an input's columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from lossmart.catalog.columns import Column, Input, plain_name, squashed
from lossmart.catalog.inputs.schedule_p import SCHEDULE_P
from lossmart.errors import LossmartError, did_you_mean
from lossmart.intake.cas import CAS_HEADERS, cas_layout
from lossmart.intake.config import CONFIG_FILE, ColumnConfig, InputConfig
from lossmart.intake.discovery import bare_name, partitions_of
from lossmart.intake.layout import Source, TimeForm, positions_of
from lossmart.intake.units import (
    Unit,
    is_only_unit,
    money_unit,
    speed_unit,
    without_remark,
    without_unit,
)


@dataclass(frozen=True)
class FileContext:
    """A file or a sheet, with the input that it is read as and the user's mapping."""

    declared: Input
    config: InputConfig
    path: Path
    name: str
    sheet: str | None = None


@dataclass(frozen=True)
class WideColumn:
    """A column of a wide file. Its header gives some of the key, as pairs of a name and a value."""

    position: int
    column_name: str
    label: str
    keys: tuple[tuple[str, str], ...]


class HeaderMatch:
    """One row of a file, tried as the header of an input."""

    def __init__(
        self,
        context: FileContext,
        headers: Sequence[str],
        fields: Sequence[WideColumn] = (),
        known_layout: str | None = None,
        substitutes: Mapping[str, int] | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        self.context, self._config, self._fields = context, context.config, fields
        self.headers = [" ".join(header.split()) for header in headers]
        dated = {field.position for field in fields}
        self._undated = {i: text for i, text in enumerate(self.headers) if text and i not in dated}
        taken = {squashed(given.header or "") for given in self._config.columns.values()}
        spare = [header for header in self._undated.values() if squashed(header) not in taken]
        self._spread = {field.column_name for field in fields}
        self._spread.update(name for field in fields for name, _ in field.keys)
        spare += [key for key, _ in partitions_of(context.name)]
        self.declared = context.declared.including([*self._config.columns, *spare, *self._spread])
        self._members = set(self.declared.columns) - set(context.declared.columns)
        is_schedule_p = context.declared is SCHEDULE_P
        self._cas = cas_layout(headers, context.path.name) if is_schedule_p else None
        self.known_layout = self._cas.name if self._cas else known_layout
        self.notes = list(notes)
        self._positions = {c.name: self._find(c, self._undated) for c in self.declared.columns}
        self._positions |= {name: [position] for name, position in (substitutes or {}).items()}
        self._partitions = partitions_of(context.name)
        for column in self.declared.columns:
            if column.derived_from:
                self._choose_derivation(column)

    def _choose_derivation(self, column: Column) -> None:
        """Read a column or else those that it is derived from, and never both."""
        parts = column.derived_from
        is_own = self._positions[column.name] or self._config.column(column.name).header
        is_declined = self._config.column(column.name).value is not None
        if (is_declined or not is_own) and all(self._positions[name] for name in parts):
            blank = replace(column, is_optional=True, default="NA")
            columns = [blank if one is column else one for one in self.declared.columns]
        else:
            columns = [one for one in self.declared.columns if one.name not in parts]
            self._positions = {k: v for k, v in self._positions.items() if k not in parts}
        self.declared = replace(self.declared, columns=tuple(columns))

    def score(self) -> int:
        """Count the input's columns that the row names."""
        return sum(map(bool, self._positions.values())) + len(self._spread)

    def missing(self) -> list[Column]:
        """Return the required columns that nothing gives."""
        return [
            column
            for column in self.declared.columns
            if not (column.is_optional or self._positions[column.name])
            and column.name not in self._spread
            and not self._partition(column)
            and self._config.column(column.name).value is None
            and not self._config.column(column.name).from_path
            and not (column.name == "line" and self._cas)
        ]

    def found(self) -> list[Column]:
        """Return the columns that have a header of their own."""
        return [column for column in self.declared.columns if self._positions[column.name]]

    def unlabelled(self) -> set[str]:
        """Return the measures that are taken from columns whose headers do not name them."""
        return {f.column_name for f in self._fields if not self.column_named(f.label)}

    def is_complete(self) -> bool:
        """Return whether the row gives every column that this file must give."""
        return all(map(self._may_be_elsewhere, self.missing()))

    def has_key(self, cells: Sequence[str]) -> bool:
        """Return whether a row has something in each column of the key."""
        keys = self.declared.names("key")
        return all(cells[position].strip() for name in keys for position in self._positions[name])

    def missing_period(self) -> str | None:
        """Return the missing year of the key, which a file with a column a year would give."""
        years = [c.name for c in self.missing() if c.kind == "year" and c.role == "key"]
        return years[0] if len(years) == 1 else None

    def column_named(self, label: str) -> str | None:
        """Return the column outside the key that this label stands for."""
        known = [c for c in self.declared.columns if c.role != "key" and self._find(c, {0: label})]
        members = self.declared.including([label]).columns[len(self.declared.columns) :]
        return next((column.name for column in (*known, *members)), None)

    def sources(self, place: str, remarks: Mapping[str, str]) -> tuple[Source, ...]:
        """Return where each column's values come from, or raise an error if that is unclear.

        `place` names the header in errors, and `remarks` are the text around the table.
        """
        found = {column: self._source(column, place) for column in self.declared.columns}
        missing = [
            column.name
            for column, source in found.items()
            if not (source or column.is_optional or self._may_be_elsewhere(column))
        ]
        sources = tuple(source for source in found.values() if source)
        if missing:
            raise LossmartError(f"{place}: {self._describe_missing(missing, sources)}")
        used = positions_of(sources)
        spare = [header for position, header in self._undated.items() if position not in used]
        self._refuse_near_misses(spare, place)
        hints = dict(remarks) | {"the sheet's name": self.context.sheet or ""}
        hints |= {f'the header "{text}"': text for text in spare if is_only_unit(text)}
        self._refuse_unclear_units(sources, place, hints)
        return sources

    def _refuse_near_misses(self, spare: Sequence[str], place: str) -> None:
        """To pass over `Exposure (days)` would silently give every policy one year."""
        unmatched = {
            squashed(name): name
            for name, positions in self._positions.items()
            if not (positions or name in self._spread or name in self._config.columns)
        }
        for header in spare:
            if name := unmatched.get(squashed(without_remark(header))):
                raise LossmartError(
                    f'{place}: is "{header}" {name}, in its usual unit? Among its columns in '
                    f'{CONFIG_FILE}, write "{name}: {header}", or "{name}: {{value: NA}}" if not.'
                )

    def _partition(self, column: Column) -> tuple[str, str] | None:
        """Return the key and the value of the innermost folder that gives this column."""
        found = self._find(column, dict(enumerate(key for key, _ in self._partitions)))
        return self._partitions[found[-1]] if found else None

    def _may_be_elsewhere(self, column: Column) -> bool:
        """Wide files often hold one measure each."""
        return bool(self._fields) and column.role == "measure"

    def _find(self, column: Column, headers: Mapping[int, str]) -> list[int]:
        """Return the positions of the headers that stand for a column."""
        wanted = self._config.column(column.name).header
        if wanted and (exact := [i for i, header in headers.items() if header == wanted]):
            return exact
        if column in self._members and not wanted:
            return [i for i, header in headers.items() if plain_name(header) == column.name]
        if self._cas and not wanted and column.name in CAS_HEADERS:
            pattern = re.compile(f"{squashed(column.name)}|{CAS_HEADERS[column.name]}")
            return [
                i for i, text in headers.items() if any(map(pattern.fullmatch, _header_keys(text)))
            ]
        # The column's own name stands over its aliases, and an earlier alias over a later one.
        for name in map(squashed, [wanted] if wanted else [column.name, *column.aliases]):
            if found := [i for i, header in headers.items() if name in _header_keys(header)]:
                return found
        return []

    def _source(self, column: Column, place: str) -> Source | None:
        given = self._config.column(column.name)
        found = self._locate(column, given, place)
        if found is None:
            return None
        source, labels = found
        units = {self._unit(column, given, label) for label in labels or [""]}
        if len(units) > 1:
            raise LossmartError(f"{place}: the columns of {column.name} differ in their units.")
        unit, description = units.pop(), source.description
        if column.kind in ("money", "speed"):
            description += f", in {unit or ('dollars' if column.kind == 'money' else 'mph')}"
        if given.if_blank is not None:
            description += f', with "{given.if_blank}" for a blank'
        if column.kind in ("date", "time"):
            date = None if given.date is None else self._named(column, given.date, place)
            form = TimeForm(format=given.format, date_position=date, zone=given.zone)
            source = replace(source, time_form=form)
            description += f", in the zone {given.zone}" if given.zone else ""
        aliases = tuple(given.aliases.items())
        return replace(
            source, unit=unit, if_blank=given.if_blank, aliases=aliases, description=description
        )

    def _locate(
        self, column: Column, given: ColumnConfig, place: str
    ) -> tuple[Source, set[str]] | None:
        """Return where the values are, and the headers that may state their unit."""
        name, positions = column.name, self._positions[column.name]
        if given.value is not None:
            constant, provenance = given.value, f"from {CONFIG_FILE}"
        elif given.from_path:
            constant = self._from_path(column, given, place)
            provenance = f"from the {given.from_path}'s name"
        elif name in self._spread:
            return self._spread_source(name, place)
        elif len(positions) > 1:
            raise self._ambiguity_error(name, positions, place)
        elif not positions and (partition := self._partition(column)):
            constant, provenance = partition[1], f'from the folder "{partition[0]}="'
        elif positions or (given.header and not self._may_be_elsewhere(column)):
            position = positions[0] if positions else self._named(column, given.header or "", place)
            header = self.headers[position]
            return Source(column_name=name, position=position, description=header), {header}
        elif name == "line" and self._cas and self._cas.line:
            constant, provenance = self._cas.line, f"from {self._cas.line_source}"
        elif column.default:
            constant, provenance = column.default, "since no column gives it"
        else:
            return None
        description = f'"{constant}", {provenance}'
        return Source(column_name=name, constant=constant, description=description), set()

    def _spread_source(self, name: str, place: str) -> tuple[Source, set[str]]:
        """Do the same for a column that a wide file spreads over many of its own."""
        keys = list(dict.fromkeys(field.keys for field in self._fields))
        own: dict[tuple[tuple[str, str], ...], WideColumn] = {}
        for field in self._fields:
            if field.column_name == name:
                if field.keys in own:
                    raise self._ambiguity_error(
                        name, [own[field.keys].position, field.position], place
                    )
                own[field.keys] = field
        if own:
            labels = {field.label for field in own.values()}
            positions = tuple(own[key].position if key in own else None for key in keys)
            description = f"{min(labels) or 'the years'}, in {len(own):,} of the columns"
            source = Source(column_name=name, spread_positions=positions, description=description)
            return source, labels
        for field in self._fields:
            if name not in dict(field.keys):
                raise LossmartError(
                    f"{place}: column {field.position + 1} names no {name}, but others do. "
                    "Remove it."
                )
        values = tuple(dict(key)[name] for key in keys)
        description = f"the headers, which name {len(set(values)):,}"
        return Source(column_name=name, spread_values=values, description=description), set()

    def _ambiguity_error(self, name: str, positions: Sequence[int], place: str) -> LossmartError:
        both = " and ".join(f'{i + 1} ("{self.headers[i]}")' for i in positions[:2])
        return LossmartError(
            f"{place}: columns {both} could both be {name}. Rename or remove one, or "
            f"name the right one in {CONFIG_FILE}."
        )

    def _named(self, column: Column, header: str, place: str) -> int:
        for position, text in self._undated.items():
            if squashed(text) == squashed(header):
                return position
        raise LossmartError(
            f'{place}: {CONFIG_FILE} takes {column.name} from "{header}", but there is '
            f"no such column.{did_you_mean(header, self.headers)}"
        )

    def _unit(self, column: Column, given: ColumnConfig, header: str) -> Unit | None:
        if column.kind == "speed":
            return given.unit or speed_unit(header)
        if column.kind != "money":
            return None
        layout_unit: Unit | None = "thousands" if self._cas else None
        return given.unit or money_unit(header) or self._config.money_unit or layout_unit

    def _refuse_unclear_units(
        self, sources: Sequence[Source], place: str, remarks: Mapping[str, str]
    ) -> None:
        kinds = {column.name: column.kind for column in self.declared.columns}
        is_metric = any(speed_unit(text) in ("km/h", "m/s") for text in remarks.values())
        for source in sources:
            header = "".join(self.headers[position] for position in source.positions())
            lacks_unit = kinds[source.column_name] == "speed" and not source.unit
            if lacks_unit and ("/" in header or is_metric):
                raise LossmartError(
                    f'{place}: the file suggests that "{header}" is not in mph. Give its "unit:" '
                    f"in {CONFIG_FILE}, as mph, km/h, m/s or knots."
                )
        amounts = [s for s in sources if kinds[s.column_name] == "money" and s.positions()]
        unitless = [source.column_name for source in amounts if not source.unit]
        headers = [self.headers[source.positions()[0]] for source in amounts]
        hints = dict(remarks) | {f'the header "{header}"': header for header in headers}
        for hint, text in hints.items():
            if unitless and (unit := money_unit(text)) not in (None, "dollars"):
                raise LossmartError(
                    f"{place}: {hint} speaks of {unit}, but {unitless[0]} has no unit. Write "
                    f'"money_unit: {unit}" or "money_unit: dollars" under '
                    f"inputs.{self.declared.name} in {CONFIG_FILE}."
                )

    def _from_path(self, column: Column, given: ColumnConfig, place: str) -> str:
        path, sheet = self.context.path, self.context.sheet or ""
        names = {"file": bare_name(path), "folder": path.parent.name, "sheet": sheet}
        name = names[given.from_path or "file"]
        if given.pattern is None:
            return name
        if match := given.pattern.search(name):
            return match[1 if given.pattern.groups else 0] or ""
        raise LossmartError(
            f'{place}: the pattern "{given.pattern.pattern}" for {column.name} does not match the '
            f'{given.from_path}\'s name, "{name}".'
        )

    def _describe_missing(self, missing: Sequence[str], sources: Sequence[Source]) -> str:
        used = {source.position for source in sources}
        spare = [header for i, header in self._undated.items() if i not in used]
        lines = [f"no column gives {name}.{did_you_mean(name, spare)}" for name in missing]
        if len(lines) > 1:
            lines = [f"{len(lines)} columns are missing.", *(f"  {line}" for line in lines)]
        if spare:
            shown = ", ".join(f'"{header[:40]}"' for header in spare[:20])
            lines.append(f"Its other columns are {shown}{', ...' if len(spare) > 20 else ''}.")
        if self.missing_period() and any(re.fullmatch(r"\d{4} ?Y?", header) for header in spare):
            lines.append("If it has a column a year, put the measure's name in the file's name.")
        lines.append(
            f"Rename the header, or in {CONFIG_FILE} under inputs.{self.declared.name}.columns "
            f'write "{missing[0]}: HEADER" or "{missing[0]}: {{value: CONSTANT}}".'
        )
        return "\n".join(lines)


@lru_cache(maxsize=1 << 16)
def _header_keys(header: str) -> tuple[str, str]:
    return squashed(header), squashed(without_unit(header))
