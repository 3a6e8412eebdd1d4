"""Tell which files in a folder are the demo's. Any other file, or a changed one, is the user's."""

import hashlib
from collections.abc import Mapping
from pathlib import Path

import pydantic

from lossmart.errors import LossmartError
from lossmart.intake.layout import Origin

ORIGINS_FILE = "lossmart-origins.json"

_ORIGINS = pydantic.TypeAdapter(dict[str, Origin])


def checksum(path: Path) -> str:
    """Return the SHA-256 digest of the file."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_origins(folder: Path) -> dict[str, Origin]:
    """Return each marked file's origin, by checksum."""
    path = folder / ORIGINS_FILE
    try:
        return _ORIGINS.validate_json(path.read_bytes()) if path.exists() else {}
    except pydantic.ValidationError:
        raise LossmartError(
            f"{path} is damaged. It marks the demo's files: delete it if none is left."
        ) from None


def mark_origins(folder: Path, files: Mapping[Path, Origin]) -> None:
    """Record the origins of these files in the folder."""
    origins = read_origins(folder) | {checksum(path): origin for path, origin in files.items()}
    (folder / ORIGINS_FILE).write_bytes(_ORIGINS.dump_json(origins, indent=2) + b"\n")
