"""Fit without the last year, and score three models' forecasts of it."""

from dataclasses import dataclass
from math import nan

import numpy as np
from scipy import special

from lossmart.catalog.analyses.discounts import DiscountSettings
from lossmart.discounts.fitting import Design, Fitter
from lossmart.discounts.histories import histories_of, rows_of
from lossmart.discounts.likelihood import ODDS, evaluate
from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Columns, Floats


@dataclass(frozen=True)
class Score:
    model: str
    year: int
    policies: int
    claims: int
    expected_claims: float
    log_score: float
    deviance: float
    log_score_less_inar: float
    std_error: float


@dataclass(frozen=True)
class Backtest:
    scores: tuple[Score, ...] = ()
    reason: str | None = None


def backtest(rows: Columns, design: Design, settings: DiscountSettings) -> Backtest:
    """Score the INAR, negative binomial and Poisson models on the last full year."""
    years, policies = np.unique(rows["year"], return_counts=True)
    # A few early renewals are no year to judge by.
    year = int(years[policies >= settings.min_year_share * policies.max()][-1])
    rows = rows_of(rows, rows["year"] <= year)
    is_last = rows["year"] == year
    if is_last.all():
        return Backtest(reason="There is one year only.")
    try:
        fitter = Fitter(histories_of(rows_of(rows, ~is_last))[0], design, settings)
        simpler = fitter.negative_binomial()
        fits = {
            "inar": fitter.inar(simpler),
            "negative_binomial": simpler,
            "poisson": fitter.poisson(),
        }
    except NotEstimableError as error:
        return Backtest(reason=f"Without {year}: {error}")
    scored = rows_of(rows, np.isin(rows["policy"], rows["policy"][is_last]))
    claims = rows["claim_count"][is_last]
    forecasts = {
        name: _forecast(scored, design, fit.parameters, settings.threads)
        for name, fit in fits.items()
    }
    scores = []
    for name, (expected, log_probabilities) in forecasts.items():
        differences = log_probabilities - forecasts["inar"][1]
        score = Score(
            model=name,
            year=year,
            policies=len(claims),
            claims=int(claims.sum()),
            expected_claims=expected.sum(),
            log_score=log_probabilities.mean(),
            deviance=2 * special.kl_div(claims, expected).mean(),
            log_score_less_inar=differences.mean(),
            std_error=differences.std(ddof=1) / np.sqrt(len(differences))
            if len(differences) > 1
            else nan,
        )
        scores.append(score)
    return Backtest(tuple(scores))


def _forecast(
    rows: Columns, design: Design, parameters: Floats, threads: int | None
) -> tuple[Floats, Floats]:
    """Return each policy's expected claims in the last year, and its count's log probability."""

    def posteriors(given: Columns) -> Floats:
        histories, places = histories_of(given)
        return evaluate(histories, design.matrix, parameters, threads).posteriors[places]

    is_last = rows["year"] == rows["year"].max()
    last = np.flatnonzero(is_last)
    has_past = (last > 0) & (rows["policy"][last - 1] == rows["policy"][last])
    log_probabilities, risks = posteriors(rows)[:, 0], np.ones(len(last))
    earlier = posteriors(rows_of(rows, ~is_last))
    log_probabilities[has_past] -= earlier[:, 0]
    risks[has_past] = earlier[:, 1]

    carry_over = special.expit(parameters[ODDS])
    frequencies = np.exp(design.matrix @ parameters[:ODDS])
    new = risks * rows["exposure"][last] * frequencies[rows["cell"][last]]
    is_consecutive = has_past & (rows["year"][last - 1] == rows["year"][last] - 1)
    carried = carry_over * rows["claim_count"][last - 1]
    return np.where(is_consecutive, carried + new, new / (1 - carry_over)), log_probabilities
