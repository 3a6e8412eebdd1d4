"""Every table that rests on risks and correlations, beside the method in plain pandas."""

import itertools

import numpy as np
import pandas as pd
import pytest

from tests.support import market
from tests.support.market import BOOK, PART, Year, assert_same, market_models, random_page

YEARS = (2005, 2006, 2007)
PAIR = ["line_a", "state_a", "line_b", "state_b"]


@pytest.fixture(scope="module", params=[(1, 40), (2, 14)], ids=["deep", "thin"])
def case(request):
    page = random_page(*request.param)
    ratios = market.loss_ratios(page)
    # A state-line with a premium belongs to the matrix, whatever its losses.
    written = market.loss_ratios(page.assign(losses=1.0))
    years = {
        year: Year(ratios, year, Year(written, year).risks.index.sort_values()) for year in YEARS
    }
    return market_models(page), ratios, years


def test_loss_ratios_weights_and_outliers(case):
    models, ratios, _ = case
    assert_same(models["loss_ratios"], ratios.drop(columns=["premiums", "losses"]), BOOK + PART)


def test_the_random_market_reaches_every_rule():
    ratios = market.loss_ratios(random_page(1))
    year = Year(ratios, 2005)
    assert ratios.is_outlier.any()
    assert (ratios.loss_ratio == 0).any()
    assert (year.observations < 5).any()
    assert ((year.pairs > 1) & year.correlations.isna()).any(axis=None)


def test_risks(case):
    models, _, years = case
    expected = pd.concat(
        pd.DataFrame({"year": y, "risk": year.risks, "observations": year.observations})
        for y, year in years.items()
    ).reset_index()
    expected["is_fallback"] = expected.observations < 5
    assert_same(models["state_line_risk"], expected, ["year", *PART])


def test_correlations(case):
    models, _, years = case
    rows = [
        (y, *a, *b, year.correlations.loc[a, b], year.pairs.loc[a, b])
        for y, year in years.items()
        for a, b in itertools.combinations(year.risks.index, 2)
    ]
    expected = pd.DataFrame(rows, columns=["year", *PAIR, "correlation", "pairs"]).dropna()
    assert_same(models["state_line_correlations"], expected, ["year", *PAIR])


def test_every_ratio(case):
    models, _, years = case
    expected = pd.DataFrame(row | {"year": y} for y in years for row in years[y].measures())
    expected["effective_state_lines"] = expected.diversification_ratio**2
    assert_same(models["insurer_diversification"], expected, BOOK)


def test_concentration(case):
    models, ratios, _ = case
    by_line, by_state = (
        ratios.pivot_table("weight", BOOK, by, "sum", fill_value=0) for by in ("line", "state")
    )
    expected = pd.DataFrame(
        {
            "state_lines": ratios.groupby(BOOK).size(),
            "hhi_line": (by_line**2).sum(axis=1),
            "hhi_state": (by_state**2).sum(axis=1),
            "personal_share": by_line.Farmowners + by_line.Homeowners,
            "financial_share": by_line.Surety,
            "commercial_share": by_line["Workers' compensation"],
        }
    )
    assert_same(
        models["insurer_diversification"], expected.reset_index().query("year >= 2005"), BOOK
    )


def test_the_ten_largest_pairs(case):
    models, _, years = case
    year, rows = years[2006], []
    matrix = year.paper()
    for insurer, weights in year.books.items():
        exposures = weights * year.risks[weights.index]
        terms = [
            (2 * exposures[a] * exposures[b] * matrix.loc[a, b], *a, *b)
            for a, b in itertools.combinations(weights.index, 2)
        ]
        terms.sort(key=lambda term: -term[0])
        rows += [(insurer, rank, *term) for rank, term in enumerate(terms[:10], 1)]
    expected = pd.DataFrame(rows, columns=["insurer_id", "rank", "contribution", *PAIR])
    assert_same(
        models["pair_contributions"].query("year == 2006"), expected, ["insurer_id", "rank"]
    )


def test_euler_shares_are_the_elasticities_of_risk(case):
    models, _, years = case
    year, rows, step = years[2005], [], 1e-5
    matrix = year.shrunk()
    for insurer, weights in list(year.books.items())[::3]:
        for part in weights.index:
            up, down = (
                year.ratio_and_risk(weights * np.exp(change * weights.index.isin([part])), matrix)
                for change in (step, -step)
            )
            rows.append((insurer, *part, np.log(up[1] / down[1]) / (2 * step)))
    expected = pd.DataFrame(rows, columns=["insurer_id", *PART, "slope"])
    found = models["risk_contributions"].query("year == 2005").merge(expected, "right")
    np.testing.assert_allclose(found.euler_share, found.slope, atol=1e-8)


def test_expansion_by_trying_every_move(case):
    models, _, years = case
    year, rows = years[2007], []
    matrix = year.shrunk()
    for insurer, weights in year.books.items():
        moves = []
        for part in year.risks.index:
            moved = 0.95 * weights.reindex(year.risks.index, fill_value=0)
            moved[part] += 0.05
            moves.append((*year.ratio_and_risk(moved, matrix), *part))
        moves.sort(key=lambda move: (-round(move[0], 10), move[3], move[2]))
        rows += [(insurer, rank, *move) for rank, move in enumerate(moves[:10], 1)]
    expected = pd.DataFrame(
        rows, columns=["insurer_id", "rank", "ratio_after", "risk_after", *PART]
    )
    assert_same(models["expansion_candidates"], expected, ["insurer_id", "rank"])


def test_real_schedule_p(demo):
    first_reports = demo.frame("""
        select insurer_id, accident_year as year, line, 'all' as state,
            earned_premium as premiums, incurred_loss as losses
        from core.schedule_p where report_year = accident_year
    """)
    ratios = market.kept_parts(first_reports)
    expected = pd.DataFrame(
        row | {"year": year} for year in range(1993, 2008) for row in Year(ratios, year).measures()
    )
    found = demo.frame("from diversification.schedule_p_diversification")
    assert_same(found, expected, BOOK)
