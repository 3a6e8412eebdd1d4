"""Readings that can be read, but look wrong."""

from dataclasses import dataclass

from duckdb import DuckDBPyRelation

from lossmart.intake.config import CONFIG_FILE

# In mph. A fleet seldom spends 2% of its driving above the first, or stays below the second.
_TOO_FAST, _TOO_SLOW = 100, 40
_FEWEST_READINGS = 200


@dataclass(frozen=True)
class Doubt:
    input: str
    file: str
    note: str


def doubts_of_readings(rows: DuckDBPyRelation) -> list[Doubt]:
    """`rows` are those of the input `telematics`."""
    files = (
        rows.filter("status = 'kept' and speed_mph between 1 and 400")
        .aggregate(
            f"""
            source_file,
            count(*),
            avg((speed_mph > {_TOO_FAST})::integer) > 0.02,
            count_if(speed_mph >= {_TOO_SLOW}),
            bool_and(epoch_us(recorded_at) % 60000000 = 0)
            """,
            "source_file",
        )
        .order("source_file")
        .fetchall()
    )
    fix = f'If so, write "speed_mph: {{unit: UNIT}}" among its columns in {CONFIG_FILE}.'
    # One day in town is slow too, so only the whole fleet can look like m/s.
    readings = sum(count for _, count, *_ in files)
    is_slow = readings >= _FEWEST_READINGS and sum(file[3] for file in files) < readings / 1000
    doubts = []
    for file, count, is_fast, _, lacks_seconds in files:
        notes = {
            f"Over 2% of its driving is above {_TOO_FAST} mph. Are its speeds in km/h? {fix}": (
                is_fast and count >= _FEWEST_READINGS
            ),
            f"No driving reaches {_TOO_SLOW} mph. Are the speeds in m/s? {fix}": is_slow,
            "All its times are whole minutes, so no hard brake can show. Excel drops the seconds "
            "when it saves a CSV file.": lacks_seconds and count >= _FEWEST_READINGS,
        }
        if said := " ".join(note for note, holds in notes.items() if holds):
            doubts.append(Doubt("telematics", file, said))
    return doubts
