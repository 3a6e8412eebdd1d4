"""Fit lines' patterns, the methods' weights and the range to earlier valuations' outcomes."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import optimize, special

from lossmart.numerics.arrays import Floats, Integers
from lossmart.reserves.recommended import blend, patterns
from lossmart.reserves.recommended.books import Books, ratio
from lossmart.reserves.recommended.components import Components, Line, fit_components
from scripts.reserve_ranges.data import FIRST_ORIGIN, LAGS, LAST_ORIGIN, Market

FIRST_VALUATION = 1993
# A valuation teaches little until this many years of its run-off are known.
MIN_RUN_OFF = 3
LAST_LAG = np.array(LAGS - 1)

LEVELS = np.array([0.01, 0.03, 0.05, 0.1, 0.175, 0.25, 0.375, 0.5])
LEVELS = np.concatenate([LEVELS, 1 - LEVELS[-2::-1]])
RANGE_START = np.array([0, 0, -4.5, -1, -1, -1, 0.5, -0.5, -4, -5, 0, 2, 0, -1], dtype=float)


@dataclass(frozen=True)
class Cases:
    """Past valuations, with what was later paid on them.

    `revealed` is the share of the outcome that has been seen. The rest is an estimate, which lacks
    its own surprises, so the outcome strays less than the whole run-off will.
    """

    components: Components
    outcome: Floats
    revealed: Floats
    premium: Floats
    line: Integers
    year: Integers
    insurer: NDArray[np.str_]


def fit_line(market: Market, last_year: int) -> Line:
    """Pool a line's books into its links and its loss ratio."""
    books = market.books(min(last_year, LAST_ORIGIN))
    if last_year > LAST_ORIGIN:
        books = Books(
            {name: market.window(cells, LAST_ORIGIN) for name, cells in market.losses.items()},
            books.premium,
        )
    links = {
        "paid": 0.5 ** np.arange(1.0, LAGS + 1),
        "case": np.zeros(LAGS),
        "booked": np.zeros(LAGS),
    }
    # The books' weights depend on the pattern, and settle within a few rounds.
    for _ in range(3):
        for measure in links:
            own = patterns.experience(books, measure, links)
            change, volume = patterns.weighted_links(own)
            pooled = ratio(change.sum(axis=0), volume.sum(axis=0))
            links[measure] = np.clip(pooled, *patterns.LINK_LIMITS[measure])
    assert books.premium is not None
    premium = np.nan_to_num(books.premium).clip(0)
    ultimate = books.latest("booked") / patterns.developed(links["booked"])[books.latest_lag]
    loss_ratios = ratio((ultimate * (premium > 0)).sum(axis=1), premium.sum(axis=1))
    weight = patterns.book_weights(own) * own.yearly_losses * (premium > 0).sum(axis=1)
    return Line(links, float(np.average(loss_ratios.clip(0, 2), weights=weight)))


def restrict(books: Books, measures: tuple[str, ...], *, has_premium: bool) -> Books:
    """Hide what a user with fewer columns would lack."""
    losses = {measure: books.losses[measure] for measure in measures}
    return Books(losses, books.premium if has_premium else None)


def hindsight(market: Market, line: Line, last_year: int) -> dict[str, Floats]:
    """Return each accident year's losses at lag 9, estimated where that lies after `last_year`."""
    final = {measure: cells.copy() for measure, cells in market.losses.items()}
    if last_year < LAST_ORIGIN + LAGS - 1:
        books = market.books(last_year)
        fitted = fit_components(books, line)
        unpaid = fitted.unpaid.mean(axis=2)
        due = fitted.share_paid_by(LAST_LAG)
        first = last_year - FIRST_ORIGIN - LAGS + 2
        for measure, cells in final.items():
            estimate = fitted.paid + unpaid * (due if measure == "paid" else 1.0)
            cells[:, first : first + LAGS - 1, -1] = np.where(books.has_origin, estimate, np.nan)[
                :, 1:
            ]
    return final


def training_cases(
    markets: list[Market],
    lines: list[Line],
    last_year: int,
    measures: tuple[str, ...],
    *,
    has_premium: bool,
) -> Cases:
    """Value every whole book at each earlier year, beside its outcome."""
    parts = []
    for index, (market, line) in enumerate(zip(markets, lines, strict=True)):
        final = hindsight(market, line, last_year)[measures[0]]
        for year in range(FIRST_VALUATION, min(last_year - MIN_RUN_OFF, LAST_ORIGIN) + 1):
            books = market.books(year)
            fitted = fit_components(restrict(books, measures, has_premium=has_premium), line)
            later = market.window(final, year)[..., -1] - fitted.paid
            outcome = np.where(books.has_origin, later, 0.0).sum(axis=1)
            keep = market.is_case(year) & np.isfinite(outcome)
            assert books.premium is not None
            premium = np.nansum(books.premium, axis=1)
            unpaid = fitted.unpaid.mean(axis=2)
            seen_lag = np.minimum(books.latest_lag + last_year - year, LAST_LAG)
            seen, due = (
                (unpaid * fitted.share_paid_by(lag)).sum(axis=1) for lag in (seen_lag, LAST_LAG)
            )
            revealed = np.clip(ratio(seen, due, 1.0), 0.25, 1.0)
            labels = np.full(keep.size, index), np.full(keep.size, year), market.insurers
            arrays = [getattr(fitted, field.name) for field in fields(fitted)[1:]]
            parts.append([array[keep] for array in (*arrays, outcome, revealed, premium, *labels)])
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    count = len(fields(Components)) - 1
    return Cases(Components(fitted.names, *columns[:count]), *columns[count:])


def case_weights(cases: Cases, by_premium: float) -> Floats:
    """Weigh errors by what was known at the valuation, so that the loss stays a proper score.

    With `by_premium` 1 an error is judged against premium, and with 0 against its usual size.
    """
    fitted = cases.components
    reserve = fitted.unpaid.mean(axis=2).sum(axis=1)
    usual_error = 0.1 * reserve + np.sqrt(fitted.paid_dispersion * reserve) + 1e-3 * cases.premium
    return np.asarray(
        (usual_error / np.maximum(cases.premium, reserve)) ** by_premium / usual_error
    )


def fit_weights(cases: Cases) -> Floats:
    """Find the coefficients of the weights that give the least absolute error."""
    terms = blend.weight_terms(cases.components)
    scale = case_weights(cases, 0.5)
    due = cases.components.share_paid_by(LAST_LAG)
    by_method = cases.components.unpaid * (due * scale[:, None])[..., None]
    outcome = cases.outcome * scale
    shape = (terms.shape[2], by_method.shape[2])
    # A light ridge keeps some weight on every method, since few years stand behind the choice.
    ridge = 2e-4

    def loss(flat: Floats) -> tuple[float, Floats]:
        weights = blend.method_weights(terms, flat.reshape(shape))
        by_origin = (weights * by_method).sum(axis=2)
        error = by_origin.sum(axis=1) - outcome
        size = np.sqrt(error**2 + 1e-4)
        slope = (error / size)[:, None, None] * weights * (by_method - by_origin[..., None])
        gradient = np.tensordot(terms, slope, axes=([0, 1], [0, 1])).ravel() / error.size
        return size.mean() + ridge * flat @ flat, gradient + 2 * ridge * flat

    best = optimize.minimize(loss, np.zeros(shape).ravel(), jac=True, method="L-BFGS-B")
    return np.asarray(best.x.reshape(shape))


def quantile_loss(quantiles: Floats, outcome: Floats, levels: Floats) -> Floats:
    """Return the pinball loss of each case at each level."""
    error = outcome[:, None] - quantiles
    return np.asarray(error * (levels - (error < 0)))


def range_loss(cases: Cases, coefficients: Floats) -> Callable[[Floats], float]:
    """Return the penalized quantile loss, given the range's terms and each line's log width."""
    known = _evidence(cases, coefficients)
    scores, count = special.ndtri(LEVELS), RANGE_START.size
    scale = case_weights(cases, 0.15) / cases.outcome.size
    start = range_start(cases)

    def loss(values: Floats) -> float:
        fitted = blend.distribution(known, values[:count], np.exp(values[count:])[cases.line])
        fitted = replace(fitted, scale=fitted.scale * np.sqrt(cases.revealed))
        losses = quantile_loss(fitted.quantiles(scores), cases.outcome, LEVELS)
        ridge = 5e-5 * np.sum((values - start) ** 2) + 2e-3 * np.sum(values[count:] ** 2)
        return float(30 * (scale @ losses.mean(axis=1) + ridge))

    return loss


def range_start(cases: Cases) -> Floats:
    """Return the point where the search starts, and towards which the penalty pulls."""
    return np.concatenate([RANGE_START, np.zeros(cases.line.max() + 1)])


def fit_range(cases: Cases, coefficients: Floats) -> tuple[Floats, Floats]:
    """Find the range's terms, and each line's width, that give the least quantile loss."""
    loss, start, count = range_loss(cases, coefficients), range_start(cases), RANGE_START.size
    # A higher floor would swamp the reserve of a line that pays faster than any here.
    bounds = [(None, -3.5 if name.startswith("floor") else None) for name in blend.RANGE_TERMS]
    bounds += [(None, None)] * (start.size - count)
    best = optimize.minimize(loss, start, method="L-BFGS-B", bounds=bounds, tol=1e-6)
    return best.x[:count], np.exp(best.x[count:])


def fit_line_correlation(
    cases: Cases, coefficients: Floats, terms: Floats, widths: Floats
) -> float:
    """Correlate the normal scores of the outcomes of an insurer's lines at one valuation.

    The scores are not centred, so the shocks that all insurers share count too.
    """
    fitted = blend.distribution(_evidence(cases, coefficients), terms, widths[cases.line])
    score = np.clip(fitted.score_of(cases.outcome), -3, 3)
    table = pd.DataFrame({"score": score, "square": score**2, "lines": 1})
    sums = table.groupby([cases.insurer, cases.year]).sum()
    products = (sums["score"] ** 2 - sums["square"]).sum()
    return float(products / (sums["square"] * (sums["lines"] - 1)).sum())


def _evidence(cases: Cases, coefficients: Floats) -> blend.Evidence:
    weights = blend.method_weights(blend.weight_terms(cases.components), coefficients)
    return blend.evidence(cases.components, weights, cases.components.share_paid_by(LAST_LAG))
