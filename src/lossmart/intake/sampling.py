"""Say which files of readings are too sparse to show hard brakes."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from lossmart.intake.review import Review

_SPARSE_SECONDS = 2
# The first lines clear most files, and spare a sort of all their readings.
_FIRST_LINES, _FEWEST_STEPS = 500, 20

#: Runs a query, with its parameters, on each part of a table that is split by device.
Ask = Callable[[str, list[object]], list[tuple[Any, ...]]]


def note_sparse_sampling(review: Review, ask: Ask | None = None) -> None:
    """Note each file whose moving readings are usually two seconds or more apart."""
    ask = ask or (lambda query, parameters: review.session.execute(query, parameters).fetchall())
    dense = _usual_steps(ask, review.table, f"source_line <= {_FIRST_LINES}", [])
    cleared = [file for file, step in dense.items() if step < _SPARSE_SECONDS]
    if len(cleared) == len(review.layouts):
        return
    # One device of a file stands for all, since rows may come in any order.
    firsts = f"""
        select min(source_line), source_file, arg_min(device_id, source_line) from {review.table}
        where status = 'kept' and speed_mph >= 1 and source_file not in ? group by source_file
    """
    devices = {file: device for _, file, device in sorted(ask(firsts, [["", *cleared]]))[::-1]}
    chosen = "(source_file, device_id) in (select (unnest(?::varchar[]), unnest(?::varchar[])))"
    steps = _usual_steps(ask, review.table, chosen, [list(devices), list(devices.values())])
    for file, step in steps.items():
        if step >= _SPARSE_SECONDS:
            review.note(
                file,
                f"Its readings are {step:.0f} seconds apart, so a hard brake shows only if the "
                f"speed falls by {step:.0f} times hard_brake_mph between two. Most are missed, and "
                "its drivers will look calmer than those who are read every second.",
            )


def _usual_steps(
    ask: Ask, table: str, condition: str, parameters: list[object]
) -> dict[str, float]:
    query = f"""
        with steps as (
            select
                source_file,
                speed_mph,
                recorded_at,
                epoch(recorded_at - lag(recorded_at) over device) as seconds
            from {table} where status = 'kept' and speed_mph is not null and {condition}
            window device as (partition by source_file, device_id order by recorded_at)
        )
        select source_file, histogram(seconds), bool_or(second(recorded_at) > 0) from steps
        where speed_mph >= 1 and seconds > 0 group by source_file
    """
    found = ask(query, parameters)
    steps: defaultdict[str, Counter[float]] = defaultdict(Counter)
    for file, counts, _ in found:
        steps[file].update(counts)
    # Times in whole minutes have a warning of their own.
    with_seconds = {file for file, _, has_seconds in found if has_seconds}
    return {
        file: float(np.median(np.repeat(list(counts), list(counts.values()))))
        for file, counts in steps.items()
        if file in with_seconds and counts.total() >= _FEWEST_STEPS
    }
