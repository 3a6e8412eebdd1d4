"""Whose data each public table rests on."""

from duckdb import DuckDBPyConnection

from lossmart.catalog.analyses import ANALYSES
from lossmart.catalog.inputs import INPUTS


def inputs_of_table(schema: str, table: str) -> list[str]:
    """Return the inputs that the catalog gives for a table, or none if it may rest on any."""
    if schema in ANALYSES:
        return list(ANALYSES[schema].inputs_of_table(table))
    if schema == "core":
        return [name for name, declared in INPUTS.items() if table in declared.core_tables]
    return []


def origins_of(session: DuckDBPyConnection, schema: str, table: str, rows: int) -> list[str]:
    """Return those of `public`, `synthetic` and `user` that the table's data has."""
    files = session.sql("select distinct input, origin from audit.inputs").fetchall()
    given = {name for name, _ in files}
    inputs = inputs_of_table(schema, table)
    origins = {origin for name, origin in files if name in (inputs or given)}
    if rows and schema in ANALYSES:
        # A seed's published figures count where they stand in for a main input of the table.
        main_inputs = set(inputs) & set(ANALYSES[schema].needs) or set(inputs)
        if any(INPUTS[name].has_seed for name in main_inputs - given):
            origins.add("public")
    return sorted(origins)
