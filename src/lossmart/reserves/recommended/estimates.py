"""Estimate a line's triangles at one valuation, and share the results out among their origins."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

import numpy as np
from scipy import special

from lossmart.numerics.arrays import Floats
from lossmart.reserves.recommended import blend
from lossmart.reserves.recommended.books import Books, ratio
from lossmart.reserves.recommended.curves import TAIL_YEARS, Match, match_line, origin_developed_at
from lossmart.reserves.recommended.priors import LAGS, Fit, Priors, basis_name, fit_books
from lossmart.reserves.recommended.yearly import Yearly

SCORES = special.ndtri(np.arange(1, 100) / 100)


@dataclass(frozen=True)
class _Origins:
    """How one book's years divide among its origins. Arrays have one entry an origin."""

    #: The part of its year's unpaid losses that is the origin's, and falls within the horizon.
    part: Floats
    #: What has been paid, or stands in for it.
    base: Floats
    #: The factor from the model's horizon to the one that was asked for.
    factor: Floats
    #: The share of the ultimate at each month of age, from 1.
    pattern: Floats
    #: The share of the origin's unpaid losses that falls after the tested ten years.
    untested: Floats


def fit_at_age(
    books: Books, first_age: int, priors: Priors, known_line: str | None
) -> tuple[Fit, Match]:
    """Fit books at any first age. An unknown line gets the shipped lines' mean width."""
    match = match_line(books, first_age, priors, known_line)
    fit = fit_books(books, priors, match.line, match.pattern)
    if known_line is None:
        fit = replace(fit, line_width=fmean(fit.calibration.line_widths.values()))
    return fit, match


def estimate_line(
    triangles: Sequence[Yearly], priors: Priors, known_line: str | None, tail: float | None
) -> list[dict[str, Any]]:
    """Return one record for each triangle. All have the same shape, ages and measures.

    `tail` is the factor after each triangle's last age, or None to estimate it.
    """
    first = triangles[0]
    books = Books(
        {name: np.stack([each.losses[name] for each in triangles]) for name in first.losses},
        None if first.premium is None else np.array([each.premium for each in triangles]),
    )
    fit, match = fit_at_age(books, first.first_age, priors, known_line)

    origins = [_divide(each, fit, book, tail) for book, each in enumerate(triangles)]
    years = books.any_losses.shape[1]
    due = np.array(
        [
            np.bincount(each.rows, own.part, years)
            for each, own in zip(triangles, origins, strict=True)
        ]
    )
    known = blend.evidence(fit.components, fit.weights, due)
    outcome = fit.distribution(due)
    outcome = replace(outcome, scale=outcome.scale * due.any(axis=1))
    means, errors, quantiles = outcome.mean, outcome.std_error, outcome.quantiles(SCORES)
    links = np.isfinite(np.diff(books.any_losses, axis=2)).sum(axis=(1, 2))
    is_booked = np.char.startswith(fit.components.names, "booked")

    records = []
    for book, (each, own) in enumerate(zip(triangles, origins, strict=True)):
        weights = fit.weights[book, each.rows]
        by_method = fit.components.unpaid[book, each.rows] * own.part[:, None]
        blended = (weights * by_method).sum(axis=1)
        split = (
            blended
            if blended.any()
            else own.part * (1 - fit.components.paid_share[book, each.rows])
        )
        split = ratio(split, split.sum())
        ultimates = (own.base + means[book] * split) * own.factor
        stretch = float(split @ own.factor)
        shift = ultimates.sum() - stretch * means[book]
        records.append(
            {
                "basis": basis_name(tuple(first.losses), has_premium=first.premium is not None),
                "prior_line": match.line,
                "prior_speed": match.speed,
                "prior_vintage": priors.vintage,
                "peers": len(triangles) - 1,
                "links": links[book],
                "misfit": match.misfit[book],
                "is_known_line": known_line is not None,
                "is_stale": each.is_stale,
                "is_yearly": each.origin_months == each.first_age == 12,
                "last_age": each.last_age,
                "untested_share": split @ own.untested,
                "booked_weight": split @ weights[:, is_booked].sum(axis=1),
                "disagreement": known.disagreement[book] / known.blend[book]
                if blended.any()
                else None,
                "mean_to_blend": means[book] / known.blend[book] if blended.any() else None,
                "line_correlation": fit.calibration.line_correlation,
                "ultimate": ultimates.sum(),
                "std_error": stretch * errors[book],
                "median": shift + stretch * outcome.median[book],
                "scale": stretch * outcome.scale[book],
                "upper": outcome.upper[book],
                "lower": outcome.lower[book],
                "percentiles": shift + stretch * quantiles[book],
                "pattern": own.pattern,
                "origin_dates": each.dates.astype("datetime64[D]").tolist(),
                "ultimates": ultimates,
                "components": fit.components.names,
                "component_weights": weights.ravel(),
                "component_ultimates": (
                    (own.base[:, None] + by_method) * own.factor[:, None]
                ).ravel(),
            }
        )
    return records


def _divide(triangle: Yearly, fit: Fit, book: int, tail: float | None) -> _Origins:
    """Share each year's unpaid losses by its origins' reserves and what has yet to emerge."""
    fullest, rows = list(triangle.losses)[-1], triangle.rows
    has_paid = "paid" in triangle.losses
    lags = fit.components.paid_pattern.shape[1]
    months = np.arange(1.0, 12 * (lags + TAIL_YEARS) + 1)
    grid = (triangle.first_age, months, triangle.origin_months)
    paid = origin_developed_at(fit.components.paid_pattern[book], *grid, "paid")
    incurred = origin_developed_at(fit.components.incurred_pattern[book], *grid, fullest)
    now, last = triangle.ages - 1, triangle.last_age - 1

    def by_year(amounts: Floats) -> Floats:
        return np.asarray(np.bincount(rows, amounts)[rows])

    amount = np.maximum(triangle.latest[fullest], 0.0)
    size = np.ones(rows.size) if triangle.premium is None else triangle.origin_premium.clip(0)
    expected = size * ratio(by_year(amount), by_year(size * incurred[now]))
    if has_paid:
        base = triangle.latest["paid"]
    else:
        guess = ratio(amount * paid[now], incurred[now])
        even = 1 / by_year(np.ones(rows.size))
        base = fit.components.paid[book, rows] * ratio(guess, by_year(guess), even)
    rough = np.maximum(amount - base + expected * (1 - incurred[now]), 0.0)
    part = ratio(rough, by_year(rough), 1 / by_year(np.ones(rows.size)))

    pattern, factor = paid if has_paid else incurred, np.ones(rows.size)
    if tail is None:
        untested = ratio(1 - np.maximum(paid[12 * LAGS - 1], paid[now]), 1 - paid[now])
        return _Origins(part, base, factor, pattern, untested)

    horizon = last if has_paid else max(last, 12 * lags - 1)
    part = part * ratio(np.maximum(paid[horizon] - paid[now], 0.0), 1 - paid[now]) * (now < last)
    if not has_paid:
        base = np.where(now < last, base, triangle.latest[fullest])
        factor = np.where(now < last, incurred[last] / incurred[horizon], 1.0)
    beyond = np.clip((months - 1 - last) / (12 * TAIL_YEARS), 0.0, 1.0)
    pattern = np.where(
        beyond > 0, 1 + (tail - 1) * (1 - (1 - beyond) ** 3), pattern / pattern[last]
    )
    untested = ratio(
        paid[horizon] - np.maximum(paid[12 * LAGS - 1], paid[now]), paid[horizon] - paid[now]
    )
    return _Origins(part, base, factor * tail, pattern / tail, untested.clip(0))
