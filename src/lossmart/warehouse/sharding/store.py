"""What the machines of a cluster share: files by key, in a folder or in a bucket."""

import shutil
import sys
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from lossmart.errors import LossmartError
from lossmart.warehouse.buckets import download, is_url, reaching

_READ_AHEAD_BYTES = 1 << 20


@dataclass(frozen=True)
class Store:
    """`root` is a folder or a URL, which one run has to itself."""

    root: str

    def place_of(self, key: str) -> str:
        return f"{self.root}/{key}"

    def put(self, path: Path, key: str) -> str:
        """Copy a file in. A worker that is killed leaves no half file under the key."""
        place = self.place_of(key)
        if is_url(place):
            with reaching(self.root) as bucket:
                bucket.put_file(str(path), place)
        else:
            draft = Path(f"{place}.{uuid.uuid4().hex}.draft")
            with path.open("rb") as source:
                draft.parent.mkdir(parents=True, exist_ok=True)
                with draft.open("wb") as target:
                    shutil.copyfileobj(source, target)
            draft.replace(place)
        return key

    def fetch(self, key: str, folder: Path) -> Path:
        """Return a file on this machine. If that takes a copy, it goes below the folder."""
        place = self.place_of(key)
        return download(place, folder / key) if is_url(place) else Path(place)

    @contextmanager
    def opened(self, key: str) -> Iterator[IO[bytes]]:
        """Open a file of which only some bytes are needed."""
        place = self.place_of(key)
        if is_url(place):
            with reaching(place) as bucket, bucket.open(place, "rb", _READ_AHEAD_BYTES) as file:
                yield file
        else:
            with Path(place).open("rb") as file:
                yield file

    def remove(self) -> None:
        """Delete every file that can be deleted. A failure here must not hide an earlier one."""
        if is_url(self.root):
            with suppress(LossmartError), reaching(self.root) as bucket:
                bucket.rm(self.root, recursive=True)
        else:
            shutil.rmtree(self.root, ignore_errors=True)


@contextmanager
def own_folder() -> Iterator[Path]:
    """Yield an empty folder on this machine. Dask clears a dead worker's when the next starts."""
    parent = None
    with suppress(KeyError, ValueError):
        parent = sys.modules["distributed"].get_worker().local_directory
    with tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True) as folder:
        yield Path(folder)
