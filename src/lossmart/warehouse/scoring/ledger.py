"""Which files scoring has read."""

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from duckdb import DuckDBPyConnection

from lossmart.errors import LossmartError, did_you_mean
from lossmart.intake.config import CONFIG_FILE, InputConfig
from lossmart.intake.discovery import display_name, find_files
from lossmart.intake.origins import checksum
from lossmart.warehouse.scoring.tables import has_scores


@dataclass(frozen=True)
class Version:
    file: str
    path: str
    #: Changes whenever the bytes may have.
    stamp: str
    #: The same bytes mean other readings under another mapping or unit.
    reading_rules: str
    checksum: str | None = None
    file_number: int = 0
    #: The times of its first and last readings.
    span: tuple[datetime, datetime] | None = None


def versions_read(session: DuckDBPyConnection) -> list[Version]:
    if not has_scores(session):
        return []
    rows = session.sql("""
        select
            file, path, stamp, reading_rules, checksum, file_number,
            first_reading_at, last_reading_at
        from lossmart.telematics.scored_files join lossmart._scoring.files using (file_number)
        order by file_number
    """).fetchall()
    return [
        Version(file, path, stamp, rules, checksum, number, (first, last) if first else None)
        for file, path, stamp, rules, checksum, number, first, last in rows
    ]


def forgotten(read: list[Version], names: Sequence[str]) -> list[Version]:
    known = {version.file for version in read}
    for name in names:
        if name not in known:
            hint = did_you_mean(name, known) or " telematics.scored_files has their names."
            raise LossmartError(f'--forget: no scored file is named "{name}".{hint}')
    return [version for version in read if version.file in names]


def unread_files(
    folder: Path, config: InputConfig, read: list[Version], may_be_empty: bool
) -> tuple[dict[Path, Version], list[Version]]:
    """Return the new or changed files, and those that have only a new stamp or place."""
    paths = find_files(folder, "telematics", config)
    if not paths and not may_be_empty:
        raise LossmartError(
            f"{folder} holds no readings. Add telematics.csv or the folder telematics/, or name "
            f"files in {CONFIG_FILE}."
        )
    rules = config.model_dump_json(exclude={"files"}, exclude_defaults=True)
    stamps = {(known.file, known.path, known.stamp, known.reading_rules) for known in read}
    alike = [known for known in read if known.reading_rules == rules]
    names = {known.file for known in alike}
    contents = {(known.file, known.checksum): known for known in alike}
    unread, touched = {}, []
    for path in paths:
        name, place, stamp = display_name(folder, path), os.path.realpath(path), stamp_of(path)
        if (name, place, stamp, rules) in stamps:
            continue
        if name in names and (same := contents.get((name, checksum(path)))):
            touched.append(replace(same, path=place, stamp=stamp))
        else:
            unread[path] = Version(name, place, stamp, rules)
    return unread, touched


def stamp_of(path: Path) -> str:
    status = path.stat()
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


def among(numbers: Collection[int]) -> str:
    """Return SQL for the rows of these files. By its bounds DuckDB skips the other days' blocks."""
    if not numbers:
        return "false"
    listed = ", ".join(map(str, sorted(numbers)))
    return f"(file_number between {min(numbers)} and {max(numbers)} and file_number in ({listed}))"
