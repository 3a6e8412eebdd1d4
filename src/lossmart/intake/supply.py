"""Where an input's rows come from. This module loads quickly, and reads no rows."""

from dataclasses import dataclass
from pathlib import Path

from lossmart.intake.config import InputConfig, load_config
from lossmart.intake.discovery import display_name, find_files
from lossmart.intake.layout import Origin
from lossmart.intake.origins import checksum, read_origins


@dataclass(frozen=True, kw_only=True)
class InputFile:
    """A file of an input, or a table that was copied into one."""

    path: Path
    #: What messages and `audit.inputs` call it.
    name: str
    checksum: str
    origin: Origin
    config: InputConfig


def files_of_input(name: str, folder: Path, scratch: Path) -> list[InputFile]:
    """Return the files that the folder holds of an input. Copies of tables go into `scratch`."""
    config, origins = load_config(folder).of(name), read_origins(folder)
    files = []
    for path in find_files(folder, name, config):
        digest = checksum(path)
        files.append(
            InputFile(
                path=path.absolute(),
                name=display_name(folder, path),
                checksum=digest,
                origin=origins.get(digest, "user"),
                config=config,
            )
        )
    return files
