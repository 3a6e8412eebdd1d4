"""The share of time that a class spends in each state in the long run."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from lossmart.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class StationaryShare:
    held_out_fold: int
    state_class: int
    state: int
    stationary_share: float
    is_reducible: bool


def stationary_shares(moves: pd.DataFrame) -> Iterator[StationaryShare]:
    """Find the stationary distribution of each class, without each fold.

    `moves` has the `seconds` in each `state` before each `next_state`, which is NaN at a leg's end.
    """
    for (fold, state_class), rows in moves.groupby(["held_out_fold", "state_class"]):
        seconds = rows.groupby("state").seconds.sum()
        counts = rows.dropna().pivot(index="state", columns="next_state", values="seconds")
        counts = counts.reindex(index=seconds.index, columns=seconds.index).fillna(0)
        shares, is_reducible = stationary_distribution(
            counts.to_numpy(float), seconds.to_numpy(float)
        )
        for state, share in zip(seconds.index.tolist(), shares, strict=True):
            yield StationaryShare(
                held_out_fold=int(fold),
                state_class=int(state_class),
                state=state,
                stationary_share=share,
                is_reducible=is_reducible,
            )


def stationary_distribution(transitions: Floats, seconds: Floats) -> tuple[Floats, bool]:
    """Return a counted chain's stationary distribution, and whether the chain is reducible."""
    if connected_components(transitions > 0, connection="strong")[0] > 1:
        # Once ends lead to starts, each state is entered as often as it is left. The shares of
        # time then solve the balance equations.
        return seconds / seconds.sum(), True
    if len(seconds) == 1:
        return np.ones(1), False
    # Grassmann, Taksar and Heyman's elimination never subtracts, so rare states keep their digits.
    chain = transitions / transitions.sum(axis=1, keepdims=True)
    for last in range(len(chain) - 1, 0, -1):
        chain[:last, last] /= chain[last, :last].sum()
        chain[:last, :last] += np.outer(chain[:last, last], chain[last, :last])
    shares = np.ones(len(chain))
    for state in range(1, len(chain)):
        shares[state] = shares[:state] @ chain[:state, state]
    return shares / shares.sum(), False
