"""Read a folder as a build would, but go on after a fault, so that all are found at once."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from lossmart.catalog.inputs import INPUTS
from lossmart.catalog.inputs.fleet import TELEMATICS
from lossmart.catalog.memory import DATABASE_SHARE, limit_memory
from lossmart.errors import LossmartError
from lossmart.intake.config import load_config
from lossmart.intake.discovery import find_files
from lossmart.intake.doubts import doubts_of_readings
from lossmart.intake.faults import LoadedInput, RowCounts
from lossmart.intake.inspection import inspect_file
from lossmart.intake.layout import FileLayout
from lossmart.intake.origins import read_origins
from lossmart.intake.rows import load_rows


@dataclass(frozen=True)
class FileCheck:
    layout: FileLayout
    counts: RowCounts
    rejections: list[str]
    doubts: list[str]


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
    config, origins = load_config(folder), read_origins(folder)
    check = FolderCheck()
    for name, declared in INPUTS.items():
        paths = find_files(folder, name, config.of(name))
        if not paths:
            check.absent_inputs.append(name)
        layouts = []
        for path in paths:
            try:
                layouts += inspect_file(declared, config.of(name), folder, path, origins)
            except LossmartError as error:
                check.faults.append(str(error))
        with (
            tempfile.TemporaryDirectory() as spill,
            duckdb.connect(config={"temp_directory": spill}) as session,
        ):
            limit_memory(session, memory_limit, DATABASE_SHARE)
            try:
                table = load_rows(session, declared, layouts)
            except LossmartError as error:
                check.faults.append(str(error))
                continue
            loaded = LoadedInput(session, table, declared, layouts)
            check.faults += loaded.faults(max_rejected_share)
            doubts = doubts_of_readings(session.table(table)) if declared is TELEMATICS else []
            check.files += [
                FileCheck(
                    layout,
                    loaded.counts[layout.file],
                    loaded.rejections(layout.file, listed_rows),
                    [doubt.note for doubt in doubts if doubt.file == layout.file],
                )
                for layout in layouts
            ]
    return check
