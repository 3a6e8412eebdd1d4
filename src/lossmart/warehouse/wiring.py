"""What the dbt Python models share: the type of their argument, the settings and the reader."""

from collections.abc import Callable
from pathlib import Path
from threading import Lock
from typing import Any, Protocol

import pyarrow as pa
import pydantic
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from lossmart.catalog.inputs import INPUTS
from lossmart.catalog.settings import Settings
from lossmart.demo.files import DEMO_INPUTS, write_demo_inputs
from lossmart.errors import LossmartError
from lossmart.intake.faults import LoadedInput
from lossmart.intake.inspection import inspect_input
from lossmart.intake.layout import FileLayout
from lossmart.intake.rows import load_rows
from lossmart.numerics.arrays import Columns
from lossmart.numerics.records import to_arrow

_DEMO_FOLDER = Path("target", "demo_inputs")

# A connection serves one thread at a time.
_FETCHING = Lock()


class Dbt(Protocol):
    def ref(self, package: str, name: str) -> DuckDBPyRelation: ...

    def config(self, **given: str) -> None: ...


def settings_from(relation: DuckDBPyRelation) -> Any:
    """Return the `settings` model's one row, which is an instance of every analysis's class."""
    return Settings.model_validate(relation.to_arrow_table().to_pylist()[0])


def rows_by(column: str, relation: DuckDBPyRelation) -> Callable[[int], Columns]:
    """Fetches the rows with one value of the column, for a table too large to hold at once."""

    def fetch(value: int) -> Columns:
        with _FETCHING:
            rows = relation.filter(f"{column} = {value:d}").to_arrow_table()
        return {name: rows[name].to_numpy() for name in rows.column_names if name != column}

    return fetch


def input_files(name: str, settings: Settings) -> pa.Table:
    """One row a file of the input, which says how to read it."""
    if settings.input_dir is None:
        if DEMO_INPUTS[name].repeats_a_seed:
            return to_arrow(FileLayout, [])
        write_demo_inputs(_DEMO_FOLDER, [name])
    folder = Path(settings.input_dir or _DEMO_FOLDER)
    return to_arrow(FileLayout, inspect_input(INPUTS[name], folder))


def input_rows(
    name: str,
    files: DuckDBPyRelation,
    settings: Settings,
    session: DuckDBPyConnection,
    schema: str = "temp",
) -> DuckDBPyRelation:
    """Every row of those files, typed, with its place and its status."""
    records = files.order("file").to_arrow_table().to_pylist()
    layouts = pydantic.TypeAdapter(list[FileLayout]).validate_python(records)
    table = load_rows(session, INPUTS[name], layouts, schema)
    loaded = LoadedInput(session, table, INPUTS[name], layouts)
    if faults := loaded.faults(settings.max_rejected_share):
        raise LossmartError("\n".join(faults))
    return session.sql(f"from {table}")
