"""Pieces of SQL that the formats share."""

from duckdb.sqltypes import DuckDBPyType

INTEGERS = frozenset(
    f"{sign}{name}"
    for sign in ("", "u")
    for name in ("tinyint", "smallint", "integer", "bigint", "hugeint")
) | {"bignum"}
FRACTIONS = frozenset({"float", "double", "decimal"})


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def is_number(kind: DuckDBPyType) -> bool:
    return kind.id in INTEGERS or kind.id in FRACTIONS


def digits(value: str, kind: DuckDBPyType) -> str:
    """A number as the shortest text that reads back as that number."""
    text = f"cast({value} as varchar)"
    # A decimal with no room for a whole part is cast to ".5".
    return rf"regexp_replace({text}, '^(-?)\.', '\10.')" if kind.id == "decimal" else text
