"""`lossmart check` reads a folder as a build would, but goes on after a fault to find them all."""

import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import duckdb

from lossmart.catalog.inputs import INPUTS
from lossmart.catalog.memory import DATABASE_SHARE, limit_memory
from lossmart.errors import LossmartError
from lossmart.intake.config import CONFIG_FILE, SEPARATORS, load_config, resolve_settings
from lossmart.intake.discovery import unused_files_notice
from lossmart.intake.faults import LoadedInput
from lossmart.intake.layout import FileLayout
from lossmart.intake.reading import try_reading
from lossmart.intake.supply import files_of_input

_SEPARATOR_NAMES = {separator: name for name, separator in SEPARATORS.items()}


def run_check(folder: Path, overrides: Mapping[str, Any], listed_rows: int | None) -> None:
    """Print how each file was understood, with up to `listed_rows` of its unreadable rows."""
    settings = resolve_settings(overrides)
    load_config(folder)  # A fault in lossmart.yml is one fault, not one for each input.
    absent, faults = [], []
    for name, declared in INPUTS.items():
        with tempfile.TemporaryDirectory() as scratch:
            try:
                files = files_of_input(name, folder, Path(scratch))
            except LossmartError as error:
                faults.append(str(error))
                continue
            if not files:
                absent.append(name)
                continue
            with duckdb.connect(config={"temp_directory": str(Path(scratch, "spill"))}) as session:
                limit_memory(session, settings.memory_limit, DATABASE_SHARE)
                result = try_reading(
                    session, declared, files, "input_rows", settings.max_rejected_share
                )
                faults += result.faults
                if result.loaded:
                    for layout in result.layouts:
                        print("\n".join(_describe(layout, result.loaded, listed_rows)), end="\n\n")
    for name in absent:
        print(
            f"{name}: absent. Add {name}.csv or the folder {name}/, or name files in {CONFIG_FILE}."
        )
    if notice := unused_files_notice(folder):
        print(notice)
    if faults:
        raise LossmartError("\n\n".join(faults))
    if len(absent) == len(INPUTS):
        raise LossmartError(f"{folder} holds no input.")
    print("Ready to build.")


def _describe(layout: FileLayout, loaded: LoadedInput, listed_rows: int | None) -> Iterator[str]:
    counts, rejections = loaded.counts[layout.file], loaded.rejections(layout.file, listed_rows)
    yield f"{layout.file}: {layout.input}, {layout.origin} data"
    facts = {"format": "table" if layout.format == "table" else "Parquet"}
    if dialect := layout.dialect:
        facts = {"format": "workbook", "sheet": dialect.sheet or ""}
        if dialect.encoding and dialect.separator:
            separator = _SEPARATOR_NAMES.get(dialect.separator, f'"{dialect.separator}"')
            facts = {"encoding": dialect.encoding, "separator": separator}
        facts["header row"] = str(dialect.header_row)
        facts["decimal mark"] = f'"{layout.decimal_mark}"' if layout.decimal_mark else "none seen"
        if count := dialect.footnotes:
            facts["footnotes"] = f"the last {count} of the rows, unless they read as data"
    if layout.known_layout:
        facts["layout"] = layout.known_layout
    facts |= {source.column_name: f"<- {source.description}" for source in layout.sources}
    facts["rows"] = (
        f"{counts.read:,} read, {counts.duplicate:,} duplicate, {counts.rejected:,} unreadable"
    )
    width = max(map(len, facts))
    yield from (f"  {name:<{width}}  {fact}" for name, fact in facts.items())
    yield from (f"  {line}" for line in (*layout.notes, *rejections))
    if unlisted := counts.rejected - len(rejections):
        yield f"  ... and {unlisted:,} more. --all lists them."
    if counts.unreadable_cells:
        cells = loaded.unreadable_cells(layout.file, listed_rows)
        yield "  These cells count as missing, and their rows are kept:"
        yield from (f"    {line}" for line in cells)
        if unlisted := counts.unreadable_cells - len(cells):
            yield f"    ... and {unlisted:,} more. --all lists them."
