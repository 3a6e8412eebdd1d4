"""Fill in the speeds and headings of loaded readings, and then forget their positions."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart.intake.layout import FileLayout
from lossmart.intake.positions.motion import SHORTEST_STEP, derive_motion
from lossmart.intake.review import Review
from lossmart.intake.units import FACTORS

_READINGS_AT_ONCE = 2_000_000
_IS_ON_EARTH = "abs(latitude) <= 90 and abs(longitude) <= 180"
# For positions with this few decimals, the seconds over which a speed is measured.
_COARSE_STEPS = {3: 60, 4: 10}
_POSITION_HEADER = re.compile(r"(?i)(?<![a-z])(lat|lon|lng|long)(?![a-z])|latitude|longitude")


def fill_speeds(review: Review) -> None:
    """Derive the speed of each reading that has a position, and its heading if it has none."""
    if review.gives("latitude"):
        steps = check_positions(review)
        headed = [one.file for one in review.layouts if one.gives("heading_degrees")]
        derive_speeds(review.session, review.table, steps, headed)


def derive_speeds(
    session: DuckDBPyConnection, table: str, steps: Mapping[str, int], headed: Sequence[str]
) -> None:
    """Do so in a table of whole devices. The files in `headed` keep their own headings."""
    # A receiver without a fix reports 0, 0.
    has_fix = f"status <> 'rejected' and {_IS_ON_EARTH} and (latitude <> 0 or longitude <> 0)"
    batches = session.sql(f"""
        with devices as (
            select
                device_id, sum(count(*)) over (order by device_id) // {_READINGS_AT_ONCE} as batch
            from {table} where {has_fix} group by device_id
        )
        select min(device_id), max(device_id) from devices group by batch
    """).fetchall()
    for first, last in batches:
        fixes = session.execute(
            f"""
            select
                rowid as place, epoch_us(recorded_at) / 1e6 as seconds, latitude, longitude,
                hash(device_id) as device, coalesce(list_position($coarse, source_file), 0) as file
            from {table} where {has_fix} and device_id between $first and $last
            order by device_id, recorded_at, source_file, source_line
            """,
            {"coarse": [*steps, ""], "first": first, "last": last},
        ).fetchnumpy()
        shortest_steps = np.array([SHORTEST_STEP, *steps.values()])[fixes["file"]]
        speeds, headings = np.empty((2, len(shortest_steps)))
        is_new = (np.diff(fixes["device"]) != 0) | (np.diff(shortest_steps) != 0)
        for start, end in pairwise([0, *(np.flatnonzero(is_new) + 1), len(speeds)]):
            track = [np.asarray(fixes[n][start:end]) for n in ("seconds", "latitude", "longitude")]
            motion = derive_motion(track[0], track[1], track[2], shortest_steps[start])
            speeds[start:end], headings[start:end] = motion
        derived = {
            "place": fixes["place"],
            "speed": pa.array((speeds * FACTORS["m/s"]).round(6), from_pandas=True),
            "heading": pa.array(headings, from_pandas=True),
        }
        session.register("derived", pa.table(derived))
        session.execute(
            f"""
            update {table} as own set
                speed_mph = speed,
                heading_degrees = if(source_file in $headed, heading_degrees, heading)
            from derived where own.rowid = place
            """,
            {"headed": ["", *headed]},
        )
        session.unregister("derived")


def forget_positions(
    session: DuckDBPyConnection, table: str, layouts: Sequence[FileLayout]
) -> None:
    """Take every position out of an input's table, even from the text of unreadable rows."""
    files = [one.file for one in layouts if any(map(_POSITION_HEADER.search, one.headers))]
    files += [one.file for one in layouts if one.gives("latitude")]
    if any(layout.gives("latitude") for layout in layouts):
        session.execute(f"update {table} set latitude = null, longitude = null")

    def withheld(fault: str) -> str:
        # A row that has slipped by a column holds a position under another name.
        is_telling = rf"""coalesce({fault}.column_name in ('latitude', 'longitude'), true)
            or regexp_matches({fault}.value, '\d[.,]\d{{3}}')"""
        return f"struct_update({fault}, value := if({is_telling}, '(withheld)', {fault}.value))"

    if files:
        session.execute(
            f"""
            update {table} set
                rejection = case when rejection is not null then {withheld("rejection")} end,
                unreadable_cells = list_transform(unreadable_cells, lambda one: {withheld("one")})
            where source_file in ? and (rejection is not null or unreadable_cells is not null)
            """,
            [files],
        )


def _described(layout: FileLayout) -> FileLayout:
    if not layout.gives("latitude"):
        return layout
    sources = [
        replace(source, description="derived from the positions, in mph")
        if source.column_name == "speed_mph"
        else source
        for source in layout.sources
    ]
    return replace(layout, sources=tuple(sources))


def check_positions(review: Review) -> dict[str, int]:
    """Refuse what are no degrees. Return the step for each file whose positions are coarse."""
    review.layouts = [_described(layout) for layout in review.layouts]
    is_rounded = [
        f"bool_and(abs(latitude - round(latitude, {decimals})) "
        f"+ abs(longitude - round(longitude, {decimals})) < 1e-9)"
        for decimals in _COARSE_STEPS
    ]
    found = review.session.sql(f"""
        select source_file, avg(({_IS_ON_EARTH})::integer), {", ".join(is_rounded)}
        from {review.table}
        where status <> 'rejected' and latitude is not null and longitude is not null
        group by source_file order by source_file
    """).fetchall()
    steps = {}
    for file, share_on_earth, *roundings in found:
        if share_on_earth < 0.5:
            review.faults.append(
                f"{file}: most of its latitudes are beyond 90 or its longitudes beyond 180. Give "
                "both in degrees, such as 41.88 and -87.63. Are the two columns swapped?"
            )
        elif any(roundings):
            decimals = list(_COARSE_STEPS)[roundings.index(True)]
            steps[file] = _COARSE_STEPS[decimals]
            review.note(
                file,
                f"Its positions have no more than {decimals} decimals, so its speeds are averages "
                f"over {steps[file]} seconds, and show almost no hard brake.",
            )
    return steps
