"""Rows as strict JSON. DuckDB's own `to_json` writes a bare NaN, and rounds long decimals."""

import itertools
import json
from collections.abc import Iterable, Sequence
from typing import cast

from duckdb.sqltypes import DuckDBPyType

from lossmart.export.sql import digits, is_number, literal

_JSON_STRING = r'"(\\.|[^"\\])*"'


def row_sql(names: Sequence[str], kinds: Sequence[DuckDBPyType]) -> str:
    """An expression for a row's object. It takes columns by position, since names can repeat."""
    values = (_value(f"#{position}", kind, 0) for position, kind in enumerate(kinds, 1))
    return _object(names, values)


def _object(names: Sequence[str], values: Iterable[str]) -> str:
    members = (
        f"{literal(json.dumps(key, ensure_ascii=False) + ': ')}, {value}"
        for key, value in zip(_distinct(names), values, strict=True)
    )
    inside = ", ', ', ".join(members) or "''"
    return f"concat('{{', {inside}, '}}')"


def _distinct(names: Sequence[str]) -> list[str]:
    """A parser keeps only the last of two equal keys."""
    keys: list[str] = []
    for name in names:
        numbered = (f"{name}_{number}" for number in itertools.count(1))
        free = (key for key in numbered if key not in keys and key not in names)
        keys.append(next(free) if name in keys else name)
    return keys


def _value(value: str, kind: DuckDBPyType, depth: int) -> str:
    encoded = (
        _container(value, kind, depth + 1)
        if kind.id in ("list", "array", "map", "struct")
        else _scalar(value, kind)
    )
    return f"if({value} is null, 'null', {encoded})"


def _container(value: str, kind: DuckDBPyType, depth: int) -> str:
    names = [name for name, _ in kind.children]
    kinds = [cast(DuckDBPyType, child) for _, child in kind.children]
    if kind.id == "struct":
        fields = (
            _value(f"struct_extract_at({value}, {position})", child, depth)
            for position, child in enumerate(kinds, 1)
        )
        return _object(names, fields)
    item = f"lossmart_item_{depth}"
    if kind.id == "map":
        items, opening, closing = f"map_entries({value})", "{", "}"
        each = f"{_string(f'{item}.key')} || ': ' || {_value(f'{item}.value', kinds[1], depth)}"
    else:
        items, opening, closing = value, "[", "]"
        each = _value(item, kinds[0], depth)
    joined = f"list_aggregate(list_transform({items}, lambda {item}: {each}), 'string_agg', ', ')"
    return f"concat('{opening}', {joined}, '{closing}')"


def _scalar(value: str, kind: DuckDBPyType) -> str:
    text = f"cast({value} as varchar)"
    if kind.id in ("float", "double"):
        return (
            f"""case when isfinite({value}) then {text} when isnan({value}) then '"NaN"' """
            f"""when {value} > 0 then '"Infinity"' else '"-Infinity"' end"""
        )
    if is_number(kind):
        return digits(value, kind)
    if kind.id == "boolean":
        return text
    if kind.id.startswith("timestamp"):
        return _string(rf"regexp_replace({text}, '(\d) (\d)', '\1T\2')")
    if str(kind) == "JSON":
        # DuckDB's JSON allows NaN and trailing commas. Such a value goes out as a string.
        bare = f"regexp_replace({text}, {literal(_JSON_STRING)}, '0', 'g')"
        is_lax = f"regexp_matches({bare}, " + r"'(?i)nan|inf|,\s*[\]}]')"
        return f"if({is_lax}, {_string(value)}, {text})"
    return _string(value)


def _string(value: str) -> str:
    return f"cast(to_json(cast({value} as varchar)) as varchar)"
