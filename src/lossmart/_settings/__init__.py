"""What each setting means and which values it takes. dbt_project.yml holds the defaults."""

from collections.abc import Mapping
from typing import Any

from pydantic import Field

from lossmart._settings.discounts import DiscountSettings
from lossmart._settings.diversification import DiversificationSettings
from lossmart._settings.group import PROJECT_FILE, VARS, Group
from lossmart._settings.law import LawSettings
from lossmart._settings.reserves import ReserveSettings
from lossmart._settings.telematics import TelematicsSettings


class _GeneralSettings(Group):
    input_dir: str | None = Field(
        min_length=1,
        description="The folder of input files. With none, the demo is built. "
        "`lossmart build` takes it as `--input`.",
    )
    seed: int = Field(ge=0, lt=2**63, description="Seeds every random draw.")
    threads: int | None = Field(
        ge=1, le=1024, description="Threads for DuckDB and the kernels. With none, every core."
    )
    max_rejected_share: float = Field(
        ge=0, le=1, description="The share of a file's rows that may be unreadable."
    )
    significance_level: float = Field(
        gt=0, le=0.5, description="The level of every verdict. Intervals cover one minus this."
    )


# pydantic lists the last group's fields first.
class Settings(
    DiscountSettings,
    LawSettings,
    DiversificationSettings,
    TelematicsSettings,
    ReserveSettings,
    _GeneralSettings,
):
    def overridden(self, values: Mapping[str, Any]) -> "Settings":
        return Settings.checked(self.model_dump() | dict(values), "Settings")


DEFAULTS = Settings.checked(VARS, PROJECT_FILE.name)


def checked_threads(threads: int | None) -> int | None:
    return DEFAULTS.overridden({"threads": threads}).threads
