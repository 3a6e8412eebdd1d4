"""An input folder in a bucket, mirrored so that its files are found as those of any folder are."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from lossmart.errors import LossmartError
from lossmart.intake.config import CONFIG_FILE, load_config
from lossmart.intake.discovery import find_files
from lossmart.intake.origins import ORIGINS_FILE
from lossmart.warehouse.buckets import checked_url, download, is_url, reaching

_FETCHED_AT_ONCE = 8


class Mirror:
    """A folder with an empty file for each object. A file gets its bytes when it is fetched."""

    def __init__(self, url: str, scratch: Path) -> None:
        self.url = checked_url(url, "--input")
        # `from_path: folder` takes a value from the folder's name.
        self.folder = scratch.absolute() / "mirror" / self.url.rpartition("/")[2]
        #: The URL and the size in bytes of each file's object.
        self.objects: dict[Path, tuple[str, int]] = {}
        prefix = f"{self.url.removeprefix('s3://')}/"
        with reaching(self.url) as bucket:
            listed = bucket.find(prefix, detail=True)
        # Consoles mark a folder with an empty object of its name.
        folders = {key.rpartition("/")[0] for key in listed}
        for key, facts in listed.items():
            is_mark = key.endswith("/") or (key in folders and not facts["size"])
            if key.startswith(prefix) and not is_mark:
                self._add(key.removeprefix(prefix), facts["size"])
        if not self.objects:
            raise LossmartError(f"The input folder {self.url} does not exist, or is empty.")
        self.fetch([self.folder / CONFIG_FILE, self.folder / ORIGINS_FILE])

    def fetch_input(self, name: str) -> None:
        """Fetch an input's files, or the file of its database."""
        config = load_config(self.folder).of(name)
        database = [self.folder / config.database] if config.database else []
        self.fetch([*find_files(self.folder, name, config), *database])

    def fetch(self, paths: Iterable[Path]) -> None:
        """Fetch those of the files that the bucket has."""
        with ThreadPoolExecutor(_FETCHED_AT_ONCE) as pool:
            known = [path for path in paths if path in self.objects]
            list(pool.map(lambda path: download(self.objects[path][0], path), known))

    def _add(self, name: str, size: int) -> None:
        path, url = self.folder / name, f"{self.url}/{name}"
        try:
            if {"", ".", ".."} & set(name.replace("\\", "/").split("/")):
                raise ValueError
            path.relative_to(self.folder)  # On Windows, a name may begin with a drive.
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch(exist_ok=False)
        except (OSError, ValueError):
            raise LossmartError(
                f"{url} has a name that no file in a folder can have. Rename it, or move it out."
            ) from None
        self.objects[path] = url, size


@contextmanager
def mirrored(input_dir: object, scratch: Path) -> Iterator[Mirror | None]:
    """Yield a mirror if the input folder is a URL. Errors then name the URL, and not the mirror."""
    if not is_url(input_dir):
        yield None
        return
    mirror = Mirror(str(input_dir), scratch)
    try:
        yield mirror
    except LossmartError as error:
        raise LossmartError(str(error).replace(str(mirror.folder), mirror.url)) from None
