"""Warn of telematics readings that can be read, but look wrong."""

from dataclasses import dataclass

from duckdb import DuckDBPyRelation

from lossmart.intake.config import CONFIG_FILE

# In mph. A fleet seldom spends 2% of its driving above the first, or stays below the second.
_TOO_FAST, _TOO_SLOW = 100, 40
_FEWEST_READINGS = 200
_FIX = f'If so, write "speed_mph: {{unit: UNIT}}" among its columns in {CONFIG_FILE}.'


@dataclass(frozen=True)
class ReadingWarning:
    """What looks wrong in one file."""

    file: str
    note: str


def reading_warnings(rows: DuckDBPyRelation) -> list[ReadingWarning]:
    """Return a warning for each file of the input `telematics` whose speeds or times are odd."""
    measures = f"""
        source_file,
        count(*),
        avg((speed_mph > {_TOO_FAST})::integer) > 0.02,
        count_if(speed_mph >= {_TOO_SLOW}),
        bool_and(epoch_us(recorded_at) % 60000000 = 0)
    """
    driving = rows.filter("status = 'kept' and speed_mph between 1 and 400")
    files = driving.aggregate(measures, "source_file").order("source_file").fetchall()
    # One day in town is slow too, so only the whole fleet can look like m/s.
    readings = sum(count for _, count, _, _, _ in files)
    brisk_readings = sum(brisk for _, _, _, brisk, _ in files)
    warnings = []
    for file, count, is_fast, _, lacks_seconds in files:
        notes = []
        if is_fast and count >= _FEWEST_READINGS:
            notes.append(
                f"Over 2% of its driving is above {_TOO_FAST} mph. Are its speeds in km/h? {_FIX}"
            )
        if readings >= _FEWEST_READINGS and brisk_readings < readings / 1000:
            notes.append(f"No driving reaches {_TOO_SLOW} mph. Are the speeds in m/s? {_FIX}")
        if lacks_seconds and count >= _FEWEST_READINGS:
            notes.append(
                "All its times are whole minutes, so no hard brake can show. Excel drops the "
                "seconds when it saves a CSV file."
            )
        if notes:
            warnings.append(ReadingWarning(file, " ".join(notes)))
    return warnings
