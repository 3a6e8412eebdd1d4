"""Give each label of a loaded table its one spelling, or reject the rows of an unknown one."""

import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.catalog.columns import Input, Kind
from lossmart.catalog.spellings import line_codes, seed_rows, state_codes
from lossmart.errors import did_you_mean
from lossmart.intake.old_lines import find_old_lines, renumber

SHOWN_CHARACTERS = 200

# More unknown labels than this mean a wrong column, and looking for near names is slow.
_MOST_HINTS = 100

_TRANSLATIONS = pa.schema(dict.fromkeys(["file", "given", "code", "reason"], pa.string()))


def standardize_labels(session: DuckDBPyConnection, table: str, declared: Input) -> dict[str, str]:
    """Turn states and lines into codes, and give other labels one case. Return notes by file."""
    notes: dict[str, str] = {}
    for column in declared.columns:
        if column.kind in ("state", "statement_line"):
            notes |= _translate(session, table, declared, column.name, column.kind)
        elif column.kind == "level" or (column.kind == "text" and column.role == "key"):
            unify_case(session, table, column.name)
    return notes


def _translate(
    session: DuckDBPyConnection, table: str, declared: Input, column: str, kind: Kind
) -> dict[str, str]:
    spellings = session.execute(f"""
        select source_file, list(distinct {column}) from {table}
        where status = 'kept' and {column} is not null group by source_file
    """).fetchall()
    translations = []
    names = [row["name"] for row in seed_rows(f"{kind}s")]
    everywhere = {spelling for _, given in spellings for spelling in given}
    for file, given in spellings:
        codes = state_codes(given) if kind == "state" else line_codes(given, everywhere)
        has_few_unknown = list(codes.values()).count(None) <= _MOST_HINTS
        for spelling, code in codes.items():
            reason = None
            if code is None:
                hint = did_you_mean(spelling, names) if has_few_unknown else ""
                reason = f"is no known {kind.replace('_', ' ')}.{hint}".rstrip(".")
            translations.append({"file": file, "given": spelling, "code": code, "reason": reason})
    session.register("translations", pa.Table.from_pylist(translations, _TRANSLATIONS))
    old_lines = find_old_lines(session, table, declared) if kind == "statement_line" else None
    session.execute(f"""
        update {table} set
            {column} = code,
            status = if(code is null, 'rejected', 'kept'),
            rejection = case when code is null then {{
                column_name: '{column}', value: left(given, {SHOWN_CHARACTERS}), reason: reason
            }} end
        from translations
        where status = 'kept' and source_file = file and {column} = given
            and code is distinct from given
    """)
    session.unregister("translations")
    return renumber(session, table, old_lines) if old_lines else {}


def unify_case(session: DuckDBPyConnection, table: str, column: str) -> None:
    """HOMEOWNERS and Homeowners are one label. Capitals sort first, so `max` avoids them."""
    session.execute(f"""
        update {table} set {column} = spellings.chosen
        from (
            select {column} as given, max({column}) over (partition by lower({column})) as chosen
            from {table} where status = 'kept' group by {column}
        ) as spellings
        where {column} = spellings.given and spellings.given <> spellings.chosen
    """)
