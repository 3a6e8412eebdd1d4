"""The folder of an export. Only what an earlier export wrote, and nobody changed, is replaced."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import pydantic

from lossmart.errors import LossmartError
from lossmart.intake.origins import checksum
from lossmart.warehouse.workspace import workspace

MANIFEST = "lossmart-export.json"

# For each format, the checksum of each file.
_CHECKSUMS = pydantic.TypeAdapter(dict[str, dict[str, str]])
_NAMES_SHOWN = 3


@contextmanager
def staging_folder(folder: Path, file_format: str, files: Sequence[str]) -> Iterator[Path]:
    """Give a place to write `files`. Once all are whole, move them into `folder` in their order."""
    if folder.exists() and not folder.is_dir():
        raise LossmartError(f"{folder} is a file. Name a folder.")
    new_folders = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        with workspace(folder / MANIFEST) as draft:
            _check_replaceable(folder, file_format, files)
            yield draft
            written = {file_format: {name: checksum(draft / name) for name in files}}
            (draft / MANIFEST).write_bytes(
                _CHECKSUMS.dump_json(_read_manifest(folder) | written, indent=2)
            )
            # Again, since someone may have saved a workbook in the meantime.
            _check_replaceable(folder, file_format, files)
            # The old go first, so that even a kill between these steps leaves no mix.
            for name in reversed(files):
                (folder / name).unlink(missing_ok=True)
            for name in (MANIFEST, *files):
                (draft / name).replace(folder / name)
    except BaseException:
        for path in new_folders:
            with suppress(OSError):
                path.rmdir()
        raise


def other_formats(folder: Path, file_format: str) -> list[str]:
    """Return the formats of the other exports that are still in the folder."""
    return [
        other
        for other, files in _read_manifest(folder).items()
        if other != file_format and any((folder / name).exists() for name in files)
    ]


def _check_replaceable(folder: Path, file_format: str, files: Collection[str]) -> None:
    """Raise an error if the export would overwrite a user's file, or mix with an older export."""
    earlier = _read_manifest(folder).get(file_format, {})
    present = {path.name: path for path in folder.iterdir()}
    foreign = [
        name
        for name, path in present.items()
        if name in files and not (path.is_file() and checksum(path) == earlier.get(name))
    ]
    if foreign:
        raise LossmartError(
            f"The export would overwrite {_listed(foreign)} in {folder}, which no earlier "
            f"{file_format} export left that way. Move what is yours, or choose another folder."
        )
    # The new dictionary would not describe them, and they would lose their mark of origin.
    stale = [name for name in earlier if name in present and name not in files]
    if stale:
        raise LossmartError(
            f"{folder} holds {_listed(stale)} from an earlier export, which this one would not "
            "renew. Delete that export, or choose another folder."
        )


def _read_manifest(folder: Path) -> dict[str, dict[str, str]]:
    path = folder / MANIFEST
    try:
        return _CHECKSUMS.validate_json(path.read_bytes()) if path.exists() else {}
    except pydantic.ValidationError:
        raise LossmartError(f"{path} is damaged. Move it, or choose another folder.") from None


def _listed(names: Collection[str]) -> str:
    shown = ", ".join(sorted(names)[:_NAMES_SHOWN])
    others = len(names) - _NAMES_SHOWN
    return f"{shown} and {others} more" if others > 0 else shown
