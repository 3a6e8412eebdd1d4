"""Copy a table or a query's result from DuckDB, SQLite or Postgres into a Parquet file.

Every connection is read-only. SQLite and Postgres give all cells as text, because their drivers'
own conversions are not safe: the first takes a column's type from its first rows, and the second
gives an amount of type `money` in cents. The reader then converts the text as it would a CSV's.
"""

import importlib
import os
import re
from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any
from urllib.parse import quote

import duckdb
import pyarrow as pa

from lossmart.errors import LossmartError
from lossmart.intake.config import TABLE_NAME_PART, InputConfig
from lossmart.intake.connections import (
    expand_variables,
    is_postgres_url,
    is_url,
    without_passwords,
)
from lossmart.intake.tables import BATCH_ROWS, arrow_batches, write_parquet

_Batches = Generator[pa.Table, None, None]

_CONNECT_SECONDS = 30
_DRIVER_CODES = re.compile(
    r"^[A-Z_]+: |\[(?:libpq|SQLite)\] |Failed to prepare query: |(?:ERROR|FATAL):  "
)

# SQLite writes 15 digits, which keeps the line 17.1 as it is, but cannot tell all doubles apart.
_SQLITE_TEXT = """case typeof({cell})
    when 'null' then ''
    when 'blob' then quote({cell})
    when 'real' then replace(iif(
        cast(printf('%!.15g', {cell}) as real) = {cell},
        printf('%!.15g', {cell}),
        printf('%!.17g', {cell})
    ), '.', '{mark}')
    else cast({cell} as text)
end"""
_POSTGRES_TEXT = """case
    when pg_typeof({cell}) = 'money'::regtype
        then replace({cell}::text::money::numeric::text, '.', '{mark}')
    when '{mark}' = ',' and jsonb_typeof(to_jsonb({cell})) = 'number'
        then replace({cell}::text, '.', ',')
    else {cell}::text
end"""
_POSTGRES_SETUP = (
    "set transaction read only",
    "set client_encoding = 'UTF8'",
    "set datestyle = 'ISO'",
    "set extra_float_digits = 3",
)


def copy_from_database(config: InputConfig, folder: Path, path: Path, label: str) -> None:
    """Write the table or query that `config` names to `path`. Errors call it `label`."""
    # The error is raised here, so that its traceback holds neither a driver's error nor a frame
    # that knows the password.
    if problem := _try_copying(config, folder, path, label):
        raise LossmartError(problem)


def _try_copying(config: InputConfig, folder: Path, path: Path, label: str) -> str | None:
    database = ""
    try:
        database = expand_variables(config.database or "", label)
        query, mark = _query(config), config.decimal_mark or "."
        if is_postgres_url(database):
            batches = _postgres_batches(database, query, mark)
        elif is_url(database) or re.search(r"(?i)\b(?:host|dbname|password) ?=", database):
            raise ValueError(
                "it is neither a file nor a URL such as postgresql://USER@HOST:5432/DATABASE. "
                "Within a part of a URL, write @ as %40 and / as %2F"
            )
        else:
            batches = _file_batches(folder / Path(database).expanduser(), query, mark)
        with closing(batches):
            write_parquet(batches, path, label, mark)
    except LossmartError as error:
        return str(error)
    except Exception as error:  # Whatever a driver raises may quote the password.
        message = without_passwords(getattr(error, "strerror", None) or str(error), database)
        return f"{label} cannot be read: {_cause(message)}"
    return None


def _cause(message: str) -> str:
    """Return a driver's message as one sentence, without its codes and the SQL that was sent."""
    message = re.split(r"LINE \d+:|(?i:query(?: was)?:\s+with lossmart_rows)", message)[0]
    cause = " ".join(_DRIVER_CODES.sub("", message).split())
    return cause if cause.endswith((".", "?", "!")) else f"{cause}."


def _query(config: InputConfig) -> str:
    if config.query:
        return re.sub(r"[\s;]+$", "", config.query)
    parts = re.findall(TABLE_NAME_PART, config.table or "")
    return "select * from " + ".".join(part if '"' in part else f'"{part}"' for part in parts)


def _file_batches(path: Path, query: str, mark: str) -> _Batches:
    if not path.is_file():
        raise ValueError(f"there is no file {path}")
    # Opening and closing a file drops any lock that this process holds on it.
    if path.suffix.lower() != ".duckdb":
        with path.open("rb") as file:
            start = file.read(16)
        if start == b"SQLite format 3\0":
            return _sqlite_batches(path, query, mark)
        if start[8:12] != b"DUCK":
            raise ValueError("the file is neither a DuckDB nor a SQLite database")
    return _duckdb_batches(path, query)


def _duckdb_batches(path: Path, query: str) -> _Batches:
    try:
        session = duckdb.connect(path, read_only=True)
    except duckdb.ConnectionException:
        # This process has it open for writing, as a notebook may. The transaction is read-only.
        session = duckdb.connect(path)
    with session:
        session.execute("set python_enable_replacements = false; begin transaction read only")
        # A read-only database would still let COPY write a file.
        kinds = [statement.type for statement in session.extract_statements(query)]
        if kinds != [duckdb.StatementType.SELECT]:
            raise ValueError("the query must be one SELECT statement")
        yield from arrow_batches(session.sql(query).to_arrow_reader(BATCH_ROWS))


def _sqlite_batches(path: Path, query: str, mark: str) -> _Batches:
    # Quoting the whole path keeps a drive or a network share from being read as a host.
    url = f"file:{quote(str(path.absolute()), safe='')}?mode=ro"
    with _driver("sqlite").connect(url) as connection, connection.cursor() as cursor:
        cursor.adbc_statement.set_options(**{"adbc.sqlite.query.batch_rows": str(BATCH_ROWS)})
        for batch in _text_batches(cursor, query, _SQLITE_TEXT, mark):
            # SQLite renames a second `paid` to `paid:1`, which would hide that there are two.
            yield batch.rename_columns([re.sub(r":\d+$", "", n) for n in batch.column_names])


def _postgres_batches(url: str, query: str, mark: str) -> _Batches:
    if "connect_timeout" not in url and "PGCONNECT_TIMEOUT" not in os.environ:
        has_parameters = "?" in url.rpartition("@")[2]
        url += f"{'&' if has_parameters else '?'}connect_timeout={_CONNECT_SECONDS}"
    with _driver("postgresql").connect(url) as connection, connection.cursor() as cursor:
        for statement in _POSTGRES_SETUP:
            cursor.execute(statement)
        yield from _text_batches(cursor, query, _POSTGRES_TEXT, mark)


def _text_batches(cursor: Any, query: str, as_text: str, mark: str) -> Iterator[pa.Table]:
    """Yield the query's rows, with each cell turned into text by the SQL template `as_text`."""
    cursor.execute(f"with lossmart_rows as (\n{query}\n) select * from lossmart_rows limit 0")
    headers = cursor.fetch_arrow_table().column_names
    cells = [f"cell_{position}" for position in range(len(headers))]
    texts = [f"{as_text.format(cell=cell, mark=mark)} as {cell}" for cell in cells]
    cursor.execute(
        f"with lossmart_rows ({', '.join(cells)}) as (\n{query}\n) "
        f"select {', '.join(texts)} from lossmart_rows"
    )
    schema = pa.schema(dict.fromkeys(cells, pa.string()))
    for batch in arrow_batches(cursor.fetch_record_batch()):
        batch.validate(full=True)  # SQLite lets text hold bytes that are not UTF-8.
        yield batch.cast(schema).rename_columns(headers)


def _driver(name: str) -> Any:
    try:
        return importlib.import_module(f"adbc_driver_{name}.dbapi")
    except ImportError:
        raise ValueError(
            "its driver is missing. Install Lossmart with its extra: pip install '.[databases]'"
        ) from None
