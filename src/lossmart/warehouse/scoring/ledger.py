"""Which files scoring has read."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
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
) -> dict[Path, Version]:
    paths = find_files(folder, "telematics", config)
    if not paths and not may_be_empty:
        raise LossmartError(
            f"{folder} holds no readings. Add telematics.csv or the folder telematics/, or name "
            f"files in {CONFIG_FILE}."
        )
    rules = config.model_dump_json(exclude={"files"}, exclude_defaults=True)
    stamps = {(known.file, known.path, known.stamp, known.reading_rules) for known in read}
    checksums: dict[str, set[str | None]] = {}
    for known in read:
        if known.reading_rules == rules:
            checksums.setdefault(known.file, set()).add(known.checksum)
    unread = {}
    for path in paths:
        status, name = path.stat(), display_name(folder, path)
        stamp = f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
        seen = name, os.path.realpath(path), stamp, rules
        if seen not in stamps and not (name in checksums and checksum(path) in checksums[name]):
            unread[path] = Version(*seen)
    return unread
