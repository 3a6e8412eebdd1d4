"""The best mix of each book in a window."""

from dataclasses import dataclass

import numpy as np

from lossmart.catalog.analyses.diversification import DiversificationSettings
from lossmart.diversification.book_tables import Window, each_book
from lossmart.diversification.mix import least_risk_shares, risk_of
from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Columns


@dataclass(frozen=True)
class BookMix:
    book: int
    #: A trial is the backtest's, under the plain limits. The others are under the user's.
    is_trial: bool
    parts: tuple[int, ...] = ()
    shares: tuple[float, ...] = ()
    risk_before: float = np.nan
    risk_after: float = np.nan
    reason: str | None = None


def best_mixes(
    window: Window, choices: Columns, settings: DiversificationSettings
) -> list[BookMix]:
    """Solve each book of `choices`, which has the window's rows of the model `mix_choices`."""
    if not len(choices["book"]):
        return []
    matrix, positions, mixes = window.shrunk(settings.shrinkage_pairs), window.positions, []
    for is_trial in (False, True):
        chosen = {name: values[choices["is_trial"] == is_trial] for name, values in choices.items()}
        for book, rows in each_book(chosen):
            parts, shares, risks, margins = (
                chosen[name][rows] for name in ("part", "weight", "risk", "expected_margin")
            )
            covariances = matrix[np.ix_(positions[parts], positions[parts])] * np.outer(
                risks, risks
            )
            floor = float(chosen["min_margin"][rows[0]])
            low, high = chosen["min_share"][rows], chosen["max_share"][rows]
            try:
                best = least_risk_shares(covariances, low, high, margins, floor)
            except NotEstimableError as error:
                mixes.append(BookMix(book, is_trial, reason=str(error)))
                continue
            before, after = risk_of(shares, covariances), risk_of(best, covariances)
            mixes.append(
                BookMix(book, is_trial, tuple(parts.tolist()), tuple(best.tolist()), before, after)
            )
    return mixes
