"""Small markets for the diversification models, and the whole method in plain pandas."""

import itertools

import numpy as np
import pandas as pd

from lossmart.catalog.inputs.mix_limits import MIX_LIMITS
from lossmart.catalog.inputs.schedule_p import SCHEDULE_P
from lossmart.catalog.inputs.statements import FINANCIALS, STATE_PAGE
from lossmart.intake.values import SQL_TYPES
from tests.support.models import Models

LINES = {"3": "Farmowners", "4": "Homeowners", "16": "Workers' compensation", "24": "Surety"}
STATES = ["IL", "IA", "MN", "OH", "WI"]
PAGE = ["company_code", "year", "state", "line", "premiums", "losses"]
BOOK, PART = ["insurer_id", "year"], ["line", "state"]


def random_page(seed, companies=40, years=range(2000, 2008), states=STATES, lines=tuple(LINES)):
    """Large and small writers, groups, zeros, outliers, negative amounts and one thin state."""
    rng = np.random.default_rng(seed)
    rows = pd.DataFrame(itertools.product(range(companies), years, states, lines), columns=PAGE[:4])
    company, size = rows.company_code.to_numpy(), len(rows)
    reach = rng.choice([0.06, 0.3, 0.8], companies)[company]
    is_written = rng.random(size) < reach * np.where(rows.state == "WI", 0.04, 1)
    common = rng.normal(size=(companies, len(years)))[company, pd.factorize(rows.year)[0]]
    ratios = np.exp(-0.6 + 0.2 * common + 0.3 * rng.standard_t(4, size))
    premiums = np.exp(rng.normal(13, 1.2, size)) * rng.choice([1, -0.1], size, p=[0.98, 0.02])
    return rows.assign(
        company_code=(company + 100).astype(str),
        group_code=np.where(company < 9, company // 3 + 1, 0).astype(str),
        premiums=premiums,
        losses=premiums * ratios * rng.choice([1, 0, -1], size, p=[0.94, 0.04, 0.02]),
    )[is_written].reset_index(drop=True)


def market_models(page=None, financials=None, schedule_p=None, mix_limits=None, **settings):
    """Each frame stands for the reader's rows of that input. `page` may be rows of `PAGE`."""
    page = pd.DataFrame(page, columns=PAGE) if isinstance(page, list) else page
    models = Models(settings)
    amounts = {"premiums": "direct_premiums_written", "losses": "direct_losses_incurred"}
    inputs = (STATE_PAGE, page), (FINANCIALS, financials), (SCHEDULE_P, schedule_p)
    for declared, rows in (*inputs, (MIX_LIMITS, mix_limits)):
        rows = pd.DataFrame(rows).rename(columns=amounts).assign(status="kept")
        typed = ", ".join(
            f"cast({c.name if c.name in rows else 'null'} as {SQL_TYPES[c.kind]}) as {c.name}"
            for c in declared.columns
        )
        if declared is MIX_LIMITS:
            typed += ", 'limits.csv' as source_file, 1 + row_number() over () as source_line"
        table = models.session.from_df(rows).select(f"{typed}, cast(status as varchar) as status")
        models.given(**{f"input_{declared.name}": table.to_arrow_table()})
    return models


def loss_ratios(page):
    is_alone = page.group_code == "0"
    rows = page.assign(
        insurer_id=("G" + page.group_code).mask(is_alone, "C" + page.company_code),
        line=page.line.map(LINES),
    )
    return kept_parts(rows.groupby(BOOK + PART, as_index=False)[["premiums", "losses"]].sum())


def kept_parts(sums):
    kept = sums[(sums.premiums > 100_000) & (sums.losses >= 0)]
    kept = kept.assign(
        loss_ratio=kept.losses / kept.premiums,
        weight=kept.premiums / kept.groupby(BOOK).premiums.transform("sum"),
    )
    logs = np.log(kept.loss_ratio.where(kept.loss_ratio > 0))
    cells = logs.groupby([kept.year, kept.line, kept.state])
    is_far = (logs - cells.transform("mean")).abs() > 2.33 * cells.transform("std")
    return kept.assign(is_outlier=is_far & (cells.transform("count") >= 5))


class Year:
    """One year's risks and matrices, over the parts that have a premium in it or its window."""

    def __init__(self, ratios, year, parts=None):
        self.books = {
            insurer: rows.set_index(PART).weight.sort_index()
            for insurer, rows in ratios[ratios.year == year].groupby("insurer_id")
        }
        earlier = ratios[ratios.year.between(year - 5, year - 1) & ~ratios.is_outlier]
        if parts is None:
            parts = ratios[ratios.year.between(year - 5, year)].groupby(PART).size().index
        wide = earlier.pivot(index=BOOK, columns=PART, values="loss_ratio").reindex(columns=parts)
        of_lines = earlier.groupby("line").loss_ratio.std().reindex(parts.get_level_values("line"))
        self.observations = wide.count()
        self.risks = wide.std().where(self.observations >= 5, of_lines.to_numpy())
        self.pairs = wide.notna().T.astype(int) @ wide.notna().astype(int)
        self.correlations = wide.corr(min_periods=10)

    def paper(self):
        return self.correlations.fillna(0).mask(np.eye(len(self.risks), dtype=bool), 1)

    def shrunk(self):
        is_counted = self.correlations.notna() & ~np.eye(len(self.risks), dtype=bool)
        n, rho = self.pairs.where(is_counted, 0).to_numpy(), self.correlations.fillna(0).to_numpy()
        lines, blended = self.risks.index.get_level_values("line"), np.empty(n.shape)
        for one, other in itertools.product(set(lines), repeat=2):
            at = np.ix_(lines == one, lines == other)
            mean = np.average(rho[at], weights=n[at]) if n[at].any() else 0
            blended[at] = (n[at] * rho[at] + 50 * mean) / (n[at] + 50)
        np.fill_diagonal(blended, 1)
        values, vectors = np.linalg.eigh(blended)
        clipped = vectors @ np.diag(values.clip(0)) @ vectors.T
        scaled = clipped / np.sqrt(np.outer(clipped.diagonal(), clipped.diagonal()))
        return pd.DataFrame(scaled, self.risks.index, self.risks.index)

    def ratio_and_risk(self, weights, matrix):
        exposures = weights * self.risks[weights.index]
        variance = exposures @ matrix.loc[weights.index, weights.index] @ exposures
        risk = variance**0.5 if variance > 0 else np.nan
        return exposures.sum() / risk, risk

    def measures(self):
        paper, shrunk = self.paper(), self.shrunk()
        for insurer, weights in self.books.items():
            ratio, risk = self.ratio_and_risk(weights, paper)
            products = np.outer(weights, weights) - np.diag(weights**2)
            is_estimated = self.correlations.loc[weights.index, weights.index].notna().to_numpy()
            yield {
                "insurer_id": insurer,
                "diversification_ratio": ratio,
                "portfolio_risk": risk,
                "diversification_ratio_shrunk": self.ratio_and_risk(weights, shrunk)[0],
                "hhi_line": (weights.groupby("line").sum() ** 2).sum(),
                "coverage": products[is_estimated].sum() / products.sum() if products.any() else 1,
            }


def assert_same(found, expected, key, tolerance=1e-9):
    """`found` has exactly the expected rows, and may have more columns."""
    assert len(expected)
    found, expected = (
        frame[list(expected.columns)].sort_values(key).reset_index(drop=True)
        for frame in (found, expected)
    )
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=tolerance, atol=1e-12)
