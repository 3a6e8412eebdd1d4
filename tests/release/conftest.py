import json
import tarfile
from pathlib import Path

import pytest

STORED = Path(__file__).parent / "release-1"


@pytest.fixture(scope="session")
def promised():
    """What the release made public. `record.py` wrote it, and it is never edited."""
    return json.loads((STORED / "public.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    """A folder with the release's database and inputs. A test that writes takes a copy."""
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(STORED / "files.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder
