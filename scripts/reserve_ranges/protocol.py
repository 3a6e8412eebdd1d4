"""Value Schedule P's books at past year ends, and set each forecast beside its outcome."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import special

from lossmart.numerics.arrays import Floats
from lossmart.reserves.recommended.blend import Distribution
from lossmart.reserves.recommended.books import Books
from lossmart.reserves.recommended.estimates import fit_at_age
from lossmart.reserves.recommended.priors import MEASURE_SETS, Priors, basis_name, fit_books
from lossmart.reserves.recommended.totals import total_outcomes
from scripts.reserve_ranges import baselines
from scripts.reserve_ranges.baselines import PERCENTILES
from scripts.reserve_ranges.calibration import LAST_LAG, quantile_loss, restrict
from scripts.reserve_ranges.data import Market

# The targets are for all of Schedule P's columns. The other bases are reported beside it.
HEADLINE = "paid+case+booked+premium"
BASELINES = ("mack_paid", "mack_incurred", "odp_bootstrap")
ALONE = " alone"
SCORES = special.ndtri(PERCENTILES)


def judge(quantiles: Floats, outcome: Floats, premium: Floats) -> dict[str, Floats]:
    """Score percentiles 1 to 99. A forecast that is NaN gets NaN."""
    defined = np.where(np.isnan(quantiles[:, 0]), np.nan, 1.0)
    return {
        "percentile": defined * ((quantiles < outcome[:, None]).sum(axis=1) + 0.5) / 100,
        "in_50": defined * ((quantiles[:, 24] <= outcome) & (outcome <= quantiles[:, 74])),
        "in_90": defined * ((quantiles[:, 4] <= outcome) & (outcome <= quantiles[:, 94])),
        "loss": quantile_loss(quantiles, outcome, PERCENTILES).mean(axis=1) / premium,
        "error": (quantiles[:, 49] - outcome) / premium,
    }


def score_market(market: Market, year: int, priors: Priors) -> Iterator[pd.DataFrame]:
    """Yield each method's scores, with one row a case."""
    books = market.books(year)
    final = {name: market.window(cells, year)[..., -1] for name, cells in market.losses.items()}
    rows = np.flatnonzero(market.is_case(year) & np.isfinite(final["paid"]).all(axis=1))
    assert books.premium is not None
    premium = books.premium[rows].sum(axis=1)
    paid = books.latest("paid")[rows].sum(axis=1)
    outcome = final["paid"][rows].sum(axis=1) - paid
    keys = {"insurer": market.insurers[rows], "line": market.line, "year": year, "premium": premium}

    def scored(method: str, quantiles: Floats, outcome: Floats, **more: Floats) -> pd.DataFrame:
        scores = judge(quantiles, outcome, premium)
        return pd.DataFrame({"method": method, **keys, "outcome": outcome, **scores, **more})

    for measures in MEASURE_SETS:
        for has_premium in (True, False):
            seen = restrict(books, measures, has_premium=has_premium)
            fitted, base = _forecast(seen, priors, market.line)
            # Without payments, the forecast is of incurred losses at lag 9.
            target = final[measures[0]][rows].sum(axis=1) - base[rows]
            basis, cases = basis_name(measures, has_premium=has_premium), fitted.take(rows)
            yield scored(basis, cases.quantiles(SCORES), target, mean=cases.mean, **vars(cases))
            if basis in (HEADLINE, "paid+case+premium", "paid"):
                alone = [_forecast(seen.take(row), priors, market.line)[0] for row in rows[:, None]]
                yield scored(
                    basis + ALONE, np.vstack([one.quantiles(SCORES) for one in alone]), target
                )

    # Added after the freeze, as was all that handles an unknown line.
    for measures, has_premium in ((("paid", "case"), True), (("paid",), False)):
        seen = restrict(books, measures, has_premium=has_premium)
        fits = [fit_at_age(seen.take(row), 12, priors, None)[0] for row in rows[:, None]]
        ranges = [fit.distribution(fit.components.share_paid_by(LAST_LAG)) for fit in fits]
        method = basis_name(measures, has_premium=has_premium) + ALONE + ", line hidden"
        yield scored(method, np.vstack([each.quantiles(SCORES) for each in ranges]), outcome)

    random = np.random.default_rng(year)
    on_paid, on_incurred = books.losses["paid"][rows], books.losses["booked"][rows]
    forecasts = (
        list(map(baselines.mack_quantiles, on_paid, paid)),
        list(map(baselines.mack_quantiles, on_incurred, paid)),
        [baselines.bootstrap_quantiles(triangle, random) for triangle in on_paid],
    )
    for method, quantiles in zip(BASELINES, forecasts, strict=True):
        yield scored(method, np.array(quantiles), outcome)

    # The booked reserve also covers what is paid after lag 9, so it is judged in both ways.
    booked = np.outer(books.latest("booked")[rows].sum(axis=1) - paid, np.ones(PERCENTILES.size))
    yield scored("booked_reserve", booked, outcome)
    yield scored("booked_reserve_to_incurred", booked, final["booked"][rows].sum(axis=1) - paid)


def score_totals(cases: pd.DataFrame, correlation: float) -> pd.DataFrame:
    """Score the total of each insurer that has several lines among the cases."""
    totals = []
    for _, lines in cases.groupby(["insurer", "year"]):
        if len(lines) > 1:
            each = Distribution(*lines[["median", "scale", "upper", "lower"]].to_numpy().T)
            quantiles = np.quantile(total_outcomes(each, correlation), PERCENTILES)
            totals.append([lines["outcome"].sum(), lines["premium"].sum(), *quantiles])
    table = np.array(totals)
    return pd.DataFrame(judge(table[:, 2:], table[:, 0], table[:, 1]))


def _forecast(books: Books, priors: Priors, line: str) -> tuple[Distribution, Floats]:
    fit = fit_books(books, priors, line)
    due = fit.components.share_paid_by(LAST_LAG)
    return fit.distribution(due), fit.components.paid.sum(axis=1)
