"""The fitted models and the settings that a database holds, as scoring takes them."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from lossmart.catalog.settings import DEFAULTS, Settings
from lossmart.errors import LossmartError
from lossmart.warehouse.manifest import Node, Project
from lossmart.warehouse.runner import Runner

# Every other setting shaped the model, and so must shape the trips that it prices.
FREE_SETTINGS = ("max_rejected_share", "memory_limit", "readings_per_shard", "threads")

_STAND_IN = "stored_"


def model_tables(project: Project) -> list[Node]:
    """Return the public tables that hold the telematics models: those that scoring reads."""
    own = [node for node in project.models.values() if "scoring" in node.path.parts[-3:-1]]
    own.remove(project.models["priced_policies"])
    names = sorted({parent for node in own for parent in node.parents})
    return [project.models[name] for name in names if project.models[name].is_public]


def use_stored_model(runner: Runner) -> None:
    """Have the runner take each fitted model from the database, and fit none."""
    runner.built.update(node.name for node in model_tables(runner.project))
    for name, node in runner.project.models.items():
        if name.startswith(_STAND_IN):
            runner.rows(name)
            runner.provide(name.removeprefix(_STAND_IN), f"from {node.relation}")


def fitted_settings(session: DuckDBPyConnection) -> Settings | None:
    """Return the settings of the build that made the telematics tables, if one did."""
    built = session.sql("""
        select settings from lossmart.audit.build
        where 'telematics' in string_split(analyses, ', ')
    """).fetchall()
    return DEFAULTS.overridden(json.loads(built[0][0])) if built else None


def stored_settings(
    session: DuckDBPyConnection,
    database: Path,
    from_file: Mapping[str, Any],
    given: Mapping[str, Any],
) -> tuple[Settings, list[str]]:
    """Return the settings of the telematics model, as `under_free_settings` does."""
    fitted = fitted_settings(session)
    if fitted is None or not session.sql("from telematics.hmm_states").fetchall():
        raise LossmartError(
            f"{database} holds no telematics model. Fit one with `lossmart build --input DIR`."
        )
    return under_free_settings(fitted, from_file, given)


def under_free_settings(
    fitted: Settings, from_file: Mapping[str, Any], given: Mapping[str, Any]
) -> tuple[Settings, list[str]]:
    """Return a build's settings under the free ones, and a notice of any that cannot apply."""
    asked = fitted.overridden({**from_file, **given})
    fixed = [
        name
        for name in Settings.model_fields
        if name not in (*FREE_SETTINGS, "input_dir")
        and getattr(asked, name) != getattr(fitted, name)
    ]
    if refused := [name for name in fixed if name in given]:
        value = json.dumps(getattr(fitted, refused[0]))
        raise LossmartError(
            f"{refused[0]} is fixed by the build, at {value}. Scoring takes only "
            f"{', '.join(FREE_SETTINGS)}."
        )
    notices = []
    if fixed:
        names = ", ".join(fixed)
        notices.append(f"Scoring uses the build's {names}, not what lossmart.yml now says.")
    return fitted.overridden({name: getattr(asked, name) for name in FREE_SETTINGS}), notices
