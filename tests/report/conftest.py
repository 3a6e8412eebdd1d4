import shutil

import pytest

from lossmart.warehouse.database import connect


@pytest.fixture(scope="session")
def writable_demo(full_demo, tmp_path_factory):
    copy = shutil.copyfile(full_demo.database, tmp_path_factory.mktemp("report") / "copy.duckdb")
    with connect(copy, read_only=False) as session:
        yield session


@pytest.fixture
def session(writable_demo):
    """The demo's database, to edit. Each test's changes are rolled back."""
    writable_demo.execute("begin")
    yield writable_demo
    writable_demo.execute("rollback")


@pytest.fixture
def own_copy(full_demo, tmp_path):
    """For a test that drops tables, since a failed query would abort `session`'s transaction."""
    with connect(
        shutil.copyfile(full_demo.database, tmp_path / "copy.duckdb"), read_only=False
    ) as copy:
        yield copy
