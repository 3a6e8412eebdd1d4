"""The old names of the reading warnings, until the warehouse's models have left them."""

from dataclasses import dataclass

from duckdb import DuckDBPyRelation

from lossmart.intake.reading_warnings import reading_warnings


@dataclass(frozen=True)
class Doubt:
    input: str
    file: str
    note: str


def doubts_of_readings(rows: DuckDBPyRelation) -> list[Doubt]:
    return [Doubt("telematics", found.file, found.note) for found in reading_warnings(rows)]
