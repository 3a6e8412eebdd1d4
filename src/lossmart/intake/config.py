"""Read `lossmart.yml`, which gives settings, and says how to find and read each input."""

import codecs
import datetime as dt
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args
from zoneinfo import available_timezones

import pydantic
from pydantic import Field

from lossmart.catalog.columns import Basis, Column, Input
from lossmart.catalog.inputs import INPUTS
from lossmart.catalog.settings import DEFAULTS, Settings
from lossmart.catalog.spellings import alias_key
from lossmart.catalog.yaml_files import Section, parse_yaml
from lossmart.errors import LossmartError, did_you_mean
from lossmart.intake.connections import has_written_password
from lossmart.intake.units import MoneyUnit, Unit, speed_unit

CONFIG_FILE = "lossmart.yml"
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}
#: A schema's or a table's name, bare or in double quotes.
TABLE_NAME_PART = r'"(?:[^"]|"")+"|[^."]+'
_TABLE_NAME = re.compile(rf"(?:{TABLE_NAME_PART})(?:\.(?:{TABLE_NAME_PART})){{0,2}}")
_SELECT = re.compile(r"(?is)(?:[\s(]|--[^\n]*\n|/\*.*?\*/)*+(?:select|with|from|values|table)\b")

DecimalMark = Literal[".", ","]
Ages = Literal[
    "months",
    "months_from_0",
    "quarters_from_0",
    "quarters_from_1",
    "halves_from_0",
    "halves_from_1",
    "years_from_0",
    "years_from_1",
]
_TRIANGLE_KEYS = ("measure", "ages", "last_valuation", "fiscal_year_end", "origin_label")
_Aliases = Annotated[
    dict[str, str],
    pydantic.AfterValidator(lambda given: {alias_key(key): value for key, value in given.items()}),
]


class _Block(Section):
    """A section in which a key without a value counts as absent."""

    @pydantic.model_validator(mode="before")
    @classmethod
    def _drop_empty_keys(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            known = {field.alias or name for name, field in cls.model_fields.items()}
            return {k: v for k, v in given.items() if v is not None or k not in known}
        return {} if given is None else given


class ColumnConfig(_Block):
    """What `lossmart.yml` says about one column of an input."""

    header: str | None = Field(None, alias="from")
    value: str | None = None
    from_path: Literal["file", "folder", "sheet"] | None = None
    pattern: re.Pattern[str] | None = None
    unit: Unit | None = None
    if_blank: str | None = None
    aliases: _Aliases = Field(default_factory=dict)
    format: str | None = None
    date: str | None = None
    zone: str | None = None
    basis: Basis | None = None

    @pydantic.field_validator("unit", mode="before")
    @classmethod
    def _take_any_spelling_of_a_speed(cls, given: Any) -> Any:
        return speed_unit(str(given)) or given

    @pydantic.field_validator("format")
    @classmethod
    def _check_format(cls, given: str) -> str:
        if not (re.search("%[Yy]", given) or given in ("day_first", "month_first", "excel")):
            raise ValueError(
                f'"{given}" is not day_first, month_first or excel, nor a pattern with a year, '
                'such as "%d/%m/%Y %H:%M:%S".'
            )
        return given

    @pydantic.field_validator("zone")
    @classmethod
    def _check_zone(cls, given: str) -> str:
        zones = {name for name in available_timezones() if "/" in name or name == "UTC"}
        if given not in zones:
            hint = did_you_mean(given, sorted(zones))
            raise ValueError(f'"{given}" is no zone such as America/Chicago or UTC.{hint}')
        return given

    @pydantic.model_validator(mode="before")
    @classmethod
    def _take_text_as_a_header(cls, given: Any) -> Any:
        return {"from": given} if isinstance(given, str) else given

    @pydantic.model_validator(mode="after")
    def _check_source(self) -> Self:
        if sum(source is not None for source in (self.header, self.value, self.from_path)) > 1:
            raise ValueError("give only one of from, value and from_path.")
        if self.pattern and not self.from_path:
            raise ValueError("a pattern needs from_path.")
        return self

    def mismatch(self, column: Column) -> str | None:
        """Return the reason why these keys cannot describe that column, if there is one."""
        if self.basis and not column.has_basis:
            return "is never given as increments, so it takes no basis"
        if self.unit and column.kind not in ("money", "speed"):
            return "is not money or a speed, so it takes no unit"
        if self.unit and (self.unit in get_args(MoneyUnit)) != (column.kind == "money"):
            return f"cannot be in {self.unit}"
        if self.zone and column.kind != "time":
            return "is not a time, so it takes no zone"
        if column.kind == "date" or (column.may_be_date and not self.date):
            return "is a date itself, so it takes no date" if self.date else None
        if (self.format or self.date) and column.kind != "time":
            return "is not a time, so it takes no format or date"
        if "%" in (self.format or "") and not re.search("%-?[HI]", self.format or ""):
            return "is a time, so it needs a pattern with a year and an hour"
        return None


_UNMAPPED = ColumnConfig.checked({}, CONFIG_FILE)


class _SharedAliases(_Block):
    states: _Aliases = Field(default_factory=dict)
    lines: _Aliases = Field(default_factory=dict)
    forms: _Aliases = Field(default_factory=dict)

    def of(self, column: Column) -> dict[str, str]:
        if column.name == "organization_form":
            return self.forms
        if column.name == "line":
            return self.lines
        return self.states if column.kind == "state" else {}


class InputConfig(_Block):
    """What `lossmart.yml` says about one input."""

    files: tuple[str, ...] | None = None
    sheet: tuple[str, ...] | None = Field(None, min_length=1)
    encoding: str | None = None
    separator: str | None = None
    decimal_mark: DecimalMark | None = None
    money_unit: MoneyUnit | None = None
    basis: Basis | None = None
    columns: dict[str, ColumnConfig] = Field(default_factory=dict)
    database: str | None = Field(None, min_length=1)
    table: str | None = None
    query: str | None = None
    measure: str | None = None
    ages: Ages | None = None
    last_valuation: dt.date | None = None
    fiscal_year_end: int | None = Field(None, ge=1, le=12)
    origin_label: Literal["first_month", "last_month"] | None = None

    def column(self, name: str) -> ColumnConfig:
        """Return what is said about a column, which may be nothing."""
        return self.columns.get(name, _UNMAPPED)

    def mismatch(self, declared: Input) -> str | None:
        """Return the reason why these keys cannot describe that input, if there is one."""
        if self.basis and not any(column.has_basis for column in declared.columns):
            return 'is never given as increments, so it takes no "basis:"'
        for key in _TRIANGLE_KEYS:
            if getattr(self, key) and declared.name != "triangles":
                return f'takes no "{key}:", which describes the input triangles'
        if self.measure and self.measure not in (measures := declared.names("measure")):
            hint = did_you_mean(self.measure, measures) or f" Known: {', '.join(measures)}."
            return f'has no measure "{self.measure}".{hint}'.rstrip(".")
        return None

    @pydantic.model_validator(mode="before")
    @classmethod
    def _refuse_passwords(cls, given: Any) -> Any:
        # This comes before the other checks, whose messages may quote what was written.
        searched = given
        if isinstance(given, Mapping):
            searched = {k: v for k, v in given.items() if k not in ("columns", "query")}
        if has_written_password(searched):
            raise ValueError(
                "a password may not be written in this file. Set the environment variable "
                "PGPASSWORD, or write ${NAME} in the URL for the variable that holds it."
            )
        return given

    @pydantic.model_validator(mode="after")
    def _check_database(self) -> Self:
        if self.database is None:
            if self.table is not None or self.query is not None:
                raise ValueError('a table or a query needs "database:".')
            return self
        if (self.table is None) == (self.query is None):
            raise ValueError('a database needs either "table:" or "query:".')
        for key in ("files", "sheet", "encoding", "separator"):
            if getattr(self, key):
                raise ValueError(f'"{key}:" describes files, so it cannot go with "database:".')
        if self.table is not None and not _TABLE_NAME.fullmatch(self.table):
            raise ValueError(f"'{self.table}' is not a name such as claims or finance.claims.")
        if self.query is not None and not _SELECT.match(self.query):
            raise ValueError("the query must be one SELECT statement. Lossmart only reads.")
        return self

    @pydantic.field_validator("files", "sheet", mode="before")
    @classmethod
    def _take_one_as_a_list(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @pydantic.field_validator("separator")
    @classmethod
    def _check_separator(cls, given: str) -> str:
        separator = (SEPARATORS | {r"\t": "\t"}).get(given, given)
        if not re.fullmatch(r"[\t !#-~]", separator):
            raise ValueError(f'"{given}" is not one character, nor {", ".join(SEPARATORS)}.')
        return separator

    @pydantic.field_validator("encoding")
    @classmethod
    def _check_encoding(cls, name: str) -> str:
        try:
            "".encode(name)
        except (LookupError, UnicodeError):
            raise ValueError(f'"{name}" is no known encoding. Try utf-8 or cp1252.') from None
        return codecs.lookup(name).name


class Config(_Block):
    """The whole of `lossmart.yml`."""

    settings: dict[str, Any] = Field(default_factory=dict)
    aliases: _SharedAliases = _SharedAliases()
    inputs: dict[str, InputConfig] = Field(default_factory=dict)

    @pydantic.model_validator(mode="before")
    @classmethod
    def _point_to_sections(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        for key in given:
            if key in Settings.model_fields or key in INPUTS:
                section = "inputs" if key in INPUTS else "settings"
                raise ValueError(f'"{key}" belongs under "{section}:".')
        return given

    @pydantic.model_validator(mode="after")
    def _check_names(self) -> Self:
        if "input_dir" in self.settings:
            raise ValueError("input_dir cannot be set here: it is the folder of this file.")
        for name, config in self.inputs.items():
            if name not in INPUTS:
                hint = did_you_mean(name, INPUTS) or f" Known: {', '.join(INPUTS)}."
                raise ValueError(f'"{name}" is no input.{hint}')
            declared = INPUTS[name].including(config.columns)
            if mismatch := config.mismatch(declared):
                raise ValueError(f"{name} {mismatch}{'' if mismatch.endswith('?') else '.'}")
            known = {column.name: column for column in declared.columns}
            for column, given in config.columns.items():
                if column not in known:
                    hint = did_you_mean(column, known) or f" Known: {', '.join(known)}."
                    raise ValueError(f'"{column}" is no column of {name}.{hint}')
                if mismatch := given.mismatch(known[column]):
                    raise ValueError(f"{column} of {name} {mismatch}.")
        return self

    def of(self, input_name: str) -> InputConfig:
        """Return what is said about an input, with the shared aliases given to its columns."""
        config = self.inputs.get(input_name) or InputConfig.checked({}, CONFIG_FILE)
        columns = dict(config.columns)
        for column in INPUTS[input_name].columns:
            if shared := self.aliases.of(column):
                own = config.column(column.name)
                columns[column.name] = own.model_copy(update={"aliases": shared | own.aliases})
        return config.model_copy(update={"columns": columns})


def load_config(folder: Path) -> Config:
    """Read the folder's `lossmart.yml`. A folder without one gets the defaults."""
    if not folder.is_dir():
        problem = "is a file, not a folder" if folder.exists() else "does not exist"
        raise LossmartError(f"The input folder {folder} {problem}.")
    try:
        for path in folder.iterdir():
            if path.name == CONFIG_FILE:
                return Config.checked(parse_yaml(path.read_bytes(), CONFIG_FILE), CONFIG_FILE)
        for path in folder.iterdir():
            if re.fullmatch(r"lossmart\.ya?ml(\.txt)?", path.name.lower()):
                raise LossmartError(f"{path} would be ignored. Rename it to {CONFIG_FILE}.")
    except OSError as error:
        raise LossmartError(f"{error.filename} cannot be read: {error.strerror}.") from None
    return Config()


def resolve_settings(overrides: Mapping[str, Any]) -> Settings:
    """Merge the settings: `overrides` stand over `lossmart.yml`, and that over the defaults."""
    input_dir = overrides.get("input_dir", DEFAULTS.input_dir)
    if not input_dir:
        return DEFAULTS.overridden(overrides)
    from_file = load_config(Path(str(input_dir))).settings
    merged = DEFAULTS.model_dump() | from_file | dict(overrides) | {"input_dir": str(input_dir)}
    try:
        return Settings.checked(merged, "Settings")
    except LossmartError:
        # Name the file if it is wrong by itself.
        Settings.checked(DEFAULTS.model_dump() | from_file, f"{CONFIG_FILE}, settings")
        raise
