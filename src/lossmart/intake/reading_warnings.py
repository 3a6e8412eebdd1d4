"""Warn of telematics readings that can be read, but look wrong."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from duckdb import DuckDBPyRelation

from lossmart.intake.config import CONFIG_FILE, InputConfig
from lossmart.intake.layout import FileLayout
from lossmart.numerics.shards import totals

# In mph. A fleet seldom spends 2% of its driving above the first, or stays below the second.
_TOO_FAST, _TOO_SLOW = 100, 40
_FEWEST_READINGS = 200
_FIX = f'If so, write "speed_mph: {{unit: UNIT}}" among its columns in {CONFIG_FILE}.'


@dataclass(frozen=True)
class ReadingWarning:
    """What looks wrong in one file."""

    file: str
    note: str


def states_its_unit(layout: FileLayout, config: InputConfig) -> bool:
    """Return whether the unit of speed was stated. A header of `speed_mph` is only our own name."""
    source = next((s for s in layout.sources if s.column_name == "speed_mph"), None)
    if source is None or source.position is None or config.column("speed_mph").unit:
        return True
    return source.unit is not None and layout.headers[source.position].lower() != "speed_mph"


def reading_warnings(rows: DuckDBPyRelation, stated: Collection[str] = ()) -> list[ReadingWarning]:
    """Return a warning for each file of `telematics` whose speeds or times are odd.

    The files in `stated` give their unit of speed, and are not asked about it.
    """
    return warnings_from(driving_counts(rows), stated)


def driving_counts(rows: DuckDBPyRelation) -> list[tuple[str, int, int, int, int]]:
    """Count each file's moving readings, and those that are too fast, brisk, or have seconds."""
    measures = f"""
        source_file,
        count(*),
        count_if(speed_mph > {_TOO_FAST}),
        count_if(speed_mph >= {_TOO_SLOW}),
        count_if(epoch_us(recorded_at) % 60000000 <> 0)
    """
    driving = rows.filter("status = 'kept' and speed_mph between 1 and 400")
    return driving.aggregate(measures, "source_file").fetchall()


def warnings_from(
    counts: Iterable[tuple[str, int, int, int, int]], stated: Collection[str]
) -> list[ReadingWarning]:
    """Judge the `driving_counts` of all the rows, which may have been taken part by part."""
    parts: dict[str, list[list[int]]] = {}
    for file, *counted in counts:
        parts.setdefault(file, []).append(counted)
    files = [(file, *totals(parts[file])) for file in sorted(parts)]
    # One day in town is slow too, so only the whole fleet can look like m/s.
    readings = sum(count for _, count, _, _, _ in files)
    brisk_readings = sum(brisk for _, _, _, brisk, _ in files)
    is_slow = readings >= _FEWEST_READINGS and brisk_readings < readings / 1000
    warnings = []
    for file, count, fast, _, with_seconds in files:
        notes = []
        if file not in stated and fast > 0.02 * count and count >= _FEWEST_READINGS:
            notes.append(
                f"Over 2% of its driving is above {_TOO_FAST} mph. Are its speeds in km/h? {_FIX}"
            )
        if file not in stated and is_slow:
            notes.append(f"No driving reaches {_TOO_SLOW} mph. Are the speeds in m/s? {_FIX}")
        if not with_seconds and count >= _FEWEST_READINGS:
            notes.append(
                "All its times are whole minutes, so no hard brake can show. Excel drops the "
                "seconds when it saves a CSV file."
            )
        if notes:
            warnings.append(ReadingWarning(file, " ".join(notes)))
    return warnings
