"""dbt's exposures: what reads the public tables."""

import re
from collections.abc import Sequence

import yaml

from lossmart.catalog.project import PROJECT_DIR
from scripts.reference.models import Model

_REPORT = PROJECT_DIR / "src/lossmart/report"


def exposures(models: Sequence[Model]) -> str:
    """Return the YAML that tells dbt which models the report and the exports read."""
    sources = [path.read_text(encoding="utf-8") for path in _REPORT.rglob("*.py")]
    in_report = [model for model in models if any(_is_named(model, text) for text in sources)]
    declared = [
        _exposure(
            "report",
            "The report",
            "dashboard",
            "The HTML file that `lossmart report` writes.",
            in_report,
        ),
        _exposure(
            "bi_tables",
            "BI tools and exports",
            "application",
            "Every public table, as BI tools read it and `lossmart export` writes it.",
            models,
        ),
    ]
    return yaml.safe_dump({"exposures": declared}, sort_keys=False, width=100)


def _is_named(model: Model, source: str) -> bool:
    """Tell whether source code names a model, in full or by filling in `audit.{table}`."""
    is_filled_in = f"{model.schema}.{{" in source and f'"{model.name}"' in source
    return is_filled_in or bool(re.search(rf"\b{model.schema}\.{model.name}\b", source))


def _exposure(
    name: str, label: str, kind: str, description: str, models: Sequence[Model]
) -> dict[str, object]:
    return {
        "name": name,
        "label": label,
        "type": kind,
        "description": description,
        "owner": {"name": "Lossmart"},
        "depends_on": [f"ref('{model.name}')" for model in models],
    }
