"""Run the models of dbt's manifest, in its order. Builds, scoring and the tests all use this."""

import graphlib
import re
import runpy
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from lossmart.errors import LossmartError
from lossmart.intake.supply import InputFile
from lossmart.numerics.progress import reporting_to
from lossmart.warehouse import storage
from lossmart.warehouse.inputs import store_input
from lossmart.warehouse.manifest import INPUT, SHARDED, Node, Project
from lossmart.warehouse.request import Listener
from lossmart.warehouse.sharding.dispatch import Unfetched
from lossmart.warehouse.sharding.joining import current_dispatch
from lossmart.warehouse.sharding.materialization import store_sharded_rows, store_sharded_sql

# A model refuses its data with error('INPUT: ...').
_REFUSAL_IN_SQL = re.compile(r"Invalid Input Error: ([a-z_]+: .*)")


class Runner:
    """Builds each model once, in a session that has the databases `lossmart` and `work`."""

    def __init__(
        self,
        session: DuckDBPyConnection,
        project: Project,
        files: Mapping[str, Sequence[InputFile]] | None = None,
        listener: Listener | None = None,
    ) -> None:
        self.session = session
        self.project = project
        #: The models that exist, and are not run again.
        self.built: set[str] = set()
        self._files = files or {}
        self._listener = listener or Listener()
        self._dispatch = current_dispatch()

    def provide(self, name: str, rows: Any) -> None:
        """Let a query, or rows that DuckDB can read, stand in for a model."""
        node = self.project.models[name]
        self.create_schemas([node])
        if isinstance(rows, str):
            self.session.execute(f"create view {node.relation} as {rows}")
        else:
            storage.store_rows(self.session, node.relation, rows)
        self.built.add(name)

    def rows(self, name: str) -> DuckDBPyRelation:
        """Return a model's rows, after building what is missing. Errors pass as they are."""
        needed = self.project.upstream([name], stop_at=self.built)
        self.create_schemas(self.project.models[one] for one in needed)
        for one in self._sorter(needed).static_order():
            self._step(self.project.models[one])(self.session)
            self.built.add(one)
        self._fetch([name])
        return self.session.sql(f"from {self.project.models[name].relation}")

    def build(self, names: Iterable[str], threads: int, on_done: Callable[[str], None]) -> None:
        """Build these models and their parents side by side, with contracts and comments."""
        needed = self.project.upstream(names, stop_at=self.built)
        self.create_schemas(self.project.models[name] for name in needed)
        sorter = self._sorter(needed)
        sorter.prepare()
        pool = ThreadPoolExecutor(threads, thread_name_prefix="lossmart-model")
        running: dict[Future[None], tuple[str, DuckDBPyConnection]] = {}
        ready: list[str] = []
        try:
            while sorter.is_active():
                ready += sorter.get_ready()
                while ready and len(running) < threads:
                    node, cursor = self.project.models[ready.pop(0)], self.session.cursor()
                    future = pool.submit(_publishable, node, self._step(node), cursor)
                    running[future] = node.name, cursor
                # Windows does not interrupt a wait that has no end.
                for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                    name, cursor = running.pop(future)
                    cursor.close()
                    future.result()
                    self.built.add(name)
                    sorter.done(name)
                    on_done(name)
        except BaseException as error:
            for _, cursor in running.values():
                with suppress(duckdb.Error):
                    cursor.interrupt()
            # A fit cannot be interrupted, and whoever pressed Ctrl-C should not wait for it.
            pool.shutdown(wait=isinstance(error, Exception))
            raise
        pool.shutdown()

    def test(self, test: Node) -> None:
        """Run a data test, which fails if its query finds a row."""
        self._fetch(test.parents)
        ((failures,),) = self.session.sql(f"select count(*) from ({test.sql}\n)").fetchall()
        if failures:
            raise LossmartError(f"The results failed the check {test.name}, in {failures:,} rows.")

    def create_schemas(self, nodes: Iterable[Node]) -> None:
        """Make the schemas that these nodes are stored in."""
        for database, schema in {(node.database, node.schema) for node in nodes}:
            self.session.execute(f'create schema if not exists "{database}"."{schema}"')

    def _fetch(self, names: Iterable[str]) -> None:
        if self._dispatch:
            self._dispatch.fetch(self.session, [self.project.models[name] for name in names])

    def _sorter(self, names: Collection[str]) -> "graphlib.TopologicalSorter[str]":
        graph = {
            name: [parent for parent in self.project.models[name].parents if parent in names]
            for name in sorted(names)
        }
        return graphlib.TopologicalSorter(graph)

    def _step(self, node: Node) -> Callable[[DuckDBPyConnection], None]:
        # Loaded here, on one thread, since modules that are imported side by side can deadlock.
        model = runpy.run_path(str(node.path))["model"] if node.path.suffix == ".py" else None
        parents = {name: self.project.models[name] for name in node.parents}
        dispatch = self._dispatch

        @reporting_to(partial(self._listener.on_progress, node.name))
        def step(session: DuckDBPyConnection) -> None:
            if dispatch and model and node.materialized == SHARDED:
                dispatch.store_rows(session, node, model(_Dbt(session, parents), session))
            elif model and node.materialized == SHARDED:
                store_sharded_rows(session, node, model(_Dbt(session, parents), session))
            elif model:
                storage.store_rows(session, node.relation, model(_Dbt(session, parents), session))
            elif dispatch and dispatch.store_sql(session, node, list(parents.values())):
                return
            elif node.materialized == SHARDED:
                store_sharded_sql(session, node, list(parents.values()))
            elif node.materialized == INPUT:
                store_input(session, node, self._files.get(node.name.removeprefix("input_"), ()))
            elif node.materialized == "seed":
                storage.store_seed(session, node)
            else:
                storage.store_sql(session, node)

        # The step may run on another thread, and must know there which cluster it is on.
        context = copy_context()
        return lambda session: context.run(step, session)


class _Dbt:
    """The argument `dbt` of a Python model. As in dbt, it knows only the refs that were parsed."""

    def __init__(self, session: DuckDBPyConnection, parents: Mapping[str, Node]) -> None:
        self._session = session
        self._parents = parents

    def ref(self, package: str, name: str) -> DuckDBPyRelation | Unfetched:
        if (dispatch := current_dispatch()) and dispatch.holds(self._parents[name]):
            return Unfetched(dispatch, self._session, self._parents[name])
        return self._session.sql(f"select * from {self._parents[name].relation}")

    def config(self, **given: Any) -> None:
        """Do nothing, since dbt read the call when it parsed the model."""


def _publishable(
    node: Node, step: Callable[[DuckDBPyConnection], None], session: DuckDBPyConnection
) -> None:
    try:
        step(session)
        if node.is_public and node.columns:
            storage.enforce_contract(session, node)
            storage.add_comments(session, node)
    except (LossmartError, OSError):
        raise
    except Exception as error:
        if refusal := _REFUSAL_IN_SQL.search(str(error)):
            raise LossmartError(refusal[1]) from None
        cause = str(error) or type(error).__name__
        raise LossmartError(f"The step {node.name} failed: {cause}") from error
