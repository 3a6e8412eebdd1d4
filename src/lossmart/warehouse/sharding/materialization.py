"""The sharded materialization: a model runs once a shard, and becomes a view of the results.

A shard's SQL is the model's own. It runs in a database in which each sharded parent has only that
shard's rows, and any other parent is whole. The shards are files, unless `in_memory` holds them.
"""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from threading import Lock

import duckdb
import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.memory import SHARD_SHARE, limit_memory
from lossmart.numerics.progress import Progress
from lossmart.numerics.shards import Shards, Step, made
from lossmart.warehouse.database import literal
from lossmart.warehouse.manifest import Node
from lossmart.warehouse.sharding import in_memory
from lossmart.warehouse.sharding.files import Shard, scan
from lossmart.warehouse.sharding.fleet import shards_in

# Several models run at once, and the memory is for one shard.
_ONE_AT_A_TIME = Lock()


@dataclass(frozen=True)
class _Query:
    node: Node
    sharded_parents: list[Node]
    whole_parents: list[Node]
    memory_limit: str | None
    threads: int | None


def store_sharded_rows(
    session: DuckDBPyConnection, node: Node, rows: Shards[pa.Table | pa.RecordBatchReader]
) -> None:
    """Store what a Python model returned."""
    if held := in_memory.shards_in_memory(session.sql(f"from {node.beside('shards')}")):
        with Progress(len(held)) as progress:
            for shard in held:
                shard.hold(session, node.name, made(rows.steps, shard))
                progress.advance()
        in_memory.unite(session, node, held)
        return
    with _replacing(session, node) as shards:
        shards.map(partial(_write, node.name, rows.steps))


def store_sharded_sql(session: DuckDBPyConnection, node: Node, parents: Sequence[Node]) -> None:
    """Run a SQL model's compiled query for each shard."""
    if held := in_memory.shards_in_memory(session.sql(f"from {node.beside('shards')}")):
        in_memory.hold_sql(session, node, parents, held)
        in_memory.unite(session, node, held)
        return
    with _replacing(session, node) as shards:
        folder = shards.items[0].folder
        sharded = [parent for parent in parents if (folder / parent.name).is_dir()]
        if not sharded:
            _split(session, node, shards.items[0])
            return
        whole = [parent for parent in parents if parent not in sharded]
        for parent in whole:
            copy = literal(folder / node.name / parent.name)
            session.execute(f"copy {parent.relation} to {copy} (format parquet)")
        settings = session.sql(f"select memory_limit, threads from {node.beside('settings')}")
        ((limit, threads),) = settings.fetchall()
        shards.map(partial(_run, _Query(node, sharded, whole, limit, threads)))


@contextmanager
def _replacing(session: DuckDBPyConnection, node: Node) -> Iterator[Shards[Shard]]:
    shards = shards_in(session.sql(f"from {node.beside('shards')}"))
    folder = shards.items[0].folder / node.name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    with _ONE_AT_A_TIME:
        yield shards
    session.execute(f"create or replace view {node.relation} as {scan(folder, '*/*.parquet')}")


def _write(model: str, steps: tuple[Step, ...], shard: Shard) -> None:
    shard.write(model, made(steps, shard))


def _split(session: DuckDBPyConnection, node: Node, first: Shard) -> None:
    """Run a model that has no sharded parent once. Its column `shard` says where a row goes."""
    folder = literal(first.folder / node.name)
    session.execute(f"copy ({node.sql}\n) to {folder} (format parquet, partition_by shard)")
    if not first.place_of(node.name).exists():
        empty = session.sql(f"select * exclude (shard) from ({node.sql}\n) limit 0")
        first.write(node.name, empty.to_arrow_table())


def _run(query: _Query, shard: Shard) -> None:
    node = query.node
    with (
        tempfile.TemporaryDirectory(dir=shard.folder) as spill,
        duckdb.connect(
            config={"temp_directory": spill, "autoinstall_known_extensions": False}
        ) as session,
        shard.draft_of(node.name) as draft,
    ):
        limit_memory(session, query.memory_limit, SHARD_SHARE)
        if query.threads:
            session.execute(f"set threads = {query.threads}")
        for parent in (*query.sharded_parents, *query.whole_parents):
            session.execute(f"""
                attach if not exists ':memory:' as "{parent.database}";
                create schema if not exists "{parent.database}"."{parent.schema}"
            """)
        for parent in query.sharded_parents:
            rows = scan(shard.place_of(parent.name), "*.parquet")
            session.execute(f"create or replace view {parent.relation} as {rows}")
        for parent in query.whole_parents:
            rows = scan(shard.folder / node.name, parent.name)
            session.execute(f"create or replace table {parent.relation} as {rows}")
        session.execute(f"copy ({node.sql}\n) to {literal(draft)} (format parquet)")
