"""Which files make up an input."""

import glob
import os
import re
from collections.abc import Iterator
from pathlib import Path

from lossmart.catalog.inputs import INPUTS
from lossmart.errors import LossmartError
from lossmart.intake.config import CONFIG_FILE, InputConfig, load_config

_TEXT_ENDINGS = (".csv", ".tsv", ".txt")
_READABLE = (
    *_TEXT_ENDINGS,
    *(f"{ending}.gz" for ending in _TEXT_ENDINGS),
    ".parquet",
    ".xlsx",
    ".xlsm",
)

# These may well hold data, so passing over them would lose rows without a word.
_UNREADABLE = (
    *(".xlsb", ".xls", ".ods"),
    *(".zip", ".gz", ".bz2", ".xz", ".zst", ".7z"),
    *(".dta", ".sas7bdat", ".rds", ".feather", ".json", ".jsonl"),
)

_NOT_DATA = re.compile(r"(?i)^(lossmart|readme|licen[cs]e|_success$)|\.(md|pdf)$")
_LISTED = 10


def find_files(folder: Path, input_name: str, config: InputConfig) -> list[Path]:
    if config.files:
        found = [path for pattern in config.files for path in _named(folder, pattern)]
    else:
        found = list(_conventional(folder, input_name))
    for path in found:
        if not _ends_with(path, _READABLE) and _ends_with(path, _UNREADABLE):
            raise LossmartError(
                f"{display_name(folder, path)}: {path.suffix} files cannot be read. "
                "Save it as CSV, xlsx or Parquet, and move this copy out of the input."
            )
    # Two patterns or links may lead to one file.
    return sorted({os.path.realpath(path): path for path in sorted(found, reverse=True)}.values())


def all_input_files(folder: Path) -> list[Path]:
    config = load_config(folder)
    return [path for name in INPUTS for path in find_files(folder, name, config.of(name))]


def unused_files_notice(folder: Path) -> str | None:
    """Names what may be data but belongs to no input, at the top or beside an input's files."""
    used = set(all_input_files(folder))
    entered = {parent for path in used for parent in path.parents if parent.is_relative_to(folder)}
    unused = sorted(
        display_name(folder, path) + ("/" if path.is_dir() else "")
        for parent in entered | {folder}
        for path in parent.iterdir()
        if path not in used and path not in entered and not _is_hidden(path.name)
        if not _NOT_DATA.search(path.name)
        if parent != folder or path.is_dir() or _ends_with(path, _READABLE + _UNREADABLE)
    )
    more = f" and {len(unused) - _LISTED:,} more" if len(unused) > _LISTED else ""
    return f"Part of no input: {', '.join(unused[:_LISTED])}{more}" if unused else None


def display_name(folder: Path, path: Path) -> str:
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def bare_name(path: Path) -> str:
    """The file's name without its format's ending."""
    ending = next((end for end in _READABLE if path.name.lower().endswith(end)), path.suffix)
    return path.name[: len(path.name) - len(ending)]


def _conventional(folder: Path, input_name: str) -> Iterator[Path]:
    for path in folder.iterdir():
        if path.is_dir():
            # Spark writes a table as a folder with a file's name.
            if path.name.lower() in (input_name, f"{input_name}.parquet", f"{input_name}.csv"):
                yield from _below(path)
        elif bare_name(path).lower() == input_name and _ends_with(path, _READABLE + _UNREADABLE):
            yield path


def _named(folder: Path, pattern: str) -> list[Path]:
    literal = folder / pattern
    if os.path.lexists(literal):
        matches = [literal]
    else:
        names = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207 (may be absolute)
        matches = [
            path
            for path in (folder / name for name in names)
            if not _is_hidden(path.name) and not path.name.startswith("lossmart.")
        ]
    files = [file for path in matches for file in (_below(path) if path.is_dir() else [path])]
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
        for path in (Path(parent, name) for name in names if not _is_hidden(name)):
            if _ends_with(path, _READABLE + _UNREADABLE):
                yield path


def _ends_with(path: Path, endings: tuple[str, ...]) -> bool:
    return path.name.lower().endswith(endings)


def _is_hidden(name: str) -> bool:
    # Office's lock files and the Finder's resource forks look like data, but are not.
    return name.startswith((".", "~$", "__MACOSX"))
