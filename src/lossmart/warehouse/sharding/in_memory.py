"""Shards as Arrow tables in this process, for a fleet that fits there with room to spare.

The shards are the same as on disk, and so are the results. Each has a schema of its own, in which a
sharded model is a view of its Arrow table. Rows that would not fit after all go to a file.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from threading import Lock
from weakref import WeakValueDictionary

import pyarrow as pa
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from lossmart.catalog.memory import bytes_in
from lossmart.warehouse.manifest import Node
from lossmart.warehouse.sharding.files import Shard, scan

_DATABASE = "lossmart_shards"
# All the sharded models together, with the paper's 100 copies of each trip.
_BYTES_PER_READING = 400
_SHARE_OF_MEMORY = 0.3

# By shard and model. A view owns its table, which so goes when the session closes.
_TABLES: WeakValueDictionary[tuple[Shard, str], pa.Table] = WeakValueDictionary()
_LISTING = Lock()


@dataclass(frozen=True)
class ShardInMemory:
    files: Shard
    #: The bytes that all the shards together may take.
    room: int

    @property
    def schema(self) -> str:
        return f"{_DATABASE}.shard_{self.files.number}"

    def view_of(self, model: str) -> str:
        return f'{self.schema}."{model}"'

    def has(self, model: str) -> bool:
        return (self.files, model) in _TABLES or self.files.place_of(model).exists()

    def read(self, model: str, columns: Sequence[str]) -> pa.Table:
        """In the order in which the model gave its rows."""
        table = _TABLES.get((self.files, model))
        return self.files.read(model, columns) if table is None else table.select(columns)

    def hold(
        self, session: DuckDBPyConnection, model: str, rows: pa.Table | pa.RecordBatchReader
    ) -> None:
        """Keep this shard's rows of a model, and give SQL a view of them."""
        reader = rows.to_reader(1 << 17) if isinstance(rows, pa.Table) else rows
        batches, left = [], self.room - self._bytes_held()
        for batch in reader:
            batches.append(batch)
            left -= batch.nbytes
            if left < 0:
                whole = pa.RecordBatchReader.from_batches(rows.schema, chain(batches, reader))
                self.files.write(model, whole)
                stored = scan(self.files.place_of(model), "*.parquet")
                session.execute(f"create or replace view {self.view_of(model)} as {stored}")
                return
        table = pa.Table.from_batches(batches, rows.schema)
        with session.cursor() as cursor:
            cursor.execute(f"use {self.schema}")
            cursor.from_arrow(table).create_view(model)
        with _LISTING:
            _TABLES[self.files, model] = table

    def _bytes_held(self) -> int:
        with _LISTING:
            held = [rows for (one, _), rows in _TABLES.items() if one.folder == self.files.folder]
        return sum(rows.get_total_buffer_size() for rows in held)


def with_room(
    session: DuckDBPyConnection, shards: pa.Table, readings: int, may_hold: bool
) -> pa.Table:
    """Add to the model `shards` the bytes that they may take in memory, which are 0 for files."""
    # DuckDB's own limit follows the machine's memory, or the container's.
    ((limit,),) = session.sql("select current_setting('memory_limit')").fetchall()
    room = int(_SHARE_OF_MEMORY * bytes_in(limit)) if may_hold else 0
    if readings * _BYTES_PER_READING >= room:
        room = 0
    else:
        session.execute(f"detach database if exists {_DATABASE}; attach ':memory:' as {_DATABASE}")
        for number in shards["shard"].to_pylist():
            session.execute(f"create schema {_DATABASE}.shard_{number}")
    return shards.append_column("room_bytes", pa.array([room] * len(shards)))


def shards_in_memory(listed: DuckDBPyRelation) -> list[ShardInMemory]:
    """Return the shards of the model `shards`, or none if they are files."""
    rows = sorted(listed.select("shard, folder, room_bytes").fetchall())
    return [ShardInMemory(Shard(Path(folder), n), room) for n, folder, room in rows if room]


def hold_sql(
    session: DuckDBPyConnection, node: Node, parents: Sequence[Node], shards: list[ShardInMemory]
) -> None:
    """Run a SQL model's query for each shard, with that shard's views as its sharded parents."""
    sharded = [parent for parent in parents if shards[0].has(parent.name)]
    if not sharded:
        # It runs once, and its column `shard` says where a row goes.
        rows = session.sql(node.sql).to_arrow_table()
        for shard in shards:
            own = pa.Table.from_batches(_batches_of(rows, shard.files.number), rows.schema)
            shard.hold(session, node.name, own.drop_columns("shard"))
        return
    for shard in shards:
        query = node.sql
        for parent in sharded:
            query = query.replace(parent.relation, shard.view_of(parent.name))
        shard.hold(session, node.name, session.sql(query).to_arrow_table())


def unite(session: DuckDBPyConnection, node: Node, shards: list[ShardInMemory]) -> None:
    """Make the model a view of its shards, in their order."""
    union = " union all ".join(f"from {shard.view_of(node.name)}" for shard in shards)
    session.execute(f"create or replace view {node.relation} as {union}")


def _batches_of(rows: pa.Table, number: int) -> Iterator[pa.RecordBatch]:
    """Pick one shard's rows. A batch that is all its own is not copied."""
    for batch in rows.to_batches():
        is_own = batch["shard"].to_numpy() == number
        if is_own.all():
            yield batch
        elif is_own.any():
            yield batch.filter(is_own)
