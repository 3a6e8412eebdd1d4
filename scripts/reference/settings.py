"""The page of settings."""

import json
from collections.abc import Mapping
from typing import Any

from lossmart.catalog.setting_groups import GeneralSettings
from lossmart.catalog.settings import DEFAULTS, Settings
from scripts.reference.markdown import page, table

_INTRODUCTION = """
Give a setting with `lossmart build --set KEY=VALUE`, in [dbt's variables](dbt.md), or under
`settings:` in the input folder's [`lossmart.yml`](files.md#lossmartyml). The command line stands
over the file. An unknown setting or a value out of range is an error.
`audit.build` records what was used.

```sh
lossmart build --set kink_year=1993 --set 'icm_scales=[1, 2]'
```
"""

_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
_TYPES = {
    "boolean": "true or false",
    "integer": "integer",
    "number": "number",
    "string": "text",
    "null": "`null`",
}


def settings_page() -> str:
    schemas = Settings.model_json_schema()["properties"]
    sections: dict[str, list[list[str]]] = {}
    for name, field in Settings.model_fields.items():
        default = json.dumps(getattr(DEFAULTS, name))
        row = [f"`{name}`", f"`{default}`", _values(schemas[name]), field.description or ""]
        sections.setdefault(_heading(name), []).append(row)
    header = ["Setting", "Default", "Takes", "Meaning"]
    blocks = (f"## {heading}\n\n{table(header, rows)}" for heading, rows in sections.items())
    return page("# Settings", _INTRODUCTION, *blocks)


def _heading(setting: str) -> str:
    """A group of settings is in a module with its analysis's name."""
    group = next(g for g in reversed(Settings.__mro__) if setting in getattr(g, "model_fields", ()))
    module = group.__module__
    return "General" if group is GeneralSettings else module.rpartition(".")[2].capitalize()


def _values(schema: Mapping[str, Any]) -> str:
    if "anyOf" in schema:
        return ", or ".join(map(_values, schema["anyOf"]))
    if "enum" in schema or "const" in schema:
        return " or ".join(f"`{value}`" for value in schema.get("enum") or [schema["const"]])
    if schema["type"] == "array":
        items = dict.fromkeys(map(_values, schema.get("prefixItems") or [schema["items"]]))
        return f"list of {', '.join(items)}"
    bounds = (f"{sign} {_number(schema[key])}" for key, sign in _BOUNDS.items() if key in schema)
    return f"{_TYPES[schema['type']]} {', '.join(bounds)}".strip()


def _number(bound: float) -> str:
    """Years and other short numbers take no separator."""
    if bound != int(bound):
        return f"{bound:g}"
    return f"{int(bound):,}" if bound >= 10_000 else str(int(bound))
