"""For `--only`: keep the audit rows of the analyses that are not rebuilt."""

from collections.abc import Iterator, Mapping, Sequence

from duckdb import DuckDBPyConnection

from lossmart.catalog.analyses import ANALYSES, inputs_of

_ASIDE = "earlier_audit"

# Which rows a rebuild outdates, given the analyses that it builds and the inputs that it reads.
_OUTDATED = {
    "inputs": "input in inputs",
    "rejected_rows": "input in inputs",
    "exclusions": "analysis in analyses or (analysis = 'core' and input in inputs)",
    "skipped": "analysis in analyses",
}


def set_audit_aside(session: DuckDBPyConnection, only: Sequence[str]) -> None:
    """Before dbt replaces the audit tables in a copy of the last database."""
    rebuilt = [list(only), inputs_of(only)]
    present = session.sql("select table_name from duckdb_tables() where schema_name = 'audit'")
    session.execute(f"create schema {_ASIDE}")
    for table in _OUTDATED.keys() & {name for (name,) in present.fetchall()}:
        session.execute(
            f"""
            create table {_ASIDE}.{table} as
            select earlier.* from audit.{table} as earlier, (select ? as analyses, ? as inputs)
            where not ({_OUTDATED[table]})
            """,
            rebuilt,
        )
    session.execute(
        f"""
        create table {_ASIDE}.build as
        with remaining as (
            select *, [name for name in string_split(analyses, ', ') if name not in ?] as names
            from audit.build
        )
        select * exclude (names) replace (array_to_string(names, ', ') as analyses)
        from remaining where names not in ([], [''])
        """,
        [list(only)],
    )


def input_checksums(session: DuckDBPyConnection) -> dict[str, list[str]]:
    if not session.sql(
        "from duckdb_tables() where (schema_name, table_name) = ('audit', 'inputs')"
    ):
        return {}
    listed = session.sql(
        "select input, list(checksum order by checksum) from audit.inputs group by 1"
    )
    return dict(listed.fetchall())


def kept_origins(session: DuckDBPyConnection, only: Sequence[str]) -> dict[str, str]:
    """A file of each origin that the kept analyses rest on. A rebuild may replace its audit row."""
    if not input_checksums(session):
        return {}
    inputs = [
        name
        for analysis in _kept(session, only)
        for name in (ANALYSES[analysis].inputs if analysis in ANALYSES else ())
    ]
    query = "select origin, min(file) from audit.inputs where input in ?::varchar[] group by 1"
    return dict(session.execute(query, [inputs]).fetchall())


def _kept(session: DuckDBPyConnection, only: Sequence[str]) -> list[str]:
    built = session.sql("select unnest(string_split(analyses, ', ')) from audit.build").fetchall()
    return sorted({name for (name,) in built} - set(only))


def outdated_analyses(
    session: DuckDBPyConnection, earlier: Mapping[str, list[str]], only: Sequence[str]
) -> Iterator[str]:
    """A notice for each kept analysis that shares a changed input with a rebuilt one."""
    now = input_checksums(session)
    for analysis in _kept(session, only):
        changed = [
            name
            for name in (ANALYSES[analysis].inputs if analysis in ANALYSES else ())
            if now.get(name) != earlier.get(name)
        ]
        if changed:
            yield (
                f"{analysis} was kept, and still rests on the earlier {' and '.join(changed)}. "
                f"To rebuild it too, add --only {analysis}."
            )


def restore_audit(session: DuckDBPyConnection) -> None:
    aside = session.sql(f"select table_name from duckdb_tables() where schema_name = '{_ASIDE}'")
    for (table,) in aside.fetchall():
        session.execute(f"insert into audit.{table} by name from {_ASIDE}.{table}")
    session.execute(f"drop schema if exists {_ASIDE} cascade")
