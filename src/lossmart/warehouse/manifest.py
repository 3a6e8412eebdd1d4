"""The project's models and tests, as dbt's manifest gives them."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path, PureWindowsPath
from typing import Any

from lossmart.catalog.project import PROJECT_DIR
from lossmart.warehouse.compilation import compiled_project
from lossmart.warehouse.database import quoted

INPUT, SHARDED, TABLE_MACRO = "lossmart_input", "lossmart_sharded", "lossmart_table_macro"


@dataclass(frozen=True, kw_only=True, eq=False)
class Node:
    """A model, a seed, a source or a data test."""

    name: str
    database: str
    schema: str
    materialized: str
    #: The compiled SQL. It is empty for a Python model, a seed and a source.
    sql: str
    path: Path
    #: The names of the stored models and seeds that it reads.
    parents: tuple[str, ...]
    is_public: bool
    description: str
    columns: Mapping[str, Mapping[str, Any]] = field(repr=False)
    config: Mapping[str, Any] = field(repr=False)

    @classmethod
    def from_manifest(cls, entry: Mapping[str, Any], parents: Iterable[str] = ()) -> "Node":
        config = entry["config"]
        return cls(
            name=entry["name"],
            database=entry["database"],
            schema=entry["schema"],
            # dbt passes over a step of scoring, whose `meta` says how scoring stores it.
            materialized=config.get("meta", {}).get("materialized", config.get("materialized")),
            sql=entry["compiled_code"] if entry.get("language") == "sql" else "",
            # The manifest has the separator of the system that compiled it, and this takes both.
            path=PROJECT_DIR / PureWindowsPath(entry.get("original_file_path", "")).as_posix(),
            parents=tuple(dict.fromkeys(parents)),
            is_public=entry.get("access") == "public",
            description=entry.get("description", ""),
            columns=entry.get("columns", {}),
            config=config,
        )

    @property
    def relation(self) -> str:
        """Its full name, as the compiled SQL of other models writes it."""
        return self.beside(self.name)

    def beside(self, table: str) -> str:
        """Return the full name of another table in its schema."""
        return quoted(self.database, self.schema, table)


@dataclass(frozen=True)
class Project:
    #: Changes with any file of the dbt project.
    digest: str
    #: The models and seeds, by name.
    models: Mapping[str, Node]
    tests: tuple[Node, ...]
    #: The public tables that `lossmart score` adds.
    scored_tables: tuple[Node, ...]

    def public(self, schema: str) -> list[Node]:
        """Return the public models of a schema."""
        return [node for node in self.models.values() if node.is_public and node.schema == schema]

    def upstream(self, names: Iterable[str], stop_at: Collection[str] = ()) -> set[str]:
        """Return these models and all that they rest on, short of those in `stop_at`."""
        found: set[str] = set()
        waiting = list(names)
        while waiting:
            name = waiting.pop()
            if name not in found and name not in stop_at:
                found.add(name)
                waiting += self.models[name].parents
        return found

    def inputs_among(self, names: Iterable[str]) -> set[str]:
        """Return the inputs that some of these models read."""
        readers = [name for name in names if self.models[name].materialized == INPUT]
        return {name.removeprefix("input_") for name in readers}


@cache
def load_project() -> Project:
    """Return the project. The first use of an install has dbt compile it."""
    compiled = compiled_project()
    entries = compiled["nodes"]

    def stored_parents(entry: Mapping[str, Any]) -> Iterator[str]:
        for key in entry.get("depends_on", {}).get("nodes", ()):
            parent = entries[key]
            if parent["config"].get("materialized") == "ephemeral":
                yield from stored_parents(parent)
            elif parent["resource_type"] != "source":
                yield parent["name"]

    def nodes(*prefixes: str) -> tuple[Node, ...]:
        return tuple(
            Node.from_manifest(entry, stored_parents(entry))
            for key, entry in sorted(entries.items())
            if key.startswith(prefixes) and entry["config"].get("materialized") != "ephemeral"
        )

    models = {node.name: node for node in nodes("model.", "seed.")}
    scored_tables = nodes("source.lossmart.lossmart_scores.")
    return Project(compiled["digest"], models, nodes("test."), scored_tables)
