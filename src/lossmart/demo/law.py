"""What the universal demand laws, and shocks to each state, do to the synthetic companies."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa

from lossmart.catalog.spellings import seed_rows
from lossmart.demo.losses import STATES, YEARS
from lossmart.numerics.arrays import Floats
from lossmart.numerics.streams import random_stream

#: On stock companies, and what mutuals add, from Table 1.9 of Jiang (2022).
PLANTED_LAW_EFFECTS = {
    "leverage_risk": (0.0168, -0.0351),
    "asset_risk": (0.0068, 0.0194),
    "underwriting_risk": (0.0153, -0.0063),
}

_STATE_SHOCK, _PERSISTENCE = 0.01, 0.7


def law_adoptions(_scale: int) -> Iterator[pa.Table]:
    years = _adoption_years()
    yield pa.table({"state": list(years), "adoption_year": list(years.values())})


def planted_risk(companies: pd.DataFrame, risk: str) -> Floats:
    """Return, for each company and year, the law's effect plus its domicile's shock."""
    shocks = random_stream(0, "market", "state shocks", risk).normal(size=(len(YEARS), len(STATES)))
    for year in range(1, len(YEARS)):
        shocks[year] = _PERSISTENCE * shocks[year - 1] + np.sqrt(1 - _PERSISTENCE**2) * shocks[year]
    places = companies.year - YEARS[0], pd.Index(STATES).get_indexer(companies.domicile_state)
    of_stock, of_mutuals = PLANTED_LAW_EFFECTS[risk]
    has_law = companies.year >= companies.domicile_state.map(_adoption_years())
    effects = has_law * (of_stock + of_mutuals * (companies.organization_form == "mutual"))
    return np.asarray(effects + _STATE_SHOCK * shocks[places])


def investments(sheets: pd.DataFrame, stream: np.random.Generator) -> pd.DataFrame:
    """Add the investments to each balance sheet, in shares near those of the paper's Table 1.3."""
    codes, companies = pd.factorize(sheets.company_code)

    def share(mean: float) -> Floats:
        levels: Floats = stream.gamma(2, mean / 2, len(companies))[codes]
        return levels * stream.lognormal(0, 0.12, len(codes))

    invested = 0.85 * sheets.admitted_assets
    risky = invested * np.clip(0.04 + share(0.085) + planted_risk(sheets, "asset_risk"), 0, 0.75)
    return sheets.assign(
        total_assets=sheets.admitted_assets * (1 + share(0.01)),
        invested_assets=invested,
        common_stock=0.8 * risky,
        preferred_stock=0.12 * risky,
        real_estate=0.08 * risky,
        mortgage_loans=invested * share(0.004),
        cash_and_short_term=invested * np.minimum(share(0.067), 0.24),
    )


def _adoption_years() -> dict[str, int]:
    return {row["state"]: int(row["adoption_year"]) for row in seed_rows("universal_demand_laws")}
