"""`lossmart check` reads a folder as a build would, but goes on after a fault to find them all."""

import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb

from lossmart.catalog.inputs import INPUTS
from lossmart.catalog.memory import DATABASE_SHARE, limit_memory
from lossmart.catalog.settings import Settings
from lossmart.errors import LossmartError
from lossmart.intake.config import CONFIG_FILE, SEPARATORS, load_config, resolve_settings
from lossmart.intake.discovery import unused_files_notice
from lossmart.intake.faults import LoadedInput
from lossmart.intake.layout import FileLayout
from lossmart.intake.reading import ReadResult, try_reading
from lossmart.intake.supply import InputFile, files_of_input
from lossmart.warehouse.mirror import mirrored

_SEPARATOR_NAMES = {separator: name for name, separator in SEPARATORS.items()}


def check_anywhere(place: str, overrides: Mapping[str, Any], listed_rows: int | None) -> bool:
    """Check a folder on this machine, or a copy of one in a bucket."""
    with tempfile.TemporaryDirectory() as scratch, mirrored(place, Path(scratch)) as mirror:
        if mirror is None:
            return run_check(Path(place), overrides, listed_rows)
        for name in INPUTS:
            mirror.fetch_input(name)
        return run_check(mirror.folder, {**overrides, "input_dir": mirror.folder}, listed_rows)


def run_check(folder: Path, overrides: Mapping[str, Any], listed_rows: int | None) -> bool:
    """Print what is wrong, and then how each file was understood. Return whether all is well.

    Up to `listed_rows` of each file's unreadable rows are listed.
    """
    settings = resolve_settings(overrides)
    load_config(folder)  # A fault in lossmart.yml is one fault, not one for each input.
    absent, faults, descriptions = [], [], []
    for name in INPUTS:
        with tempfile.TemporaryDirectory() as scratch:
            try:
                files = files_of_input(name, folder, Path(scratch))
            except LossmartError as error:
                faults.append(str(error))
                continue
            if not files:
                absent.append(name)
                continue
            with trial_reading(name, files, settings) as result:
                faults += result.faults
                if result.loaded:
                    for layout in result.layouts:
                        descriptions += [*_describe(layout, result.loaded, listed_rows), ""]
    if len(absent) == len(INPUTS):
        faults.append(
            f"{folder} holds no input. Name each file after its input, or run `lossmart init` on "
            f"the folder, which works out what they are and writes a {CONFIG_FILE}."
        )
    for fault in faults:
        print(f"Error: {fault}", end="\n\n", file=sys.stderr, flush=True)
    for line in descriptions:
        print(line)
    # A fault in finding an input's files is among those above.
    with suppress(LossmartError):
        if notice := unused_files_notice(folder):
            print(notice)
    if absent:
        print(f"Absent inputs: {', '.join(absent)}.")
    print("Not ready to build: see the errors at the top." if faults else "Ready to build.")
    return not faults


@contextmanager
def trial_reading(
    name: str, files: Sequence[InputFile], settings: Settings
) -> Iterator[ReadResult]:
    """Read an input's files as a build would, into a database that is then thrown away."""
    with (
        tempfile.TemporaryDirectory() as scratch,
        duckdb.connect(config={"temp_directory": str(Path(scratch, "spill"))}) as session,
    ):
        limit_memory(session, settings.memory_limit, DATABASE_SHARE)
        yield try_reading(session, INPUTS[name], files, "input_rows", settings.max_rejected_share)


def _describe(layout: FileLayout, loaded: LoadedInput, listed_rows: int | None) -> Iterator[str]:
    counts, rejections = loaded.counts[layout.file], loaded.rejections(layout.file, listed_rows)
    yield f"{layout.file}: {layout.input}, {layout.origin} data"
    facts = {"format": {"table": "table", "gpx": "GPX"}.get(layout.format, "Parquet")}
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
