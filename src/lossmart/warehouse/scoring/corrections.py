"""Whether a new file corrects an earlier one, by the readings that they share."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from lossmart.warehouse.scoring.ledger import Version, among

_STORED, _NEW = "lossmart._scoring.readings", "new_readings"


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
    overlaps = _overlaps(session, added, earlier)
    pairs = _related(added, earlier, overlaps)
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


def _related(
    added: Sequence[Version],
    earlier: Sequence[Version],
    overlaps: dict[tuple[int, int], _Overlap],
) -> list[tuple[Version, Version]]:
    """The pairs of a new and an earlier file that share a name, a place or readings."""
    namesakes = defaultdict(list)
    for old in earlier:
        namesakes[old.file].append(old.file_number)
        namesakes[old.path].append(old.file_number)
    pairs = set(overlaps)
    for new in added:
        pairs |= {(new.file_number, old) for old in namesakes[new.file] + namesakes[new.path]}
    versions = {version.file_number: version for version in (*added, *earlier)}
    return [(versions[new], versions[old]) for new, old in sorted(pairs)]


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
    session: DuckDBPyConnection, added: Sequence[Version], earlier: Sequence[Version]
) -> dict[tuple[int, int], _Overlap]:
    spans = [new.span for new in added if new.span]
    if not spans:
        return {}
    first, last = min(span[0] for span in spans), max(span[1] for span in spans)
    near = {
        old.file_number: old
        for old in earlier
        if old.span and old.span[0] <= last and first <= old.span[1]
    }
    if not near:
        return {}
    shared = session.execute(
        f"""
        with old_speeds as materialized (
            select file_number, device_id, recorded_at, avg(speed_mph) as speed
            from {_STORED} semi join {_NEW} using (device_id, recorded_at)
            where {among(near)} and recorded_at between ? and ? and speed_mph is not null
            group by all
        ),
        new_speeds as (
            select file_number, device_id, recorded_at, avg(speed_mph) as speed
            from {_NEW} semi join old_speeds using (device_id, recorded_at)
            where speed_mph is not null
            group by all
        )
        select
            a.file_number, b.file_number, count(*), count(*) filter (abs(a.speed - b.speed) > 1e-9)
        from new_speeds as a join old_speeds as b using (device_id, recorded_at)
        group by all
        """,
        [first, last],
    ).fetchall()
    # Only a file with another's name or bytes can correct it, so only their sizes matter.
    versions = near | {new.file_number: new for new in added}
    rivals = [
        (a, b)
        for a, b, *_ in shared
        if versions[a].file == versions[b].file or versions[a].checksum == versions[b].checksum
    ]
    sizes = _sizes(session, _NEW, {a for a, _ in rivals})
    sizes |= _sizes(session, _STORED, {b for _, b in rivals})
    return {
        (a, b): _Overlap(both, differing, sizes.get(a, 0), sizes.get(b, 0))
        for a, b, both, differing in shared
    }


def _sizes(session: DuckDBPyConnection, table: str, numbers: Collection[int]) -> dict[int, int]:
    counted = session.sql(f"""
        select file_number, count(distinct (device_id, recorded_at)) from {table}
        where {among(numbers)} and speed_mph is not null group by file_number
    """)
    return dict(counted.fetchall())
