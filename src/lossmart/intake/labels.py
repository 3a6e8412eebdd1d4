"""Give each label of a loaded table its one spelling, or reject the rows of an unknown one."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.columns import Column, Kind
from lossmart.errors import did_you_mean
from lossmart.intake.spellings import line_codes, seed_rows, state_codes

SHOWN_CHARACTERS = 200

# More unknown labels than this mean a wrong column, and looking for near names is slow.
_MOST_HINTS = 100


@dataclass(frozen=True)
class _Vocabulary:
    #: Takes the spellings of one file, and those of all files.
    translate: Callable[[Collection[str], Collection[str]], dict[str, str | None]]
    seed: str
    noun: str


_VOCABULARIES: dict[Kind, _Vocabulary] = {
    "state": _Vocabulary(lambda given, _: state_codes(given), "states", "state"),
    "statement_line": _Vocabulary(line_codes, "statement_lines", "statement line"),
}

_TRANSLATIONS = pa.schema(dict.fromkeys(["file", "given", "code", "reason"], pa.string()))


def settle_labels(session: DuckDBPyConnection, table: str, column: Column) -> None:
    if column.kind in _VOCABULARIES:
        _translate(session, table, column.name, _VOCABULARIES[column.kind])
    elif column.kind == "level" or (column.kind == "text" and column.role == "key"):
        _unify_case(session, table, column.name)


def _translate(
    session: DuckDBPyConnection, table: str, column: str, vocabulary: _Vocabulary
) -> None:
    spellings = session.execute(f"""
        select source_file, list(distinct {column}) from {table}
        where status = 'kept' and {column} is not null group by source_file
    """).fetchall()
    translations = []
    everywhere = {spelling for _, given in spellings for spelling in given}
    for file, given in spellings:
        codes = vocabulary.translate(given, everywhere)
        unknown = [spelling for spelling, code in codes.items() if code is None]
        names = [row["name"] for row in seed_rows(vocabulary.seed) if len(unknown) <= _MOST_HINTS]
        reasons = {
            spelling: f"is no known {vocabulary.noun}.{did_you_mean(spelling, names)}".rstrip(".")
            for spelling in unknown
        }
        translations += [
            {"file": file, "given": spelling, "code": code, "reason": reasons.get(spelling)}
            for spelling, code in codes.items()
            if code != spelling
        ]
    session.register("translations", pa.Table.from_pylist(translations, _TRANSLATIONS))
    session.execute(f"""
        update {table} set
            {column} = code,
            status = if(code is null, 'rejected', 'kept'),
            rejection = case when code is null then {{
                column_name: '{column}', value: left(given, {SHOWN_CHARACTERS}), reason: reason
            }} end
        from translations
        where status = 'kept' and source_file = file and {column} = given
    """)
    session.unregister("translations")


def _unify_case(session: DuckDBPyConnection, table: str, column: str) -> None:
    """HOMEOWNERS and Homeowners are one label. Capitals sort first, so `max` avoids them."""
    session.execute(f"""
        update {table} set {column} = spellings.chosen
        from (
            select {column} as given, max({column}) over (partition by lower({column})) as chosen
            from {table} where status = 'kept' group by {column}
        ) as spellings
        where {column} = spellings.given and spellings.given <> spellings.chosen
    """)
