import os
from pathlib import Path

import filelock
import pytest
from hypothesis import settings

from tests.support.commands import TEST_DATA, Built, build
from tests.support.fleets import build_crash_fleet, build_fleet, with_telematics_of

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def built_once(tmp_path_factory, name, builder):
    """For all workers."""
    root = tmp_path_factory.getbasetemp()
    folder = (root.parent if "PYTEST_XDIST_WORKER" in os.environ else root) / name
    folder.mkdir(exist_ok=True)
    printed = folder.with_suffix(".txt")
    with filelock.FileLock(folder.with_suffix(".lock")):
        if not printed.exists():
            printed.write_text(builder(folder).printed)
    return Built(folder / "lossmart.duckdb", printed.read_text())


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """LOSSMART_TEST_DEMO may name a demo database that is built already."""
    if ready := os.environ.get("LOSSMART_TEST_DEMO"):
        return Built(Path(ready))
    return built_once(tmp_path_factory, "demo", build)


@pytest.fixture(scope="session")
def crash_fleet(tmp_path_factory):
    """The fleet of `demo-data --crash-fleet`. LOSSMART_TEST_CRASH_FLEET may name its database."""
    if ready := os.environ.get("LOSSMART_TEST_CRASH_FLEET"):
        return Built(Path(ready))
    return built_once(tmp_path_factory, "crash_fleet", build_crash_fleet)


@pytest.fixture(scope="session")
def full_demo(tmp_path_factory, demo, crash_fleet):
    """The demo with that fleet in place of its own, so that no telematics table is empty."""
    return built_once(
        tmp_path_factory, "full_demo", lambda folder: with_telematics_of(crash_fleet, demo, folder)
    )


@pytest.fixture(scope="session")
def fleet(tmp_path_factory):
    """A small fleet in several shards, with its inputs in the folder `in` beside it."""
    return built_once(tmp_path_factory, "fleet", build_fleet)


@pytest.fixture(scope="session")
def real_data():
    """Public data sets that the repository does not hold. docs/development.md lists them."""
    if not TEST_DATA.is_dir():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop(f"No real data at {TEST_DATA}. Set LOSSMART_TEST_DATA.")
    return TEST_DATA
