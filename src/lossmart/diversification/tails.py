"""Each book's tail, from fitted distributions that a Gaussian copula ties together."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammainccinv, ndtr, ndtri

from lossmart.catalog.analyses.diversification import DiversificationSettings
from lossmart.diversification.book_tables import Window, each_book
from lossmart.numerics.arrays import Columns, Floats, Integers, kernel
from lossmart.numerics.streams import random_stream

# Each distribution is tabulated at these normal scores, since a gamma's quantile is slow.
_SCORES = np.linspace(-6, 6, 241)
_DRAWS_AT_ONCE = 2000
# The backtest asks only for the outcome's rank among the draws, which is fair with few of them.
_TRIAL_TAIL_DRAWS = 10
# The shrunk matrix can be singular.
_RIDGE = 1e-7


@dataclass(frozen=True)
class Tail:
    book: int
    #: Whether the year's own loss ratio lay in the tail.
    is_exceeded: bool
    #: Only the latest year has the rest.
    mean_loss_ratio: float = np.nan
    tail_loss_ratio: float = np.nan
    tail_mean: float = np.nan
    parts: tuple[int, ...] = ()
    #: Each part's own mean loss ratio in the book's tail.
    part_tail_means: tuple[float, ...] = ()


def book_tails(
    window: Window, fits: Columns, holdings: Columns, settings: DiversificationSettings
) -> list[Tail]:
    """Simulate the books of `holdings`, from the window's rows of `part_distributions`."""
    books = list(each_book(holdings))
    if not books:
        return []
    period, is_latest = settings.tail_risk_return_period, bool(holdings["is_latest"][0])
    draws = settings.tail_risk_simulations if is_latest else _TRIAL_TAIL_DRAWS * period - 1
    ratios = _simulate(window, fits, draws, settings)
    means, positions, tails = ratios.mean(axis=1), window.positions, []
    count = (draws + 1) // period
    for book, rows in books:
        parts, weights = holdings["part"][rows], holdings["weight"][rows]
        totals = _weighted_sums(ratios, positions[parts], weights)
        worst = np.argpartition(totals, -count)[-count:]
        threshold = float(totals[worst].min())
        is_exceeded = bool(weights @ holdings["loss_ratio"][rows] > threshold)
        if not is_latest:
            tails.append(Tail(book, is_exceeded))
            continue
        in_tail = ratios[np.ix_(positions[parts], worst)].mean(axis=1)
        figures = float(weights @ means[positions[parts]]), threshold, float(weights @ in_tail)
        listed = tuple(parts.tolist()), tuple(in_tail.tolist())
        tails.append(Tail(book, is_exceeded, *figures, *listed))
    return tails


def _simulate(
    window: Window, fits: Columns, draws: int, settings: DiversificationSettings
) -> Floats:
    """Draw loss ratios, with a row for each state-line. One that has no fit stays at 0."""
    size = len(window.state_lines)
    quantiles = np.zeros((size, len(_SCORES)))
    quantiles[window.positions[fits["part"]]] = _quantiles(fits)
    factor = np.linalg.cholesky(
        (1 - _RIDGE) * window.shrunk(settings.shrinkage_pairs) + _RIDGE * np.eye(size)
    )
    stream = random_stream(settings.seed, "tail risk", str(fits["year"][0]))
    ratios = np.empty((size, draws))
    for first in range(0, draws, _DRAWS_AT_ONCE):
        scores = factor @ stream.standard_normal((size, min(_DRAWS_AT_ONCE, draws - first)))
        _interpolate(quantiles, scores)
        ratios[:, first : first + _DRAWS_AT_ONCE] = scores
    return ratios


def _quantiles(fits: Columns) -> Floats:
    """Tabulate each fit: a share of zeros, and above them a gamma or a log-normal distribution."""
    above = np.minimum(ndtr(-_SCORES) / (1 - fits["zero_share"][:, None]), 1)
    shapes, scales = fits["shape"][:, None], fits["scale"][:, None]
    is_gamma = fits["distribution"] == "gamma"
    quantiles = np.empty(above.shape)
    quantiles[is_gamma] = gammainccinv(shapes[is_gamma], above[is_gamma])
    quantiles[~is_gamma] = np.exp(-shapes[~is_gamma] * ndtri(above[~is_gamma]))
    return np.asarray(scales * quantiles)


@kernel
def _interpolate(quantiles: Floats, scores: Floats) -> None:
    """Replace each normal score by its row's quantile."""
    last, density = len(_SCORES) - 1, 1 / (_SCORES[1] - _SCORES[0])
    for row in range(len(scores)):
        for draw in range(scores.shape[1]):
            place = min(max((scores[row, draw] - _SCORES[0]) * density, 0.0), last - 1e-9)
            below = int(place)
            low, high = quantiles[row, below], quantiles[row, below + 1]
            scores[row, draw] = low + (place - below) * (high - low)


@kernel
def _weighted_sums(ratios: Floats, rows: Integers, weights: Floats) -> Floats:
    totals = np.zeros(ratios.shape[1])
    for at in range(len(rows)):
        row, weight = ratios[rows[at]], weights[at]
        for draw in range(len(totals)):
            totals[draw] += weight * row[draw]
    return totals
