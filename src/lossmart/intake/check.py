"""Read a folder as a build would, but go on after a fault, so that all are found at once."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from lossmart.catalog.inputs import INPUTS
from lossmart.catalog.memory import DATABASE_SHARE, limit_memory
from lossmart.errors import LossmartError
from lossmart.intake.config import load_config
from lossmart.intake.faults import RowCounts
from lossmart.intake.layout import FileLayout
from lossmart.intake.reading import try_reading
from lossmart.intake.supply import files_of_input


@dataclass(frozen=True)
class FileCheck:
    layout: FileLayout
    counts: RowCounts
    rejections: list[str]


@dataclass
class FolderCheck:
    files: list[FileCheck] = field(default_factory=list)
    absent_inputs: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def check_folder(
    folder: Path,
    max_rejected_share: float,
    listed_rows: int | None,
    memory_limit: str | None = None,
) -> FolderCheck:
    load_config(folder)  # A fault in lossmart.yml is one fault, not one for each input.
    check = FolderCheck()
    for name, declared in INPUTS.items():
        with (
            tempfile.TemporaryDirectory() as scratch,
            duckdb.connect(config={"temp_directory": str(Path(scratch, "spill"))}) as session,
        ):
            try:
                files = files_of_input(name, folder, Path(scratch))
            except LossmartError as error:
                check.faults.append(str(error))
                continue
            if not files:
                check.absent_inputs.append(name)
                continue
            limit_memory(session, memory_limit, DATABASE_SHARE)
            result = try_reading(session, declared, files, "input_rows", max_rejected_share)
            check.faults += result.faults
            if loaded := result.loaded:
                for layout in result.layouts:
                    rejections = loaded.rejections(layout.file, listed_rows)
                    check.files.append(FileCheck(layout, loaded.counts[layout.file], rejections))
    return check
