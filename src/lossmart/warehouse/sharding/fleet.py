"""The shards of a build, as Python models take them."""

import shutil
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa
from duckdb import DuckDBPyRelation

from lossmart.numerics.shards import Shards
from lossmart.warehouse.sharding.files import Shard
from lossmart.warehouse.sharding.in_memory import shards_in_memory
from lossmart.warehouse.sharding.joining import current_dispatch

#: Of a sharded model: its relation alone, or with the columns that are needed.
Wanted = DuckDBPyRelation | tuple[DuckDBPyRelation, list[str]]


def new_shards(devices: DuckDBPyRelation, folder: Path) -> pa.Table:
    """The model `shards`, in an emptied folder. A fleet without devices has one empty shard."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    numbers = [n for (n,) in devices.select("shard").distinct().order("shard").fetchall()] or [0]
    return pa.table({"shard": numbers, "folder": [str(folder.absolute())] * len(numbers)})


def has_cluster() -> bool:
    return current_dispatch() is not None


def shards_in(listed: DuckDBPyRelation) -> Shards[Any]:
    if dispatch := current_dispatch():
        return dispatch.shards(listed)
    if held := shards_in_memory(listed):
        return Shards(held)
    rows = listed.select("folder, shard").order("shard").fetchall()
    return Shards([Shard(Path(folder), number) for folder, number in rows])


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
