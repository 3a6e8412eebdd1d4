"""Run Lossmart as a user does, in a process of its own."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pandas as pd

CHECKOUT = Path(__file__).resolve().parents[2]
TEST_DATA = Path(os.environ.get("LOSSMART_TEST_DATA", CHECKOUT.parent / "shared" / "data"))
LOSSMART = str(Path(sys.executable).with_name("lossmart"))
DBT = str(Path(sys.executable).with_name("dbt"))


@dataclass(frozen=True)
class Built:
    database: Path
    printed: str = ""

    def frame(self, sql, *parameters):
        with duckdb.connect(self.database, read_only=True) as session:
            return session.execute(sql, parameters).df()

    def rows(self, sql, *parameters):
        with duckdb.connect(self.database, read_only=True) as session:
            return session.execute(sql, parameters).fetchall()

    def tables(self):
        listed = self.rows("select table_schema, table_name from information_schema.tables")
        return sorted(f"{schema}.{table}" for schema, table in listed)


def copy_project(folder):
    for name in ("macros", "models", "python_models", "seeds", "tests/dbt"):
        shutil.copytree(CHECKOUT / name, folder / name)
    for name in ("dbt_project.yml", "profiles.yml"):
        shutil.copy(CHECKOUT / name, folder)
    return folder


def run(program, *arguments, cwd=None, env=None):
    command = [program, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=600)


def succeeds(program, *arguments, **options):
    done = run(program, *arguments, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def refusal(*arguments, cwd=None):
    """What `lossmart` says when it fails, as it must, with no traceback."""
    done = run(LOSSMART, *arguments, cwd=cwd)
    assert done.returncode != 0, done.stdout
    assert "Traceback" not in done.stdout + done.stderr, done.stderr
    return done.stderr


def build(folder, *arguments, env=None):
    printed = succeeds(LOSSMART, "build", *arguments, cwd=folder, env=env)
    return Built(folder / "lossmart.duckdb", printed)


def assert_same_table(one, other, table):
    query = f"from {table} order by all"
    pd.testing.assert_frame_equal(
        one.frame(query), other.frame(query), rtol=1e-9, atol=1e-12, obj=table
    )
