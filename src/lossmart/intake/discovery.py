"""Find the files that make up an input."""

import glob
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from lossmart.catalog.inputs import INPUTS
from lossmart.errors import LossmartError
from lossmart.intake.config import CONFIG_FILE, InputConfig, load_config
from lossmart.intake.origins import ORIGINS_FILE

_TEXT_ENDINGS = (".csv", ".tsv", ".txt", ".csv.gz", ".tsv.gz", ".txt.gz")
_READABLE = (*_TEXT_ENDINGS, ".parquet", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".gpx")

# These may well hold data, so passing over them would lose rows without a word.
_ARCHIVES = (".zip", ".gz", ".bz2", ".xz", ".zst", ".7z")
_OTHER_TABLES = (".dta", ".sas7bdat", ".rds", ".feather", ".json", ".jsonl")
_DATA_ENDINGS = _READABLE + _ARCHIVES + _OTHER_TABLES

_NOT_DATA = re.compile(
    r"(?i)^(lossmart|readme|licen[cs]e|_success$|thumbs\.db$|desktop\.ini$)|\.(md|pdf)$"
)
_LISTED = 10

# People also give these names to the files of other inputs, such as claims.csv for `accidents`.
_EVERYDAY_NAMES = ("claims", "policies", "selections", "triangles")


def find_files(folder: Path, input_name: str, config: InputConfig) -> list[Path]:
    """Return the files that `lossmart.yml` names for an input, or those in its usual places."""
    if config.database:
        return []
    if config.files is not None:
        found = [path for pattern in config.files for path in _named(folder, pattern)]
    else:
        found = list(_conventional(folder, input_name))
        if found and input_name in _EVERYDAY_NAMES:
            taken = _named_for_others(folder)
            found = [path for path in found if os.path.realpath(path) not in taken]
    for path in found:
        refuse_unreadable(folder, path)
    # Two patterns or links may lead to one file.
    return sorted({os.path.realpath(path): path for path in sorted(found, reverse=True)}.values())


def refuse_unreadable(folder: Path, path: Path) -> None:
    """Raise an error if the file may hold data, but is in a format that cannot be read."""
    if not _ends_with(path, _READABLE) and _ends_with(path, _DATA_ENDINGS):
        raise LossmartError(
            f"{display_name(folder, path)}: {path.suffix} files cannot be read. "
            "Save it as CSV, xlsx or Parquet, and move this copy out of the input."
        )


def data_files(folder: Path) -> list[Path]:
    """Return every file below the folder that an input's folder would offer to the reader."""
    return sorted(p for p in _below(folder) if p.is_file() and p.name != ORIGINS_FILE)


def unused_files_notice(folder: Path) -> str | None:
    """Name what may be data but belongs to no input, at the top or beside an input's files."""
    config = load_config(folder)
    used = set()
    for name in INPUTS:
        given = config.of(name)
        used.update(find_files(folder, name, given))
        if given.database and os.path.lexists(folder / given.database):
            used.add(folder / given.database)
    folders = {folder}
    for path in used:
        folders.update(parent for parent in path.parents if _is_within(parent, folder))
    unused = []
    for parent in folders:
        for path in set(parent.iterdir()) - used - folders:
            if _is_hidden(path.name) or _NOT_DATA.search(path.name):
                continue
            if path.is_dir():
                unused.append(f"{display_name(folder, path)}/")
            elif parent != folder or _ends_with(path, _DATA_ENDINGS):
                unused.append(display_name(folder, path))
    more = f" and {len(unused) - _LISTED:,} more" if len(unused) > _LISTED else ""
    return f"Part of no input: {', '.join(sorted(unused)[:_LISTED])}{more}" if unused else None


def display_name(folder: Path, path: Path) -> str:
    """Return the path from the input folder, with forward slashes on every system."""
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def bare_name(path: Path) -> str:
    """Return the file's name without its format's ending."""
    ending = next((end for end in _READABLE if path.name.lower().endswith(end)), path.suffix)
    return path.name[: len(path.name) - len(ending)]


def partitions_of(name: str) -> list[tuple[str, str]]:
    """Return the key and the value of each folder such as `year=2020/` in a file's display name."""
    partitions = []
    for folder in name.split("/")[:-1]:
        if match := re.fullmatch(r"([^=]+)=(.*)", folder):
            value = "" if match[2] == "__HIVE_DEFAULT_PARTITION__" else unquote(match[2])
            partitions.append((unquote(match[1]), value))
    return partitions


def _conventional(folder: Path, input_name: str) -> Iterator[Path]:
    for path in folder.iterdir():
        if path.is_dir():
            # Spark writes a table as a folder with a file's name.
            if path.name.lower() in (input_name, f"{input_name}.parquet", f"{input_name}.csv"):
                yield from _below(path)
        elif bare_name(path).lower() == input_name and _ends_with(path, _DATA_ENDINGS):
            yield path


def _named_for_others(folder: Path) -> set[str]:
    """Return the files that `lossmart.yml` gives to an input without an everyday name."""
    taken: set[str] = set()
    # A fault in lossmart.yml is reported where the input that it concerns is read.
    with suppress(LossmartError):
        for name, given in load_config(folder).inputs.items():
            if name not in _EVERYDAY_NAMES:
                for pattern in given.files or ():
                    taken.update(os.path.realpath(path) for path in _named(folder, pattern))
    return taken


def _named(folder: Path, pattern: str) -> list[Path]:
    is_literal = os.path.lexists(folder / pattern)
    # Path.glob would refuse an absolute pattern.
    names = [pattern] if is_literal else glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
    files: list[Path] = []
    for name in names:
        path = folder / name
        if is_literal or not (_is_hidden(path.name) or path.name.startswith("lossmart.")):
            files += _below(path) if path.is_dir() else [path]
    if not files:
        raise LossmartError(f'{CONFIG_FILE}: no file matches "{pattern}" from {folder}.')
    return files


def _below(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise LossmartError(f"{error.filename} cannot be read: {error.strerror}.")

    visited = set()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        visited.add(os.path.realpath(parent))
        folders[:] = [
            name
            for name in folders
            if not _is_hidden(name) and os.path.realpath(Path(parent, name)) not in visited
        ]
        for name in names:
            if not _is_hidden(name) and name.lower().endswith(_DATA_ENDINGS):
                yield Path(parent, name)


def _is_within(path: Path, folder: Path) -> bool:
    return path.is_relative_to(folder) and ".." not in path.relative_to(folder).parts


def _ends_with(path: Path, endings: tuple[str, ...]) -> bool:
    return path.name.lower().endswith(endings)


def _is_hidden(name: str) -> bool:
    # Office's lock files and the Finder's resource forks look like data, but are not.
    return name.startswith((".", "~$", "__MACOSX"))
