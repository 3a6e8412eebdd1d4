"""An interval for each book's ratio, from a wild bootstrap of insurers and of years.

Resampling both at once would count each insurer-year's own noise three times. So the insurers
carry that noise, and the years only what they vary beyond it. Shrinking and clipping bias the
ratio, and the interval therefore lies around the estimate from the pairwise correlations.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from lossmart.catalog.analyses.diversification import DiversificationSettings
from lossmart.diversification.book_tables import Window, each_book
from lossmart.diversification.influence import History, influences
from lossmart.diversification.shrinkage import blended_matrix, line_means
from lossmart.numerics.arrays import Columns, Floats, Integers, divide_or_zero, kernel
from lossmart.numerics.streams import random_stream

_MIN_YEARS = 3
# An interval whose upper end is this many times its lower end says nothing.
_MAX_SPAN = 10
# One cluster with all the leverage would leave no residual to scale.
_MAX_LEVERAGE = 0.9


@dataclass(frozen=True)
class Interval:
    book: int
    ci_low: float | None = None
    ci_high: float | None = None
    reason: str | None = None


def ratio_intervals(
    window: Window, earlier: Columns, exposures: Columns, settings: DiversificationSettings
) -> list[Interval]:
    """Find the interval of each book in `exposures`, from the window's `earlier` loss ratios."""
    bootstrap = _Bootstrap(window, earlier, settings)
    positions = window.positions
    return [
        bootstrap.interval(book, positions[exposures["part"][rows]], exposures["exposure"][rows])
        for book, rows in each_book(exposures)
        if exposures["exposure"][rows].any()
    ]


class _Bootstrap:
    def __init__(self, window: Window, earlier: Columns, settings: DiversificationSettings) -> None:
        self.settings = settings
        size = len(window.state_lines)
        rows = np.lexsort((earlier["book"], earlier["part"]))
        rows = rows[np.isin(earlier["part"][rows], window.state_lines)]
        state_lines, ratios = window.positions[earlier["part"][rows]], earlier["loss_ratio"][rows]
        _, firsts, cells = np.unique(earlier["book"][rows], return_index=True, return_inverse=True)
        insurers, self.insurers = np.unique(
            earlier["insurer_id"][rows[firsts]], return_inverse=True
        )
        years, self.years = np.unique(earlier["year"][rows[firsts]], return_inverse=True)

        counts = np.bincount(state_lines, minlength=size).astype(float)
        means = divide_or_zero(_sums(state_lines, ratios, size), counts)
        deviations = ratios - means[state_lines]
        variances = divide_or_zero(_sums(state_lines, deviations**2, size), counts - 1)
        # A state-line that takes its line's risk has no deviation of its own to resample.
        variances[counts < settings.min_risk_observations] = 0
        scores = divide_or_zero(deviations, np.sqrt(variances)[state_lines])
        self.has_own_risk = variances > 0

        # Each state-line's year means, scaled so that their products are between-year covariances.
        slots, shape = state_lines * len(years) + self.years[cells], (size, len(years))
        sums = _sums(slots, scores, size * len(years)).reshape(shape)
        sizes = np.bincount(slots, minlength=size * len(years)).reshape(shape)
        self.year_effects = divide_or_zero(sums, np.sqrt(sizes * counts[:, None]))

        pairwise, pairs = window.pairwise()
        priors = line_means(pairwise, pairs, window.lines)
        self.pairwise = np.where(np.isnan(pairwise), priors, pairwise)
        np.fill_diagonal(self.pairwise, 1)
        self.history = History(
            np.append(0, counts.cumsum()).astype(np.int64),
            cells,
            scores,
            len(firsts),
            blended_matrix(pairwise, pairs, priors, settings.shrinkage_pairs),
            divide_or_zero(np.ones_like(pairs), pairs),
        )
        stream = random_stream(settings.seed, "ratio intervals", *map(str, years))
        self.year_draws = stream.standard_normal((len(years), settings.ratio_bootstrap_draws))
        self.insurer_draws = stream.standard_normal((len(insurers), settings.ratio_bootstrap_draws))
        degrees = max(len(years) - 1, 1)
        self.variance_draws = degrees / stream.chisquare(degrees, settings.ratio_bootstrap_draws)

    def interval(self, book: int, state_lines: Integers, exposures: Floats) -> Interval:
        settings, shares = self.settings, exposures / exposures.sum()
        offered = 1 - shares @ shares
        if offered < 1e-12:
            return Interval(book, 1.0, 1.0)
        if len(self.year_draws) < _MIN_YEARS:
            return Interval(book, reason=f"An interval needs a window of {_MIN_YEARS} years.")
        with_book = self.pairwise[np.ix_(state_lines, state_lines)] @ shares
        estimate = shares @ with_book
        slopes = 2 * shares * (with_book - estimate) * self.has_own_risk[state_lines]
        effects, leverages = influences(self.history, state_lines, shares, slopes)
        coverage = leverages.sum() / offered
        if coverage < settings.min_book_coverage - 1e-9:
            reason = f"Only {coverage:.0%} of its pairs, by risk, have an estimated correlation."
            return Interval(book, reason=reason)
        leverages /= leverages.sum()
        by_insurer = _sums(self.insurers, leverages)
        if (writers := 1 / (by_insurer @ by_insurer)) < settings.min_interval_insurers - 1e-9:
            reason = f"Its correlations rest on the equivalent of only {writers:.1f} insurers."
            return Interval(book, reason=reason)

        # The window's own means absorb one year's worth of the shocks that all insurers share.
        yearly, years = self.year_effects[state_lines], len(self.year_draws)
        between = np.square(shares @ yearly).sum()
        estimate += (between - estimate * (shares @ np.square(yearly)).sum()) / (years - 1)
        if not 1e-9 < estimate < 1 - 1e-9:
            return Interval(book, reason="Its pairwise correlations give it no usable variance.")
        shared = years / (years - 1) * between / estimate
        # The unestimated pairs are taken to err as the estimated ones do.
        effects = (effects - leverages * effects.sum()) / coverage
        # For two equal state-lines, the log odds are Fisher's transformation of their correlation.
        errors = self._errors(effects / (estimate * (1 - estimate)), leverages, min(shared, 1))
        rank = max(int(settings.significance_level / 2 * (len(errors) + 1) + 1e-9), 1)
        ends = np.sort(errors)[[rank - 1, -rank]]
        high, low = expit(logit(estimate) + ends).clip(1e-300) ** -0.5
        if high > _MAX_SPAN * low:
            return Interval(book, reason="Its correlations are too uncertain to bound its ratio.")
        return Interval(book, float(low), float(high))

    def _errors(self, effects: Floats, leverages: Floats, shared: float) -> Floats:
        """Draw errors of the log odds. `shared` is the market's part of the book's variance."""
        (of_insurers, insurer_statistics), (of_years, year_statistics) = (
            _wild_statistics(_sums(of, effects), _sums(of, leverages), draws)
            for of, draws in ((self.insurers, self.insurer_draws), (self.years, self.year_draws))
        )
        of_cells = effects @ (effects / (1 - np.minimum(leverages, _MAX_LEVERAGE)))
        # A few calm years understate both the market's variance and its error, which no
        # resampling of them can show. So that part is drawn as the variance of a small sample.
        of_market = 2 * shared**2 / (len(self.year_draws) - 1)
        return np.asarray(
            max(of_insurers, of_cells) ** 0.5 * insurer_statistics
            + max(of_years - of_cells - of_market, 0) ** 0.5 * year_statistics
            + np.log1p(shared * (self.variance_draws - 1))
        )


def _sums(groups: Integers, values: Floats, size: int = 0) -> Floats:
    return np.asarray(np.bincount(groups, values, size), dtype=float)


@kernel
def _wild_statistics(effects: Floats, leverages: Floats, draws: Floats) -> tuple[float, Floats]:
    """Return the clusters' variance, and a t statistic for each column of their multipliers.

    Each draw estimates its own variance again, so that few or unequal clusters widen the interval.
    """
    count = draws.shape[1]
    totals, squares, crossed = np.zeros(count), np.zeros(count), np.zeros(count)
    variance = leverage_squares = 0.0
    for cluster in range(len(effects)):
        leverage = leverages[cluster]
        if effects[cluster] == 0 and leverage == 0:
            continue
        inflation = 1 / (1 - min(leverage, _MAX_LEVERAGE))
        variance += inflation * effects[cluster] ** 2
        leverage_squares += inflation * leverage**2
        scale, multipliers = effects[cluster] * np.sqrt(inflation), draws[cluster]
        for draw in range(count):
            effect = scale * multipliers[draw]
            totals[draw] += effect
            squares[draw] += inflation * effect * effect
            crossed[draw] += inflation * effect * leverage
    for draw in range(count):
        total = totals[draw]
        redrawn = squares[draw] - 2 * total * crossed[draw] + total * total * leverage_squares
        totals[draw] = total / np.sqrt(redrawn) if redrawn > 0 else 0.0
    return variance, totals
