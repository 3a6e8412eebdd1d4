"""Rows as strict JSON. DuckDB's own `to_json` writes a bare NaN, and rounds long decimals."""

import json
from collections.abc import Iterable, Sequence
from typing import cast

from duckdb.sqltypes import DuckDBPyType

from lossmart.export.values import is_number, text_sql
from lossmart.warehouse.database import literal

_JSON_STRING = r'"(\\.|[^"\\])*"'


def row_sql(names: Sequence[str], data_types: Sequence[DuckDBPyType]) -> str:
    """Return SQL for a row's object. It takes columns by position, since names can repeat."""
    values = (
        _value(f"#{position}", data_type, 0) for position, data_type in enumerate(data_types, 1)
    )
    return _object(names, values)


def _object(names: Sequence[str], values: Iterable[str]) -> str:
    members = (
        f"{literal(json.dumps(key, ensure_ascii=False) + ': ')}, {value}"
        for key, value in zip(_distinct(names), values, strict=True)
    )
    inside = ", ', ', ".join(members) or "''"
    return f"concat('{{', {inside}, '}}')"


def _distinct(names: Sequence[str]) -> list[str]:
    """Number the names that repeat, since a parser keeps only the last of two equal keys."""
    keys: list[str] = []
    for name in names:
        key, number = name, 0
        while key in keys or (number > 0 and key in names):
            number += 1
            key = f"{name}_{number}"
        keys.append(key)
    return keys


def _value(value: str, data_type: DuckDBPyType, depth: int) -> str:
    encoded = (
        _container(value, data_type, depth + 1)
        if data_type.id in ("list", "array", "map", "struct")
        else _scalar(value, data_type)
    )
    return f"if({value} is null, 'null', {encoded})"


def _container(value: str, data_type: DuckDBPyType, depth: int) -> str:
    names = [name for name, _ in data_type.children]
    data_types = [cast(DuckDBPyType, child) for _, child in data_type.children]
    if data_type.id == "struct":
        fields = (
            _value(f"struct_extract_at({value}, {position})", child, depth)
            for position, child in enumerate(data_types, 1)
        )
        return _object(names, fields)
    item = f"lossmart_item_{depth}"
    if data_type.id == "map":
        items, opening, closing = f"map_entries({value})", "{", "}"
        each = (
            f"{_string(f'{item}.key')} || ': ' || {_value(f'{item}.value', data_types[1], depth)}"
        )
    else:
        items, opening, closing = value, "[", "]"
        each = _value(item, data_types[0], depth)
    joined = f"list_aggregate(list_transform({items}, lambda {item}: {each}), 'string_agg', ', ')"
    return f"concat('{opening}', {joined}, '{closing}')"


def _scalar(value: str, data_type: DuckDBPyType) -> str:
    text = text_sql(value, data_type)
    if data_type.id in ("float", "double"):
        return (
            f"""case when isfinite({value}) then {text} when isnan({value}) then '"NaN"' """
            f"""when {value} > 0 then '"Infinity"' else '"-Infinity"' end"""
        )
    if is_number(data_type) or data_type.id == "boolean":
        return text
    if data_type.id.startswith("timestamp"):
        return _string(rf"regexp_replace({text}, '(\d) (\d)', '\1T\2')")
    if str(data_type) == "JSON":
        # DuckDB's JSON allows NaN and trailing commas. Such a value goes out as a string.
        bare = f"regexp_replace({text}, {literal(_JSON_STRING)}, '0', 'g')"
        is_not_strict = f"regexp_matches({bare}, " + r"'(?i)nan|inf|,\s*[\]}]')"
        return f"if({is_not_strict}, {_string(value)}, {text})"
    return _string(value)


def _string(value: str) -> str:
    return f"cast(to_json(cast({value} as varchar)) as varchar)"
