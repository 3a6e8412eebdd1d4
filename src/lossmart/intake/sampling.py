"""Say which files of readings are too sparse to show hard brakes."""

from lossmart.intake.review import Review

_SPARSE_SECONDS = 2
# The first lines clear most files, and spare a sort of all their readings.
_FIRST_LINES, _FEWEST_STEPS = 500, 20


def note_sparse_sampling(review: Review) -> None:
    """Note each file whose moving readings are usually two seconds or more apart."""
    dense = _usual_steps(review, f"source_line <= {_FIRST_LINES}", [])
    cleared = [file for file, step in dense.items() if step < _SPARSE_SECONDS]
    if len(cleared) == len(review.layouts):
        return
    # One device of a file stands for all, since rows may come in any order.
    of_one_device = f"""source_file not in ? and (source_file, device_id) in (
        select (source_file, arg_min(device_id, source_line)) from {review.table}
        where status = 'kept' and speed_mph >= 1 group by source_file
    )"""
    for file, step in _usual_steps(review, of_one_device, [["", *cleared]]).items():
        if step >= _SPARSE_SECONDS:
            review.note(
                file,
                f"Its readings are {step:.0f} seconds apart, so a hard brake shows only if the "
                f"speed falls by {step:.0f} times hard_brake_mph between two. Most are missed, and "
                "its drivers will look calmer than those who are read every second.",
            )


def _usual_steps(review: Review, condition: str, parameters: list[object]) -> dict[str, float]:
    query = f"""
        with steps as (
            select
                source_file,
                speed_mph,
                recorded_at,
                epoch(recorded_at - lag(recorded_at) over device) as seconds
            from {review.table} where status = 'kept' and speed_mph is not null and {condition}
            window device as (partition by source_file, device_id order by recorded_at)
        )
        select source_file, median(seconds) from steps where speed_mph >= 1 and seconds > 0
        group by source_file having count(*) >= {_FEWEST_STEPS}
            -- Times in whole minutes have a warning of their own.
            and bool_or(second(recorded_at) > 0)
    """
    return dict(review.session.execute(query, parameters).fetchall())
