"""Dataclasses and pydantic models as Arrow tables, typed by their annotations."""

import dataclasses
import functools
import math
import types
import typing
from collections.abc import Iterable
from typing import Any, TypeVar

import pyarrow as pa

_Record = TypeVar("_Record")

_PLAIN_TYPES = {str: pa.string(), int: pa.int64(), float: pa.float64(), bool: pa.bool_()}


def to_arrow(kind: type[_Record], records: Iterable[_Record]) -> pa.Table:
    """Tabulate records. Nested records become structs, tuples lists, and NaN becomes NULL."""
    schema = pa.schema(list(_arrow_type(kind)))
    return pa.Table.from_pylist([_plain(record) for record in records], schema=schema)


def _arrow_type(annotation: Any) -> pa.DataType:
    origin = typing.get_origin(annotation)
    if origin in (types.UnionType, typing.Union):
        (present,) = set(typing.get_args(annotation)) - {types.NoneType}
        return _arrow_type(present)
    if origin is tuple:
        return pa.list_(_arrow_type(typing.get_args(annotation)[0]))
    if origin is typing.Literal:
        return pa.string()
    if annotation in _PLAIN_TYPES:
        return _PLAIN_TYPES[annotation]
    hints = typing.get_type_hints(annotation)
    return pa.struct([(name, _arrow_type(hints[name])) for name in _stored(annotation)])


@functools.cache
def _stored(kind: Any) -> list[str]:
    if not dataclasses.is_dataclass(kind):
        return list(kind.model_fields)
    # A field that is too bulky to print is too bulky to store.
    return [field.name for field in dataclasses.fields(kind) if field.repr]


def _plain(value: object) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if value is None or isinstance(value, int | str):
        return value
    kind: type = type(value)
    return {name: _plain(getattr(value, name)) for name in _stored(kind)}
