"""The materialization `sharded`: a model runs once a shard, and becomes a view of the parts.

A shard's SQL sees its own part of each sharded parent, and the whole of any other.
"""

import re
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from threading import Lock

import duckdb
import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.memory import SHARD_SHARE, limit_memory
from lossmart.numerics.shards import Shards, Step, ThisProcess, made
from lossmart.warehouse.sharding.fleet import shards_in
from lossmart.warehouse.sharding.parts import Shard, literal, scan

# How dbt writes a ref.
_RELATION = re.compile(r'"\w+"\."\w+"\."(\w+)"')
_WORK = "work.main"

# dbt runs several models at once, and the memory is for one shard.
_ONE_AT_A_TIME = Lock()


@dataclass(frozen=True)
class _Query:
    model: str
    sql: str
    sharded_parents: list[str]
    whole_parents: list[str]
    memory_limit: str | None
    threads: int | None


def materialize(
    session: DuckDBPyConnection, model: str, body: str | Shards[pa.Table | pa.RecordBatchReader]
) -> None:
    """`body` is a SQL model's compiled text, or what a Python model returned."""
    shards = shards_in(session.sql(f"from {_WORK}.shards"))
    folder = shards.items[0].folder
    shutil.rmtree(folder / model, ignore_errors=True)
    (folder / model).mkdir()
    is_here = isinstance(shards.workers, ThisProcess)
    with _ONE_AT_A_TIME if is_here else nullcontext():
        if isinstance(body, Shards):
            shards.map(partial(_write, model, body.steps))
        else:
            parents = {found[1]: found[0] for found in _RELATION.finditer(body)}
            sharded = [name for name in parents if (folder / name).is_dir()]
            if sharded:
                whole = {name: full for name, full in parents.items() if name not in sharded}
                _export(session, whole, folder / model)
                ((limit, threads),) = session.sql(
                    f"select memory_limit, threads from {_WORK}.settings"
                ).fetchall()
                sql = _RELATION.sub(r'memory.main."\1"', body)
                # A worker runs a shard on each of its own threads.
                query = _Query(model, sql, sharded, list(whole), limit, threads if is_here else 1)
                shards.map(partial(_run, query))
            else:
                _split(session, model, body, shards.items[0])
    parts = scan(folder / model, "*/*.parquet")
    session.execute(f'create or replace view {_WORK}."{model}" as {parts}')


def _write(model: str, steps: tuple[Step, ...], shard: Shard) -> None:
    shard.write(model, made(steps, shard))


def _export(session: DuckDBPyConnection, relations: Mapping[str, str], folder: Path) -> None:
    for name, relation in relations.items():
        session.execute(f"copy {relation} to {literal(folder / name)} (format parquet)")


def _split(session: DuckDBPyConnection, model: str, sql: str, first: Shard) -> None:
    """A model without a sharded parent runs once, and its column `shard` says where a row goes."""
    session.execute(
        f"copy ({sql}\n) to {literal(first.folder / model)} (format parquet, partition_by shard)"
    )
    if not first.place_of(model).exists():
        first.write(model, session.sql(f"select * exclude (shard) from ({sql}\n)").to_arrow_table())


def _run(query: _Query, shard: Shard) -> None:
    own = shard.folder / query.model
    with (
        tempfile.TemporaryDirectory(dir=shard.folder) as spill,
        duckdb.connect(
            config={"temp_directory": spill, "autoinstall_known_extensions": False}
        ) as session,
        shard.draft_of(query.model) as draft,
    ):
        limit_memory(session, query.memory_limit, SHARD_SHARE)
        if query.threads:
            session.execute(f"set threads = {query.threads}")
        for name in query.sharded_parents:
            session.execute(f'create view "{name}" as {scan(shard.place_of(name), "*.parquet")}')
        for name in query.whole_parents:
            session.execute(f'create table "{name}" as {scan(own, name)}')
        session.execute(f"copy ({query.sql}\n) to {literal(draft)} (format parquet)")
