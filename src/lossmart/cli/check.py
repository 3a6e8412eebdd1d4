"""`lossmart check`."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from lossmart.errors import LossmartError
from lossmart.intake.check import FileCheck, check_folder
from lossmart.intake.config import CONFIG_FILE, SEPARATORS, resolve_settings
from lossmart.intake.discovery import unused_files_notice

_SEPARATOR_NAMES = {separator: name for name, separator in SEPARATORS.items()}


def run_check(folder: Path, overrides: Mapping[str, Any], listed_rows: int | None) -> None:
    settings = resolve_settings(overrides)
    check = check_folder(folder, settings.max_rejected_share, listed_rows, settings.memory_limit)
    for file in check.files:
        print("\n".join(_describe(file)), end="\n\n")
    for name in check.absent_inputs:
        print(
            f"{name}: absent. Add {name}.csv or the folder {name}/, or name files in {CONFIG_FILE}."
        )
    if notice := unused_files_notice(folder):
        print(notice)
    if check.faults:
        raise LossmartError("\n\n".join(check.faults))
    if not check.files:
        raise LossmartError(f"{folder} holds no input.")
    print("Ready to build.")


def _describe(file: FileCheck) -> Iterator[str]:
    layout, counts = file.layout, file.counts
    yield f"{layout.file}: {layout.input}, {layout.origin} data"
    facts = {"format": "table" if layout.format == "table" else "Parquet"}
    if dialect := layout.dialect:
        facts = {"format": "workbook", "sheet": dialect.sheet or ""}
        if dialect.encoding and dialect.separator:
            separator = _SEPARATOR_NAMES.get(dialect.separator, f'"{dialect.separator}"')
            facts = {"encoding": dialect.encoding, "separator": separator}
        facts |= {
            "header row": str(dialect.header_row),
            "decimal mark": f'"{layout.decimal_mark}"' if layout.decimal_mark else "none seen",
        }
        if dialect.footnotes:
            facts["footnotes"] = (
                f"the last {dialect.footnotes} of the rows, unless they read as data"
            )
    if layout.known_layout:
        facts["layout"] = layout.known_layout
    facts |= {source.column_name: f"<- {source.description}" for source in layout.sources}
    facts["rows"] = (
        f"{counts.read:,} read, {counts.duplicate:,} duplicate, {counts.rejected:,} unreadable"
    )
    width = max(map(len, facts))
    yield from (f"  {name:<{width}}  {fact}" for name, fact in facts.items())
    yield from (f"  {line}" for line in (*layout.notes, *file.rejections))
    if unlisted := counts.rejected - len(file.rejections):
        yield f"  ... and {unlisted:,} more. --all lists them."
