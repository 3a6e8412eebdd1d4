"""The shards of a build, as Python models take them."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyRelation

from lossmart.errors import LossmartError
from lossmart.numerics.shards import Shards, ThisProcess, Workers
from lossmart.warehouse.sharding.files import Shard
from lossmart.warehouse.sharding.in_memory import shards_in_memory

# No setting: a lossmart.yml that came with someone's data must not send work anywhere.
_SCHEDULER_VARIABLE = "_LOSSMART_SCHEDULER"

#: Of a sharded model: its relation alone, or with the columns that are needed.
Wanted = DuckDBPyRelation | tuple[DuckDBPyRelation, list[str]]


@contextmanager
def on_cluster(address: str | None, folder: Path) -> Iterator[None]:
    """Within it, this process and its children send their shards to that scheduler, if any."""
    if address == "":
        raise LossmartError("--scheduler is empty. Give an address, such as tcp://HOST:8786.")
    os.environ.pop(_SCHEDULER_VARIABLE, None)
    if address:
        from lossmart.warehouse.sharding.cluster import cluster_at

        cluster_at(address).check(folder)
        os.environ[_SCHEDULER_VARIABLE] = address
    try:
        yield
    finally:
        os.environ.pop(_SCHEDULER_VARIABLE, None)


def new_shards(devices: DuckDBPyRelation, folder: Path) -> pa.Table:
    """The model `shards`, in an emptied folder. A fleet without devices has one empty shard."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    numbers = [n for (n,) in devices.select("shard").distinct().order("shard").fetchall()] or [0]
    return pa.table({"shard": numbers, "folder": [str(folder.absolute())] * len(numbers)})


def has_cluster() -> bool:
    return _SCHEDULER_VARIABLE in os.environ


def shards_in(listed: DuckDBPyRelation) -> Shards[Shard]:
    if held := shards_in_memory(listed):
        return Shards(held)
    rows = listed.select("folder, shard").order("shard").fetchall()
    return Shards([Shard(Path(folder), number) for folder, number in rows], _workers())


def tables_by_shard(listed: DuckDBPyRelation, *wanted: Wanted) -> Shards[list[pa.Table]]:
    """Return each shard's rows of some sharded models. `listed` is the model `shards`."""
    named = []
    for one in wanted:
        model, columns = one if isinstance(one, tuple) else (one, one.columns)
        # dbt gives a Python model a query that ends in the parent's name, and nothing else.
        named.append((model.sql_query().rpartition(".")[2].strip('"'), columns))
    return shards_in(listed).then(partial(_read, named))


def _read(named: list[tuple[str, list[str]]], shard: Shard) -> list[pa.Table]:
    return [shard.read(model, columns) for model, columns in named]


def _workers() -> Workers:
    if address := os.environ.get(_SCHEDULER_VARIABLE):
        from lossmart.warehouse.sharding.cluster import cluster_at

        return cluster_at(address)
    return ThisProcess()
