"""The general settings, and what each analysis's group of settings builds on."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self, TypeVar

import pydantic
from pydantic import Field, field_validator

from lossmart.catalog.memory import bytes_in
from lossmart.catalog.project import PROJECT_DIR
from lossmart.catalog.yaml_files import Section, parse_yaml

MAX_BOOTSTRAP_DRAWS = 100_000

PROJECT_FILE = PROJECT_DIR / "dbt_project.yml"
VARS = parse_yaml(PROJECT_FILE.read_bytes(), PROJECT_FILE.name)["vars"]

_Item = TypeVar("_Item")

Year = Annotated[int, Field(ge=1800, le=2200)]
OneOrMore = Annotated[
    tuple[_Item, ...],
    pydantic.BeforeValidator(lambda given: [given] if isinstance(given, str | int) else given),
]


class GeneralSettings(Section):
    """The settings that every analysis has. Each analysis's own class adds to them."""

    input_dir: str | None = Field(
        min_length=1,
        description="The folder of input files. With none, the demo is built. "
        "`lossmart build` takes it as `--input`.",
    )
    seed: int = Field(ge=0, lt=2**63, description="Seeds every random draw.")
    threads: int | None = Field(
        ge=1, le=1024, description="Threads for DuckDB and the kernels. With none, every core."
    )
    memory_limit: str | None = Field(
        description="The memory to stay within, such as `4GB`. What does not fit goes to disk. "
        "With none, DuckDB may take most of the machine's."
    )
    max_rejected_share: float = Field(
        ge=0, le=1, description="The share of a file's rows that may be unreadable."
    )
    store_positions: bool = Field(
        description="With `true`, a build publishes in `core.positions` the latitudes and "
        "longitudes from which it derived speeds. `lossmart score` never stores them."
    )
    significance_level: float = Field(
        gt=0, le=0.5, description="The level of every verdict. Intervals cover one minus this."
    )
    min_year_share: float = Field(
        ge=0,
        le=1,
        description="A year is missing if it has under this share of the rows of the window's "
        "fullest. The INAR backtest passes over such a last year too.",
    )

    @field_validator("memory_limit", mode="before")
    @classmethod
    def _check_size(cls, given: Any) -> Any:
        is_size = isinstance(given, str) and re.fullmatch(r"(?i)\d+(\.\d+)? ?[MGT]i?B", given)
        if given is not None and not (is_size and bytes_in(given) >= 2e9):
            raise ValueError("it must be a size of 2GB or more, such as 4GB or 3.5GiB.")
        return given

    @classmethod
    def defaults(cls) -> Self:
        """Return the values that dbt_project.yml gives."""
        return cls.checked({name: VARS[name] for name in cls.model_fields}, PROJECT_FILE.name)

    def overridden(self, values: Mapping[str, Any]) -> Self:
        """Return a checked copy with some values changed."""
        return self.checked(self.model_dump() | dict(values), "Settings")

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_truth_values(cls, given: Any, info: pydantic.ValidationInfo) -> Any:
        is_wanted = cls.model_fields[info.field_name or ""].annotation in (bool, bool | None)
        if isinstance(given, bool) and not is_wanted:
            raise ValueError(f"it cannot be {str(given).lower()}.")
        return given

    def _refuse_disorder(self, low: str, high: str) -> None:
        lowest, highest = getattr(self, low), getattr(self, high)
        if None not in (lowest, highest) and lowest > highest:
            raise ValueError(f"{low} ({lowest}) is above {high} ({highest}).")


def checked_threads(threads: int | None) -> int | None:
    """Return `threads`, if the setting of that name would take it."""
    return GeneralSettings.defaults().overridden({"threads": threads}).threads
