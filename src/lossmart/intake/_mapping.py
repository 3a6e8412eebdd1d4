"""Match a file's headers to an input's columns."""

import re
from collections.abc import Sequence
from pathlib import Path

from lossmart._errors import LossmartError, did_you_mean
from lossmart._reference import squashed
from lossmart.intake._cas import CAS_HEADERS, CasLayout, cas_layout
from lossmart.intake._config import CONFIG_FILE, ColumnConfig, InputConfig, Unit
from lossmart.intake._declarations import SCHEDULE_P, Column, Input, plain_name
from lossmart.intake._discovery import bare_name
from lossmart.intake._layout import Source

_CURRENCY = r"(?:\$|usd|\bx|\bin|[(\['\u2019])\W{0,2}"
_STATED_UNITS: dict[Unit, re.Pattern[str]] = {
    "millions": re.compile(rf"(?i)million|(?:\$|usd) ?m[mn]?\b|{_CURRENCY}1?,?000,?000"),
    "thousands": re.compile(rf"(?i)thousand|(?:\$|usd) ?k\b|{_CURRENCY}1?,?000s?\b|\b000'?s\b"),
}
_BRACKETED = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")


def stated_unit(text: str) -> Unit | None:
    return next((unit for unit, pattern in _STATED_UNITS.items() if pattern.search(text)), None)


class HeaderMatch:
    """One row of a file, tried as the header of an input."""

    def __init__(
        self, declared: Input, config: InputConfig, path: Path, headers: Sequence[str]
    ) -> None:
        taken = {squashed(given.header or "") for given in config.columns.values()}
        spare = [header for header in headers if squashed(header) not in taken]
        self.declared = declared.including([*config.columns, *spare])
        self._members = set(self.declared.columns) - set(declared.columns)
        self._config = config
        self._path = path
        self.headers = [" ".join(header.split()) for header in headers]
        self.cas: CasLayout | None = (
            cas_layout(headers, path.name) if declared is SCHEDULE_P else None
        )

    def score(self) -> int:
        """How many of the input's columns the row names."""
        return sum(bool(self._positions(column)) for column in self.declared.columns)

    def is_complete(self) -> bool:
        """Whether the row names every column that has to come from a header."""
        return all(
            self._positions(column)
            for column in self.declared.columns
            if not column.is_optional
            and self._given(column.name).value is None
            and not self._given(column.name).from_path
            and not (column.name == "line" and self.cas)
        )

    def sources(self, place: str, title: str = "") -> tuple[Source, ...]:
        """`place` names the header in errors, and `title` is the text above it."""
        found = {column: self._source(column, place) for column in self.declared.columns}
        missing = [c.name for c, source in found.items() if not source and not c.is_optional]
        sources = tuple(source for source in found.values() if source)
        if missing:
            raise LossmartError(f"{place}: {self._describe_missing(missing, sources)}")
        self._refuse_doubtful_units(sources, place, title)
        return sources

    def _given(self, name: str) -> ColumnConfig:
        return self._config.columns.get(name) or ColumnConfig.checked({}, CONFIG_FILE)

    def _positions(self, column: Column) -> list[int]:
        wanted = self._given(column.name).header
        headers = list(enumerate(self.headers))
        if wanted and (exact := [i for i, header in headers if header == wanted]):
            return exact
        if column in self._members and not wanted:
            return [i for i, header in headers if plain_name(header) == column.name]
        names = [wanted] if wanted else [column.name, *column.aliases]
        pattern = "|".join(re.escape(squashed(name)) for name in names)
        if self.cas and not wanted and column.name in CAS_HEADERS:
            pattern += f"|{CAS_HEADERS[column.name]}"
        return [
            i
            for i, header in headers
            if header and any(re.fullmatch(pattern, name) for name in _readings(header))
        ]

    def _source(self, column: Column, place: str) -> Source | None:
        given = self._given(column.name)
        positions = self._positions(column)
        position, constant, header = None, None, ""
        if given.value is not None:
            constant, description = given.value, f'"{given.value}", from {CONFIG_FILE}'
        elif given.from_path:
            constant = self._from_path(column, given, place)
            description = f'"{constant}", from the {given.from_path}\'s name'
        elif len(positions) > 1:
            both = " and ".join(f'{i + 1} ("{self.headers[i]}")' for i in positions[:2])
            raise LossmartError(
                f"{place}: columns {both} could both be {column.name}. Rename or remove one, or "
                f"name the right one in {CONFIG_FILE}."
            )
        elif positions:
            position = positions[0]
            description = header = self.headers[position]
        elif given.header:
            hint = did_you_mean(given.header, self.headers)
            raise LossmartError(
                f'{place}: {CONFIG_FILE} takes {column.name} from "{given.header}", but there is '
                f"no such column.{hint}"
            )
        elif column.name == "line" and self.cas and self.cas.line:
            constant, description = self.cas.line, f'"{self.cas.line}", from {self.cas.line_source}'
        elif column.default:
            constant, description = column.default, f'"{column.default}", since no column gives it'
        else:
            return None
        unit = self._unit(given, header) if column.kind == "money" else None
        if column.kind == "money":
            description += f", in {unit or 'dollars'}"
        if given.if_blank is not None:
            description += f', with "{given.if_blank}" for a blank'
        return Source(
            column_name=column.name,
            position=position,
            constant=constant,
            unit=unit,
            if_blank=given.if_blank,
            description=description,
        )

    def _unit(self, given: ColumnConfig, header: str) -> Unit | None:
        layout_unit: Unit | None = "thousands" if self.cas else None
        return given.unit or stated_unit(header) or self._config.money_unit or layout_unit

    def _refuse_doubtful_units(self, sources: Sequence[Source], place: str, title: str) -> None:
        money = {column.name for column in self.declared.columns if column.kind == "money"}
        amounts = [s for s in sources if s.column_name in money and s.position is not None]
        unsaid = [source.column_name for source in amounts if not source.unit]
        hints = {"the text above the header": title} | {
            f'the header "{header}"': header
            for header in (self.headers[s.position] for s in amounts if s.position is not None)
        }
        for hint, text in hints.items():
            if unsaid and (unit := stated_unit(text)):
                raise LossmartError(
                    f"{place}: {hint} speaks of {unit}, but {unsaid[0]} has no unit. Write "
                    f'"money_unit: {unit}" or "money_unit: dollars" under '
                    f"inputs.{self.declared.name} in {CONFIG_FILE}."
                )

    def _from_path(self, column: Column, given: ColumnConfig, place: str) -> str:
        name = bare_name(self._path) if given.from_path == "file" else self._path.parent.name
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
        spare = [header for i, header in enumerate(self.headers) if i not in used and header]
        lines = [f"no column gives {name}.{did_you_mean(name, spare)}" for name in missing]
        if len(lines) > 1:
            lines = [f"{len(lines)} columns are missing.", *(f"  {line}" for line in lines)]
        if spare:
            shown = ", ".join(f'"{header[:40]}"' for header in spare[:20])
            lines.append(f"Its other columns are {shown}{', ...' if len(spare) > 20 else ''}.")
        lines.append(
            f"Rename the header, or in {CONFIG_FILE} under inputs.{self.declared.name}.columns "
            f'write "{missing[0]}: HEADER" or "{missing[0]}: {{value: CONSTANT}}".'
        )
        return "\n".join(lines)


def _readings(header: str) -> list[str]:
    """The header, and the header less a closing remark that states a unit."""
    remark = _BRACKETED.search(header)
    if remark and stated_unit(remark[0]):
        return [squashed(header), squashed(header[: remark.start()])]
    return [squashed(header)]
