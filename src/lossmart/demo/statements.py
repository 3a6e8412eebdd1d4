"""The synthetic market's annual statements, with the rows that a real export has besides."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa

from lossmart.catalog.analyses.diversification import DEFAULTS
from lossmart.demo.insurers import Market, markets
from lossmart.demo.law import investments, planted_risk
from lossmart.demo.losses import LINES, STATES, YEARS
from lossmart.numerics.arrays import Floats
from lossmart.numerics.streams import random_stream

#: On the return on assets, after model 13 of Wunder's Table 17. The ratio and risk have none.
PLANTED_EFFECTS = {
    "spread": -0.0172,
    "geodiv": -0.0101,
    "log_assets": 0.0237,
    "surplus_to_assets": 0.132,
}

_AMOUNTS = {"premiums": "direct_premiums_written", "losses": "direct_losses_incurred"}
_COMPANY_YEAR, _INSURER_YEAR = ["company_code", "year"], ["insurer", "year"]
_FINANCIALS = [
    "company_code",
    "group_code",
    "year",
    "domicile_state",
    "organization_form",
    "year_founded",
    "admitted_assets",
    "surplus",
    "total_assets",
    "net_income",
    "invested_assets",
    "common_stock",
    "preferred_stock",
    "real_estate",
    "mortgage_loans",
    "cash_and_short_term",
]


def state_page(scale: int) -> Iterator[pa.Table]:
    for market in markets(scale):
        rows = _by_statement_line(market.books)
        nationals = market.companies.company_code[market.companies.kind == "National"]
        abroad = rows[rows.company_code.isin(nationals) & (rows.state == "HI")]
        rows = pd.concat([rows, abroad.assign(state="PR"), abroad.assign(state="CAN")])
        # Some exports give a parent beside its children, and each ends with its totals.
        children = rows[rows.line.str.startswith("17.") & (rows.year >= 2009)]
        sums = [
            _summed(children, "state").assign(line="17"),
            _summed(rows, "line").assign(state="GT"),
            _summed(rows).assign(state="GT", line="35"),
        ]
        page = _named(market).merge(pd.concat([rows, *sums])).rename(columns=_AMOUNTS)
        page = page.sort_values([*_COMPANY_YEAR, "state", "line"])
        names = ["company_code", "company_name", "group_code", "group_name"]
        yield _as_table(page, [*names, "year", "state", "line", *_AMOUNTS.values()])


def financials(scale: int) -> Iterator[pa.Table]:
    for batch, market in enumerate(markets(scale)):
        sheets = _balance_sheets(market, random_stream(0, "market", "balance sheets", str(batch)))
        stream = random_stream(0, "market", "investments", str(batch))
        yield _as_table(investments(sheets, stream), _FINANCIALS)


def net_premiums(scale: int) -> Iterator[pa.Table]:
    """Each company cedes a third of its book, and assumes as much of an auto liability pool.

    The law moves the pool between personal and commercial auto. Both are line 19 and long-tailed,
    so that no control moves with the underwriting risk.
    """
    for market in markets(scale):
        direct = _summed(_by_statement_line(market.books), "line")
        pools = market.companies.merge(_summed(direct.assign(premiums=direct.premiums.abs())))
        commercial = 0.5 + 3 * planted_risk(pools, "underwriting_risk")
        sources = [
            direct.assign(premiums=direct.premiums * 2 / 3),
            pools.assign(line="19.2", premiums=pools.premiums * (1 - commercial) / 3),
            pools.assign(line="19.4", premiums=pools.premiums * commercial / 3),
        ]
        lines = _summed(pd.concat(sources), "line")
        rows = pd.concat([lines, _summed(lines).assign(line="35")])
        rows = rows.rename(columns={"premiums": "net_premiums_written"})
        keys = [*_COMPANY_YEAR, "line"]
        yield _as_table(rows.sort_values(keys), [*keys, "net_premiums_written"])


def _balance_sheets(market: Market, stream: np.random.Generator) -> pd.DataFrame:
    sheets = _named(market).merge(
        _summed(market.books.assign(premiums=market.books.premiums.abs()))
    )

    def varying(key: str, lasting: float, yearly: float) -> Floats:
        codes, labels = pd.factorize(sheets[key])
        levels: Floats = stream.normal(0, lasting, len(labels))[codes]
        return levels + stream.normal(0, yearly, len(codes))

    sheets["admitted_assets"] = 3e6 + 2.5 * sheets.premiums * np.exp(
        varying("company_code", 0.4, 0.1)
    )
    capital = 0.44 + varying("company_code", 0.12, 0.06) - planted_risk(sheets, "leverage_risk")
    sheets["surplus"] = sheets.admitted_assets * np.clip(capital, 0.05, 0.95)

    sums = sheets.groupby(_INSURER_YEAR)[["admitted_assets", "surplus"]].transform("sum")
    terms = sheets[_INSURER_YEAR].join(_spreads(market), on=_INSURER_YEAR).fillna(0)
    terms["log_assets"] = np.log(sums.admitted_assets)
    terms["surplus_to_assets"] = sums.surplus / sums.admitted_assets
    planted = sum(effect * terms[name] for name, effect in PLANTED_EFFECTS.items())
    # An insurer's own effect offsets its size, or the largest would earn 20% a year.
    planted -= planted.groupby(sheets.insurer).transform("mean")
    cycle = 0.01 * np.sin((sheets.year - YEARS[0]) / 1.5)
    returns = 0.02 + planted + cycle + varying("insurer", 0.03, 0.035)
    return sheets.assign(net_income=sheets.admitted_assets * returns)


def _spreads(market: Market) -> pd.DataFrame:
    """Return one less each insurer-year's Herfindahl indices, over the kept state-lines."""
    books = market.books.merge(_named(market)[[*_COMPANY_YEAR, "insurer"]])
    sums = books.groupby([*_INSURER_YEAR, "state", "line"])[list(_AMOUNTS)].sum()
    kept = sums.premiums[(sums.premiums > DEFAULTS.min_state_line_premium) & (sums.losses >= 0)]
    weights = kept / kept.groupby(_INSURER_YEAR).transform("sum")
    spreads = {}
    for name, key in (("spread", "line"), ("geodiv", "state")):
        shares = weights.groupby([*_INSURER_YEAR, key]).sum()
        spreads[name] = 1 - (shares**2).groupby(_INSURER_YEAR).sum()
    return pd.DataFrame(spreads)


def _named(market: Market) -> pd.DataFrame:
    companies = market.companies
    number = companies.group.astype(str).where(companies.group > 0)
    group_code = "SYNTH" + number.str.zfill(4)
    return companies.assign(
        group_code=group_code,
        group_name="Synthetic Group " + number,
        insurer=group_code.fillna(companies.company_code),
    )


def _by_statement_line(books: pd.DataFrame) -> pd.DataFrame:
    splits = []
    for number, line in enumerate(LINES):
        splits += [(number, code, len(line.codes)) for code in line.codes]
    codes = pd.DataFrame(splits, columns=["line", "code", "code_count"])
    rows = books.merge(codes)
    amounts = {name: (rows[name] / rows.code_count).round() for name in _AMOUNTS}
    return rows[_COMPANY_YEAR].assign(state=np.take(STATES, rows.state), line=rows.code, **amounts)


def _summed(rows: pd.DataFrame, *keys: str) -> pd.DataFrame:
    return rows.groupby([*_COMPANY_YEAR, *keys], as_index=False)[list(_AMOUNTS)].sum()


def _as_table(rows: pd.DataFrame, columns: list[str]) -> pa.Table:
    whole_dollars = dict.fromkeys(rows[columns].select_dtypes(float), np.int64)
    return pa.Table.from_pandas(rows[columns].round().astype(whole_dollars), preserve_index=False)
