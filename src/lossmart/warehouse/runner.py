"""Run some of the project's models without dbt, with given tables standing in for others."""

import re
import runpy
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from lossmart.catalog.project import PROJECT_DIR
from lossmart.numerics.shards import Shards
from lossmart.warehouse.sharding.fleet import new_shards
from lossmart.warehouse.sharding.materialization import materialize

SOURCES = {
    path.stem: path
    for folder, pattern in (("models", "*.sql"), ("python_models", "*.py"))
    for path in (PROJECT_DIR / folder).rglob(pattern)
}


class Compiled(NamedTuple):
    sql: str
    parents: tuple[str, ...]
    materialization: str


@cache
def compiled(path: Path) -> Compiled:
    parents: list[str] = []
    config = {"materialized": "table"}

    def ref(name: str) -> str:
        source = SOURCES.get(name)
        if source and source.suffix == ".sql" and "'ephemeral'" in source.read_text():
            parents.extend(compiled(source).parents)
            return f"({compiled(source).sql}\n)"
        parents.append(name)
        return f'"work"."main"."{name}"'

    def configure(**given: str) -> str:
        config.update(given)
        return ""

    shared = {"ref": ref, "config": configure}
    macros = vars(_macros().make_module(shared))
    sql = _ENVIRONMENT.from_string(path.read_text()).render(macros | shared)
    return Compiled(sql, tuple(parents), config["materialized"])


_ENVIRONMENT = jinja2.Environment(extensions=["jinja2.ext.do"])


@cache
def _macros() -> jinja2.Template:
    files = sorted((PROJECT_DIR / "macros").glob("*.sql"))
    return _ENVIRONMENT.from_string("".join(path.read_text() for path in files))


class ModelRunner:
    """Builds each model when it is first asked for, in the session's database `work`.

    To a Python model, it is the argument `dbt`.
    """

    def __init__(
        self, session: DuckDBPyConnection, folder: Path, sources: Mapping[str, Path] = SOURCES
    ) -> None:
        self.session = session
        self._folder = folder
        self._sources = sources
        self._built: set[str] = set()

    def given(self, **models: Any) -> None:
        """Each is a query, or rows that DuckDB can read."""
        for name, rows in models.items():
            if isinstance(rows, str):
                self.session.execute(f"create view work.main.{name} as {rows}")
            else:
                self.session.register("given", rows)
                self.session.execute(f"create table work.main.{name} as from given")
                self.session.unregister("given")
            self._built.add(name)

    def config(self, **_: str) -> None:
        """A Python model's result shows how it is to be stored."""

    def ref(self, *names: str) -> DuckDBPyRelation:
        name = names[-1]
        if name not in self._built:
            if name == "shards":
                self.given(shards=new_shards(self.ref("devices"), self._folder))
            elif self._sources[name].suffix == ".py":
                self._run_python(name)
            else:
                self._run_sql(name)
            self._built.add(name)
        return self.session.sql(f"from work.main.{name}")

    def _run_python(self, name: str) -> None:
        path = self._sources[name]
        for parent in re.findall(r'dbt\.ref\("lossmart", "(\w+)"\)', path.read_text()):
            self.ref(parent)
        rows = runpy.run_path(str(path))["model"](self, self.session)
        if isinstance(rows, Shards):
            materialize(self.session, name, rows)
        else:
            self.given(**{name: rows})

    def _run_sql(self, name: str) -> None:
        sql, parents, kind = compiled(self._sources[name])
        for parent in parents:
            self.ref(parent)
        if kind == "sharded":
            materialize(self.session, name, sql)
        else:
            stored_as = "table" if kind == "table" else "view"
            self.session.execute(f"create {stored_as} work.main.{name} as {sql}")
