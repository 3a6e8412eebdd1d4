import duckdb
import pytest

from lossmart.cli.export import run_export

AUDIT = """
    create schema audit; create schema core; create schema reserves; create schema telematics;
    create table audit.build as
    select timestamp '2024-01-02' as built_at, 'reserves, telematics' as analyses,
        1 as format_version;
    create table audit.inputs as
    from (values ('schedule_p', 'public'), ('telematics', 'synthetic')) as files (input, origin);
"""


@pytest.fixture
def out(tmp_path):
    return tmp_path / "it's out"


@pytest.fixture
def export(tmp_path, out, capsys):
    """Exports a small database after running `sql` on it, and returns what was printed."""
    database = tmp_path / "small.duckdb"

    def run(file_format, sql="", *parameters, only=()):
        script = "" if database.exists() else AUDIT
        with duckdb.connect(database) as session:
            session.execute(script + sql, parameters)
        run_export(database, out, file_format, only)
        return capsys.readouterr().out

    return run
