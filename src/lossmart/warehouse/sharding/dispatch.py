"""Have a cluster run the sharded models. This machine fetches a model's rows only to read them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from lossmart.numerics.shards import Shards
from lossmart.warehouse.database import literal
from lossmart.warehouse.manifest import SHARDED, Node
from lossmart.warehouse.sharding import tasks
from lossmart.warehouse.sharding.store import Store, own_folder
from lossmart.warehouse.sharding.tasks import Query, Stored, StoredShard

if TYPE_CHECKING:
    from lossmart.warehouse.sharding.cluster import Cluster

READINGS = "input_telematics"
_FETCHED_AT_ONCE = 8


class Dispatch:
    """One run on a cluster. It knows where in the store each model's rows are.

    Until it is fetched, a sharded model is an empty view on this machine. If the workers read the
    readings, their table here holds only the rows that the audit lists.
    """

    def __init__(self, cluster: "Cluster", store: Store, folder: Path, is_lazy: bool) -> None:
        self.cluster = cluster
        self.store = store
        #: For what is fetched.
        self.folder = folder / "fetched"
        #: The parts of the readings, each of whole devices, if the workers hold them.
        self.parts: list[StoredShard] = []
        self._is_lazy = is_lazy
        self._views_of_readings: dict[str, tuple[Node, Sequence[Node]]] = {}
        self._keys: dict[str, dict[int, list[str]]] = {}
        self._fetched: set[str] = set()
        self._sent: set[str] = set()
        self._locks: defaultdict[str, Lock] = defaultdict(Lock)
        self.folder.mkdir(exist_ok=True)

    def shards(self, listed: DuckDBPyRelation) -> Shards[StoredShard]:
        """Return the shards of the model `shards`, with the models that they have so far."""
        numbers = [number for (number,) in listed.select("shard").order("shard").fetchall()]
        models = dict(self._keys)
        items = [
            StoredShard(self.store, number, {name: keys[number] for name, keys in models.items()})
            for number in numbers
        ]
        return Shards(items, self.cluster)

    def holds(self, node: Node) -> bool:
        """Return whether a model's rows are in the store."""
        return node.name in self._keys

    def store_rows(self, session: DuckDBPyConnection, node: Node, rows: Shards[Any]) -> None:
        """Store what a sharded Python model returned."""
        step = partial(tasks.store_rows, node.name, rows.steps)
        self._note(session, node, self.cluster.results(step, rows.items))

    def store_sql(self, session: DuckDBPyConnection, node: Node, parents: Sequence[Node]) -> bool:
        """Run a model on the workers. If it is one for this machine, fetch its parents instead."""
        meta = node.config.get("meta", {})
        if (switch := meta.get("needs_shards_if")) and not _setting(session, parents, switch):
            return False
        takes_readings = any(map(self._is_in_parts, parents))
        if takes_readings and node.materialized == "view":
            self._views_of_readings[node.name] = node, parents
            return False
        if takes_readings and meta.get("by_device"):
            self._gather(session, node, self._query(session, node, parents))
        elif node.materialized != SHARDED:
            self.fetch(session, parents)
            return False
        elif takes_readings:
            step = partial(tasks.split_query, self._query(session, node, parents))
            self._note(session, node, self.cluster.results(step, self.parts))
        elif any(map(self.holds, parents)):
            step = partial(tasks.store_query, self._query(session, node, parents))
            self._note(session, node, self.shards(_listed(session, node)).map(step))
        else:
            with own_folder() as folder:
                whole = StoredShard(self.store, 0, {})
                stored = tasks.split(session, node.name, node.sql, folder, whole)
            self._note(session, node, [stored])
        return True

    def fetch(self, session: DuckDBPyConnection, models: Iterable[Node]) -> None:
        """Give this machine the rows of those models that are sharded. They stay on disk."""
        for node in filter(self.holds, models):
            with self._locks[node.name]:
                if node.name not in self._fetched:
                    keys = [key for own in self._keys[node.name].values() for key in own]
                    session.execute(f"create or replace view {node.relation} as {self.scan(keys)}")
                    self._fetched.add(node.name)

    def scan(self, keys: Sequence[str]) -> str:
        """Fetch some Parquet files, and return SQL that reads them."""
        with ThreadPoolExecutor(_FETCHED_AT_ONCE) as pool:
            return tasks.scan(list(pool.map(partial(self.store.fetch, folder=self.folder), keys)))

    def _is_in_parts(self, node: Node) -> bool:
        return bool(self.parts) and node.name in (READINGS, *self._views_of_readings)

    def _query(self, session: DuckDBPyConnection, node: Node, parents: Sequence[Node]) -> Query:
        sharded, whole, views = {}, {}, {}

        def add(parent: Node) -> None:
            if parent.name in self._views_of_readings:
                for earlier in self._views_of_readings[parent.name][1]:
                    add(earlier)
                views[parent.relation] = parent.sql
            elif self.holds(parent) or self._is_in_parts(parent):
                sharded[parent.relation] = parent.name
            else:
                whole[parent.relation] = self._sent_whole(session, parent)

        for parent in parents:
            add(parent)
        limit = _setting(session, parents, "memory_limit")
        return Query(
            model=node.name,
            sql=node.sql,
            sharded=sharded,
            whole=whole,
            views=views,
            memory_limit=limit,
        )

    def _sent_whole(self, session: DuckDBPyConnection, node: Node) -> str:
        key = f"whole/{node.name}.parquet"
        with self._locks[key], own_folder() as folder:
            if key not in self._sent:
                session.execute(f"copy {node.relation} to {literal(folder / 'rows.parquet')}")
                self._sent.add(self.store.put(folder / "rows.parquet", key))
        return key

    def _gather(self, session: DuckDBPyConnection, node: Node, query: Query) -> None:
        found = self.cluster.results(partial(tasks.store_query, query), self.parts)
        rows = self.scan([key for stored in found for key in stored.keys.values()])
        session.execute(f"create or replace table {node.relation} as {rows} order by all")

    def _note(self, session: DuckDBPyConnection, node: Node, found: Sequence[Stored]) -> None:
        empty = self.folder / f"{node.name}.parquet"
        with pa.OSFile(str(empty), "wb") as file:
            pyarrow.parquet.write_table(found[0].schema.empty_table(), file)
        session.execute(f"create or replace view {node.relation} as {tasks.scan([empty])}")
        numbers = _listed(session, node).select("shard").order("shard").fetchall()
        keys: dict[int, list[str]] = {number: [] for (number,) in numbers}
        for stored in found:
            for number, key in stored.keys.items():
                keys[number].append(key)
        for number, own in keys.items():
            if not own:
                own.append(self.store.put(empty, f"{node.name}/{number}.parquet"))
        self._keys[node.name] = keys
        if not self._is_lazy:
            self.fetch(session, [node])


class Unfetched:
    """A sharded parent of a Python model. Any use but `tables_by_shard` first fetches its rows."""

    def __init__(self, dispatch: Dispatch, session: DuckDBPyConnection, node: Node) -> None:
        self._fetch = partial(dispatch.fetch, session, [node])
        self._relation = session.sql(f"select * from {node.relation}")
        self.columns = self._relation.columns
        self.sql_query = self._relation.sql_query

    def __len__(self) -> int:
        self._fetch()
        return len(self._relation)

    def __getattr__(self, name: str) -> Any:
        self._fetch()
        return getattr(self._relation, name)


def _listed(session: DuckDBPyConnection, node: Node) -> DuckDBPyRelation:
    return session.sql(f"from {node.beside('shards')}")


def _setting(session: DuckDBPyConnection, parents: Sequence[Node], name: str) -> Any:
    working = next(parent for parent in parents if not parent.is_public)
    return session.sql(f"select {name} from {working.beside('settings')}").fetchall()[0][0]
