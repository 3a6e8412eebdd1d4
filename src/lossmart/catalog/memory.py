"""How the setting `memory_limit` is shared out."""

from typing import TYPE_CHECKING

import pydantic

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

# The rest is for Python, dbt and the kernels' arrays, which no limit reaches.
DATABASE_SHARE, SHARD_SHARE = 0.35, 0.2

_SIZE = pydantic.TypeAdapter(pydantic.ByteSize)


def bytes_in(size: str) -> int:
    return int(_SIZE.validate_python(size))


def limit_memory(session: "DuckDBPyConnection", limit: str | None, share: float) -> None:
    """DuckDB spills to disk what does not fit."""
    if limit:
        session.execute(f"set memory_limit = '{int(share * bytes_in(limit))}B'")
