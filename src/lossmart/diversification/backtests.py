"""Score the risks, the best mixes and the tails against the year that followed each forecast."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from lossmart.catalog.analyses.diversification import DiversificationSettings
from lossmart.diversification.jackknife import Estimate, ratio_of_sums, too_thin, two_way_jackknife
from lossmart.numerics.arrays import Floats

#: Each predictor, with 1 if more of it should mean a wider stray and -1 if a narrower one.
_PREDICTORS = {
    "portfolio_risk_shrunk": 1,
    "portfolio_risk": 1,
    "diversification_ratio_shrunk": -1,
    "diversification_ratio": -1,
    "hhi_line": 1,
    "hhi_state": 1,
    "premium": -1,
}
_SIZES = ("small", "medium", "large")


@dataclass(frozen=True)
class Sample:
    """The insurer-years behind a score, or the reason why there is no score."""

    market: str
    observations: int
    insurers: int
    years: int
    reason: str | None


@dataclass(frozen=True)
class RiskScore:
    sample: Sample
    books: str
    outcome: str
    predictor: str | None = None
    rank_correlation: Estimate = field(default_factory=Estimate)
    gain_over_size: Estimate = field(default_factory=Estimate)
    partial_correlation: Estimate = field(default_factory=Estimate)


@dataclass(frozen=True)
class MixScore:
    sample: Sample
    predicted_reduction: float = np.nan
    realized_reduction: Estimate = field(default_factory=Estimate)
    surviving_share: Estimate = field(default_factory=Estimate)
    margin_change: Estimate = field(default_factory=Estimate)


@dataclass(frozen=True)
class TailScore:
    sample: Sample
    size: str
    exceedances: int
    exceedance_rate: Estimate = field(default_factory=Estimate)


def _sample(market: str, rows: pd.DataFrame, settings: DiversificationSettings) -> Sample:
    counts = len(rows), rows.insurer_id.nunique(), rows.year.nunique()
    return Sample(market, *counts, too_thin(rows, settings))


def score_risks(strays: pd.DataFrame, settings: DiversificationSettings) -> Iterator[RiskScore]:
    """Rank each year's books by each predictor, and by how far their loss ratios then strayed."""
    for market, rated in strays.groupby("market"):
        for books, chosen in (("all", rated), ("diversified", rated[rated.parts > 1])):
            for outcome in ("from_market", "from_own_mean"):
                rows = chosen.dropna(subset=[outcome, *_PREDICTORS])
                score = RiskScore(_sample(market, rows, settings), books, outcome)
                if score.sample.reason:
                    yield score
                    continue
                for predictor in _PREDICTORS:
                    if predictor != "hhi_state" or market == "state_page":
                        yield _score_predictor(score, rows, predictor, settings.significance_level)


def _score_predictor(
    score: RiskScore, rows: pd.DataFrame, predictor: str, level: float
) -> RiskScore:
    x = _PREDICTORS[predictor] * _ranks(rows, predictor)
    y, size = _ranks(rows, score.outcome), -_ranks(rows, "premium")
    terms = np.column_stack([x * x, y * y, size * size, x * y, x * size, y * size])

    def correlations(sums: Floats) -> tuple[Floats, Floats, Floats]:
        xx, yy, ss, xy, xs, ys = sums.T
        return xy / np.sqrt(xx * yy), xs / np.sqrt(xx * ss), ys / np.sqrt(yy * ss)

    def partial(sums: Floats) -> Floats:
        xy, xs, ys = correlations(sums)
        return np.asarray((xy - xs * ys) / np.sqrt((1 - xs**2) * (1 - ys**2)))

    plain = two_way_jackknife(lambda sums: correlations(sums)[0], terms, rows, level)
    score = replace(score, predictor=predictor, rank_correlation=_within(plain, -1, 1))
    if np.isnan(plain.estimate):
        reason = "The predictor or the outcome hardly varies within a year."
        return replace(score, sample=replace(score.sample, reason=reason))
    if predictor == "premium":
        return score
    gain = two_way_jackknife(lambda s: correlations(s)[0] - correlations(s)[2], terms, rows, level)
    given_size = _within(two_way_jackknife(partial, terms, rows, level), -1, 1)
    return replace(score, gain_over_size=gain, partial_correlation=given_size)


def _ranks(rows: pd.DataFrame, column: str) -> Floats:
    """Rank within each year, around 0. Values that differ only in their last digits are tied."""
    by_year = rows[column].round(2 if column == "premium" else 10).groupby(rows.year)
    return np.asarray((by_year.rank() - 0.5) / by_year.transform("size") - 0.5)


def _within(found: Estimate, low: float, high: float) -> Estimate:
    return Estimate(*np.clip([found.estimate, found.ci_low, found.ci_high], low, high).tolist())


def score_mixes(trials: pd.DataFrame, settings: DiversificationSettings) -> Iterator[MixScore]:
    """Compare the fall in risk that the best mixes promised with the fall in their strays."""
    level = settings.significance_level
    for market, rows in trials.groupby("market"):
        sample = _sample(market, rows, settings)
        promised = rows.risk_before - rows.risk_after
        if not sample.reason and promised.sum() <= 1e-6 * rows.risk_before.sum():
            sample = replace(sample, reason="The limits leave no risk to shed.")
        if sample.reason:
            yield MixScore(sample)
            continue
        terms = np.column_stack(
            [rows.stray_before - rows.stray_after, rows.stray_before, promised, rows.risk_before]
        )
        margins = np.column_stack([rows.margin_change, np.ones(len(rows))])
        yield MixScore(
            sample,
            float(promised.sum() / rows.risk_before.sum()),
            two_way_jackknife(ratio_of_sums, terms, rows, level),
            two_way_jackknife(
                lambda sums: ratio_of_sums(sums) / ratio_of_sums(sums[..., 2:]), terms, rows, level
            ),
            two_way_jackknife(ratio_of_sums, margins, rows, level),
        )


def score_tails(trials: pd.DataFrame, settings: DiversificationSettings) -> Iterator[TailScore]:
    """Count how often a book's loss ratio passed its tail, for all books and by thirds of size."""
    for market, rated in trials.groupby("market"):
        thirds = np.floor(3 * (_ranks(rated, "premium") + 0.5))
        groups = {"all": rated} | {size: rated[thirds == n] for n, size in enumerate(_SIZES)}
        for size, rows in groups.items():
            score = TailScore(_sample(market, rows, settings), size, int(rows.is_exceeded.sum()))
            if score.sample.reason:
                yield score
                continue
            terms = np.column_stack([rows.is_exceeded, np.ones(len(rows))])
            rate = two_way_jackknife(ratio_of_sums, terms, rows, settings.significance_level)
            # With few exceedances the jackknife sees little variance, and with none it sees none.
            least = _binomial_limit(score.exceedances, len(rows), settings.significance_level)
            rate = replace(rate, ci_high=max(rate.ci_high, least))
            yield replace(score, exceedance_rate=_within(rate, 0, 1))


def _binomial_limit(events: int, trials: int, level: float) -> float:
    """Return the upper end of Clopper and Pearson's interval."""
    return float(betaincinv(events + 1, trials - events, 1 - level / 2)) if events < trials else 1.0
