"""Whether a new file corrects an earlier one, by the readings that they share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from lossmart.warehouse.scoring.ledger import Version


@dataclass(frozen=True)
class _Overlap:
    """In seconds of a device for which a file has a speed."""

    shared: int = 0
    differing: int = 0
    in_new: int = 0
    in_old: int = 0


def find_corrections(
    session: DuckDBPyConnection, added: Sequence[Version], earlier: Sequence[Version]
) -> tuple[list[int], list[str]]:
    """The numbers of the earlier files that the added ones replace, and notices."""
    pairs = [(new, old) for new in added for old in earlier]
    overlaps = _overlaps(session, [(new, old) for new, old in pairs if _meet(new, old)])
    replaced, notices = set(), []
    for new, old in pairs:
        overlap = overlaps.get((new.file_number, old.file_number), _Overlap())
        if _corrects(new, old, overlap):
            replaced.add(old.file_number)
            lost = overlap.in_old - overlap.shared
            notices.append(
                f"{new.file} replaces the earlier {old.file}"
                + (f", and lacks {lost:,} of its readings." if lost else ".")
            )
    return sorted(replaced), notices + list(_about_kept(pairs, overlaps, replaced))


def _about_kept(
    pairs: Sequence[tuple[Version, Version]],
    overlaps: dict[tuple[int, int], _Overlap],
    replaced: set[int],
) -> Iterator[str]:
    said = set()
    for new, old in pairs:
        if old.file_number in replaced:
            continue
        undo = f"If they were wrong, score again with --forget {old.file}."
        if differing := overlaps.get((new.file_number, old.file_number), _Overlap()).differing:
            yield (
                f"{new.file} and the earlier {old.file} give other speeds for {differing:,} "
                f"readings, and their mean is used. {undo}"
            )
        elif new.path == old.path and new.path not in said:
            said.add(new.path)
            yield f"{new.file} now holds other readings. The earlier ones are kept. {undo}"


def _meet(new: Version, old: Version) -> bool:
    return bool(new.span and old.span and new.span[0] <= old.span[1] and old.span[0] <= new.span[1])


def _corrects(new: Version, old: Version, overlap: _Overlap) -> bool:
    is_mostly_shared = 2 * overlap.shared > min(overlap.in_new, overlap.in_old)
    if new.file != old.file:
        is_renamed = new.checksum == old.checksum and not Path(old.path).exists()
        return is_renamed and is_mostly_shared
    if new.checksum == old.checksum or not old.span:
        return True
    # An export of the last few days drops the oldest, which was not wrong.
    is_rolling = bool(new.span and new.span[0] > old.span[0] and new.span[1] > old.span[1])
    return is_mostly_shared and not is_rolling


def _overlaps(
    session: DuckDBPyConnection, pairs: Sequence[tuple[Version, Version]]
) -> dict[tuple[int, int], _Overlap]:
    if not pairs:
        return {}
    new, old = (sorted({pair[side].file_number for pair in pairs}) for side in (0, 1))
    rows = session.execute(
        """
        with speeds as materialized (
            select file_number, device_id, recorded_at, avg(speed_mph) as speed
            from lossmart._scoring.readings
            where file_number >= $lowest and file_number in $both and speed_mph is not null
            group by all
        ),
        sizes as (select file_number, count(*) as size from speeds group by all),
        shared as (
            select
                a.file_number as new_file, b.file_number as old_file,
                count(*) as shared, count(*) filter (abs(a.speed - b.speed) > 1e-9) as differing
            from speeds as a join speeds as b using (device_id, recorded_at)
            where a.file_number >= $first_new and b.file_number < $first_new
            group by all
        )
        select shared.*, a.size, b.size from shared
        join sizes as a on a.file_number = new_file join sizes as b on b.file_number = old_file
        """,
        {"lowest": old[0], "both": new + old, "first_new": new[0]},
    ).fetchall()
    return {(a, b): _Overlap(*counts) for a, b, *counts in rows}
