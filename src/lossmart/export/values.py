"""The one conversion of a value to text, for CSV, JSON, workbooks and a query's table.

It is SQL, so that DuckDB converts the rows. Each format adds only its own quoting.
"""

from typing import Literal

from duckdb.sqltypes import DuckDBPyType

Kind = Literal["integer", "fraction", "boolean", "date", "timestamp", "text"]

_KINDS: dict[str, Kind] = {
    "float": "fraction",
    "double": "fraction",
    "decimal": "fraction",
    "boolean": "boolean",
    "date": "date",
    "timestamp": "timestamp",
}


def kind_of(data_type: DuckDBPyType) -> Kind:
    """Sort one of DuckDB's types into the kinds that the formats tell apart."""
    if data_type.id.endswith("int") or data_type.id in ("integer", "uinteger", "bignum"):
        return "integer"
    return _KINDS.get(data_type.id, "text")


def is_number(data_type: DuckDBPyType) -> bool:
    """Tell whether a type holds numbers."""
    return kind_of(data_type) in ("integer", "fraction")


def text_sql(value: str, data_type: DuckDBPyType) -> str:
    """Return SQL for a value as text. A number gets the fewest digits that read back exactly."""
    text = f"cast({value} as varchar)"
    if data_type.id == "decimal":
        # A decimal with no room for a whole part is cast to ".5".
        return rf"regexp_replace({text}, '^(-?)\.', '\10.')"
    return text
