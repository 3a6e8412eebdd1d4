"""All the settings in one class. dbt_project.yml holds their defaults."""

from typing import TYPE_CHECKING

import pydantic

from lossmart.catalog.analyses import ANALYSES
from lossmart.catalog.setting_groups import PROJECT_FILE, VARS, GeneralSettings

if TYPE_CHECKING:
    Settings = GeneralSettings
else:
    # pydantic lists the last base's fields first.
    _GROUPS = tuple(analysis.settings for analysis in reversed(ANALYSES.values()))
    Settings = pydantic.create_model("Settings", __base__=_GROUPS, __module__=__name__)

DEFAULTS = Settings.checked(VARS, PROJECT_FILE.name)
