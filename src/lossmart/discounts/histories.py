"""Policies' claim histories as flat arrays, with identical histories held once."""

from typing import NamedTuple

import numpy as np

from lossmart.numerics.arrays import Columns, Flags, Floats, Integers, inlined, kernel


class Histories(NamedTuple):
    #: History `h` has the rows from `bounds[h]` up to `bounds[h + 1]`.
    bounds: Integers
    #: How many policies have each.
    counts: Floats
    claims: Integers
    #: Whether the year before is unseen, so that no claim can be carried over from it.
    starts_run: Flags
    #: What multiplies the cell's frequency.
    exposures: Floats
    cells: Integers


def rows_of(rows: Columns, is_taken: Flags) -> Columns:
    return {name: column[is_taken] for name, column in rows.items()}


def histories_of(rows: Columns) -> tuple[Histories, Integers]:
    """Return the distinct histories, and each policy's position among them.

    `rows` has `policy`, `year`, `claim_count`, `exposure` and `cell`, sorted by the first two.
    """
    policies, years = rows["policy"], rows["year"]
    is_first = np.ones(len(policies), dtype=bool)
    is_first[1:] = policies[1:] != policies[:-1]
    starts_run = is_first.copy()
    starts_run[1:] |= years[1:] != years[:-1] + 1
    bounds = np.append(np.flatnonzero(is_first), len(policies))
    given = Histories(
        bounds,
        np.ones(len(bounds) - 1),
        np.array(rows["claim_count"], dtype=np.int64),
        starts_run,
        np.array(rows["exposure"], dtype=np.float64),
        np.array(rows["cell"], dtype=np.int64),
    )
    places, is_kept = _find_distinct(given, given.exposures.view(np.int64))
    lengths = np.diff(bounds)
    kept_rows = np.repeat(is_kept, lengths)
    distinct = Histories(
        np.append(0, lengths[is_kept].cumsum()),
        np.bincount(places).astype(float),
        given.claims[kept_rows],
        given.starts_run[kept_rows],
        given.exposures[kept_rows],
        given.cells[kept_rows],
    )
    return distinct, places


@kernel
def _find_distinct(given: Histories, exposure_bits: Integers) -> tuple[Integers, Flags]:
    """Number the distinct histories by a hash table, and flag the first policy that has each."""
    policies = len(given.counts)
    table = np.full(2 * policies + 1, -1, dtype=np.int32)
    places, is_first = np.empty(policies, dtype=np.int64), np.zeros(policies, dtype=np.bool_)
    distinct = 0
    for policy in range(policies):
        digest = 0
        for row in range(given.bounds[policy], given.bounds[policy + 1]):
            facts = (given.cells[row] << 24) + 2 * given.claims[row] + given.starts_run[row]
            digest = (digest ^ (digest >> 29) ^ exposure_bits[row]) * 6364136223846793005 + facts
        slot = ((digest * 6364136223846793005) >> 20) % len(table)
        while table[slot] >= 0 and not _are_equal(given, table[slot], policy):
            slot = (slot + 1) % len(table)
        if table[slot] < 0:
            table[slot], places[policy], is_first[policy] = policy, distinct, True
            distinct += 1
        places[policy] = places[table[slot]]
    return places, is_first


@inlined
def _are_equal(given: Histories, one: int, other: int) -> bool:
    shift = given.bounds[other] - given.bounds[one]
    is_equal = given.bounds[other + 1] - given.bounds[one + 1] == shift
    row = given.bounds[one]
    while is_equal and row < given.bounds[one + 1]:
        is_equal = (
            given.claims[row] == given.claims[row + shift]
            and given.starts_run[row] == given.starts_run[row + shift]
            and given.exposures[row] == given.exposures[row + shift]
            and given.cells[row] == given.cells[row + shift]
        )
        row += 1
    return bool(is_equal)
