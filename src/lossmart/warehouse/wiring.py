"""What the dbt Python models share: the type of their argument, the settings and the run."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from threading import Lock
from typing import Any, Protocol

from duckdb import DuckDBPyConnection, DuckDBPyRelation

from lossmart.catalog.memory import DATABASE_SHARE, limit_memory
from lossmart.catalog.settings import Settings
from lossmart.demo.settings import DEMO_SETTINGS
from lossmart.intake.config import resolve_settings
from lossmart.numerics.arrays import Columns
from lossmart.warehouse.inputs import check_inputs

# A connection serves one thread at a time.
_FETCHING = Lock()


class Dbt(Protocol):
    def ref(self, package: str, name: str) -> DuckDBPyRelation: ...

    def config(self, **given: Any) -> None: ...


def settings_from(relation: DuckDBPyRelation) -> Any:
    """Return the `settings` model's one row, which is an instance of every analysis's class."""
    return Settings.model_validate(relation.to_arrow_table().to_pylist()[0])


def rows_by(column: str, relation: DuckDBPyRelation) -> Callable[[int], Columns]:
    """Return a function that fetches the rows with one value of a column, for a large table."""

    def fetch(value: int) -> Columns:
        with _FETCHING:
            rows = relation.filter(f"{column} = {value:d}").to_arrow_table()
        return {name: rows[name].to_numpy() for name in rows.column_names if name != column}

    return fetch


def limit_resources(session: DuckDBPyConnection, settings: Settings) -> None:
    """Hold DuckDB to the settings `threads` and `memory_limit`, where they are given."""
    if settings.threads:
        session.execute(f"set threads = {settings.threads}")
    limit_memory(session, settings.memory_limit, DATABASE_SHARE)


@dataclass(frozen=True, kw_only=True)
class Invocation:
    """The one row of the model `invocation`."""

    work_dir: str
    started_at: datetime = field(default_factory=lambda: datetime.now(UTC).replace(tzinfo=None))
    analyses: str = ""
    #: dbt's variables, as JSON.
    vars: str = "{}"
    is_standalone: bool = True
    project_dir: str = ""
    fingerprints: str = ""

    @classmethod
    def of(cls, relation: DuckDBPyRelation) -> "Invocation":
        return cls(**relation.to_arrow_table().to_pylist()[0])

    def given_models(self) -> dict[str, str]:
        """Return the `ref` or `source` that the user gave for each of some inputs."""
        given = json.loads(self.vars).get("inputs") or {}
        check_inputs(list(given))
        return {name: str(call).strip("{ }") for name, call in given.items() if call}

    def input_dir(self) -> Path | None:
        """Return the input folder. A user's project names it from its own root."""
        given = json.loads(self.vars).get("input_dir")
        if given is None:
            return None
        return Path(str(given)) if self.is_standalone else Path(self.project_dir, str(given))

    def is_demo(self) -> bool:
        """Say whether the demo is built. It never enters a user's own project unasked."""
        return self.is_standalone and not (self.input_dir() or self.given_models())

    def settings(self) -> Settings:
        """Return the defaults, under `lossmart.yml`, under the variables."""
        given = json.loads(self.vars)
        given.pop("inputs", None)
        if given.get("input_dir"):
            given["input_dir"] = str(self.input_dir())
        return resolve_settings(DEMO_SETTINGS | given if self.is_demo() else given)
