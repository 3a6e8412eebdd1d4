"""What a worker does for one shard of a model: fetch its parents, run it, and store its rows."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet
from duckdb import DuckDBPyConnection

from lossmart.catalog.memory import SHARD_SHARE, limit_memory
from lossmart.numerics.shards import Step, made
from lossmart.warehouse.database import literal
from lossmart.warehouse.sharding.store import Store, own_folder

_ROWS_AT_ONCE = 1 << 17


@dataclass(frozen=True)
class Stored:
    """The files that a task wrote of a model, by the number of their shard."""

    keys: dict[int, str]
    schema: pa.Schema


@dataclass(frozen=True)
class StoredShard:
    """A shard of devices, or a part of the readings, with the keys of each model's files."""

    store: Store
    number: int
    keys: Mapping[str, Sequence[str]]

    def read(self, model: str, columns: Sequence[str] | None) -> pa.Table:
        """In the order in which the model gave its rows."""
        with own_folder() as folder:
            return pa.concat_tables(_read(path, columns) for path in self.fetch(model, folder))

    def fetch(self, model: str, folder: Path) -> list[Path]:
        return [self.store.fetch(key, folder) for key in self.keys[model]]


@dataclass(frozen=True, kw_only=True)
class Query:
    """A model's SQL and its parents, each under its full name."""

    model: str
    sql: str
    #: The model of each parent of which a shard has its own rows.
    sharded: Mapping[str, str]
    #: The key of each parent that is needed whole.
    whole: Mapping[str, str]
    #: The SQL of each view that lies between those and the model, parents first.
    views: Mapping[str, str]
    memory_limit: str | None


def store_rows(model: str, steps: tuple[Step, ...], shard: StoredShard) -> Stored:
    """Store what a Python model makes of a shard."""
    rows = made(steps, shard)
    with own_folder() as folder:
        with (
            pa.OSFile(str(folder / "rows"), "wb") as file,
            pyarrow.parquet.ParquetWriter(file, rows.schema) as writer,
        ):
            for batch in rows.to_batches(_ROWS_AT_ONCE) if isinstance(rows, pa.Table) else rows:
                writer.write_batch(batch)
        return _stored(folder / "rows", model, shard)


def store_query(query: Query, shard: StoredShard) -> Stored:
    """Store what a SQL model makes of a shard."""
    with session_of(query, shard) as (session, folder):
        session.execute(f"copy ({query.sql}\n) to {literal(folder / 'rows')} (format parquet)")
        return _stored(folder / "rows", query.model, shard)


def split_query(query: Query, part: StoredShard) -> Stored:
    """Store what a SQL model makes of a part of the readings, as a piece of one shard or more."""
    with session_of(query, part) as (session, folder):
        return split(session, query.model, query.sql, folder, part)


def split(
    session: DuckDBPyConnection, model: str, sql: str, folder: Path, part: StoredShard
) -> Stored:
    """Run a query whose column `shard` says where a row goes."""
    pieces, empty = folder / "pieces", folder / "empty"
    session.execute(f"""
        copy ({sql}\n) to {literal(pieces)} (format parquet, partition_by shard);
        copy (select * exclude (shard) from ({sql}\n) limit 0) to {literal(empty)} (format parquet)
    """)
    keys = {}
    for place in pieces.glob("shard=*"):
        first, *others = sorted(place.iterdir())
        if others:  # DuckDB begins another file when it has too many open.
            session.execute(f"copy ({scan([first, *others])}) to {literal(place / 'all.parquet')}")
            first = place / "all.parquet"
        number = int(place.name.removeprefix("shard="))
        keys[number] = part.store.put(first, f"{model}/{number}-{part.number}.parquet")
    return Stored(keys, _schema_of(empty))


@contextmanager
def session_of(query: Query, shard: StoredShard) -> Iterator[tuple[DuckDBPyConnection, Path]]:
    """Yield a database that has the query's parents, and a folder for what it writes."""
    with own_session(query.memory_limit) as (session, folder):
        for relation in (*query.sharded, *query.whole, *query.views):
            database, schema, _ = relation.split(".")
            session.execute(f"""
                attach if not exists ':memory:' as {database};
                create schema if not exists {database}.{schema}
            """)
        for relation, model in query.sharded.items():
            session.execute(f"create view {relation} as {scan(shard.fetch(model, folder))}")
        for number, (relation, key) in enumerate(query.whole.items()):
            (path := folder / f"whole_{number}").write_bytes(_bytes_of(shard.store, key))
            session.execute(f"create table {relation} as {scan([path])}")
        for relation, sql in query.views.items():
            session.execute(f"create view {relation} as {sql}")
        yield session, folder


@contextmanager
def own_session(memory_limit: str | None) -> Iterator[tuple[DuckDBPyConnection, Path]]:
    """Yield an empty database and a folder. It has one thread, as each of a worker's has a task."""
    with own_folder() as folder:
        config = {"temp_directory": str(folder / "spill"), "autoinstall_known_extensions": False}
        with duckdb.connect(config={**config, "threads": 1}) as session:  # type: ignore[dict-item]
            limit_memory(session, memory_limit, SHARD_SHARE)
            yield session, folder


def scan(paths: Sequence[Path]) -> str:
    """Return SQL that reads these Parquet files in order."""
    listed = ", ".join(literal(path, is_pattern=True) for path in paths)
    return f"select * from read_parquet([{listed}], hive_partitioning = false)"


@lru_cache(16)
def _bytes_of(store: Store, key: str) -> bytes:
    """Most tasks need the settings. No run writes a key twice, or uses another's store."""
    with own_folder() as folder:
        return store.fetch(key, folder).read_bytes()


def _read(path: Path, columns: Sequence[str] | None) -> pa.Table:
    with pa.OSFile(str(path)) as file:
        return pyarrow.parquet.ParquetFile(file).read(columns, use_threads=False)


def _stored(path: Path, model: str, shard: StoredShard) -> Stored:
    key = shard.store.put(path, f"{model}/{shard.number}.parquet")
    return Stored({shard.number: key}, _schema_of(path))


def _schema_of(path: Path) -> pa.Schema:
    with pa.OSFile(str(path)) as file:
        return pyarrow.parquet.read_schema(file)
