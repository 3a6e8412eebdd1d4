"""`lossmart.yml`: settings, and how to find and read each input."""

import codecs
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, Self

import pydantic
from pydantic import Field

from lossmart._errors import LossmartError, did_you_mean
from lossmart._settings import DEFAULTS, Settings
from lossmart._yaml import Section, parse_yaml
from lossmart.intake._declarations import INPUTS

CONFIG_FILE = "lossmart.yml"
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}

Unit = Literal["dollars", "thousands", "millions"]
DecimalMark = Literal[".", ","]


class _Block(Section):
    @pydantic.model_validator(mode="before")
    @classmethod
    def _drop_empty_keys(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            known = {field.alias or name for name, field in cls.model_fields.items()}
            return {k: v for k, v in given.items() if v is not None or k not in known}
        return {} if given is None else given


class ColumnConfig(_Block):
    header: str | None = Field(None, alias="from")
    value: str | None = None
    from_path: Literal["file", "folder"] | None = None
    pattern: re.Pattern[str] | None = None
    unit: Unit | None = None
    if_blank: str | None = None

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


class InputConfig(_Block):
    files: tuple[str, ...] | None = Field(None, min_length=1)
    encoding: str | None = None
    separator: str | None = None
    decimal_mark: DecimalMark | None = None
    money_unit: Unit | None = None
    columns: dict[str, ColumnConfig] = Field(default_factory=dict)

    @pydantic.field_validator("files", mode="before")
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
    settings: dict[str, Any] = Field(default_factory=dict)
    inputs: dict[str, InputConfig] = Field(default_factory=dict)

    @pydantic.model_validator(mode="before")
    @classmethod
    def _point_to_sections(cls, given: Any) -> Any:
        for key in given if isinstance(given, Mapping) else ():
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
            kinds = {column.name: column.kind for column in declared.columns}
            for column, given in config.columns.items():
                if column not in kinds:
                    hint = did_you_mean(column, kinds) or f" Known: {', '.join(kinds)}."
                    raise ValueError(f'"{column}" is no column of {name}.{hint}')
                if given.unit and kinds[column] != "money":
                    raise ValueError(f"{column} of {name} is not money, so it takes no unit.")
        return self

    def of(self, input_name: str) -> InputConfig:
        return self.inputs.get(input_name) or InputConfig.checked({}, CONFIG_FILE)


def load_config(folder: Path) -> Config:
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
    """The defaults, under the input folder's `lossmart.yml`, under `overrides`."""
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
