"""Books of policies with planted trends and relativities, and the two public panels."""

import numpy as np
import pandas as pd

from lossmart.catalog.analyses.discounts import DEFAULTS
from lossmart.discounts.premiums.study import book_of

PRICED_YEAR = 2020
#: Multiples of frequency and of severity. The base is town, at an age of 40 in the priced year.
PLANTED = {
    "base": (0.3, 5000),
    "rating_area=city": (1.4, 0.8),
    "rating_area=farm": (0.7, 1.5),
    "rating_age": (0.9, 1.1),
    "trend": (0.97, 1.06),
}


def planted_book(seed, policies=3000, years=6, carry_over=0.1, shock=0.0, spread=0.3):
    """One row a policy and year, through the priced year. Amounts are lognormal, so not gamma.

    `shock` is the deviation of a year's log level, and `spread` that of a policy's log severity.
    """
    random = np.random.default_rng(seed)
    area = random.choice(["town", "city", "farm"], policies, p=[0.5, 0.25, 0.25])
    age, elapsed = random.integers(20, 61, policies), np.arange(-years, 1)
    powers = [1, area == "city", area == "farm", (age - 40) / 10]

    def means(measure):
        *factors, trend = (pair[measure] for pair in PLANTED.values())
        level = np.prod(np.broadcast_arrays(*map(np.power, factors, powers)), axis=0)
        shocks = random.lognormal(-(shock**2) / 2, shock, years + 1)
        return np.outer(level, trend ** elapsed.astype(float) * shocks)

    rates = means(0) * random.gamma(2, 0.5, (policies, 1))
    sizes = means(1) * random.lognormal(-(spread**2) / 2, spread, (policies, 1))
    claims = random.poisson(rates)
    for year in range(1, years + 1):
        new = random.poisson(rates[:, year] * (1 - carry_over))
        claims[:, year] = random.binomial(claims[:, year - 1], carry_over) + new
    rows = np.repeat(np.arange(claims.size), claims.ravel())
    losses = np.bincount(rows, random.lognormal(-0.5, 1, len(rows)), claims.size) * sizes.ravel()
    return pd.DataFrame(
        {
            "policy_id": np.repeat(np.arange(policies), years + 1),
            "year": np.tile(PRICED_YEAR + elapsed, policies),
            "claim_count": claims.ravel(),
            "exposure": 1.0,
            "incurred_loss": losses,
            "rating_area": np.repeat(area, years + 1),
            "rating_age": np.repeat(age, years + 1),
        }
    )


def as_arrays(panel):
    """A planted book's past as the statistics take it, and the rows of its priced year."""
    groups = panel.groupby(["rating_area", "rating_age"])
    cells, distinct = groups.ngroup(), groups.size().reset_index()
    area, age = distinct.rating_area, distinct.rating_age
    values = [1.0, area == "city", area == "farm", (age - 40) / 10]
    terms = pd.DataFrame(dict(zip(PLANTED, values, strict=False))).astype(float)
    terms = terms.reset_index(names="cell").melt("cell", var_name="term")
    rows = panel.drop(columns=["rating_area", "rating_age"]).assign(
        cell=cells, full_exposure=1.0, claim_development=1.0
    )
    rows = rows.rename(columns={"policy_id": "policy", "incurred_loss": "loss"})
    past = rows[rows.year < PRICED_YEAR]
    amounts = past[past.claim_count > 0].rename(columns={"claim_count": "claims", "loss": "amount"})
    past, amounts, future = (
        {name: column.to_numpy() for name, column in frame.items()}
        for frame in (past, amounts, rows[rows.year == PRICED_YEAR])
    )
    return book_of(past, amounts, terms, PRICED_YEAR), future


def settings_with(**given):
    return DEFAULTS.overridden(given)


def french_panel(folder):
    rows = pd.read_csv(folder / "french_motor" / "policy_years.csv.gz")
    names = {"IDpol": "policy_id", "Year": "year", "NbClaim": "claim_count", "Expo": "exposure"}
    return rows.rename(columns=lambda name: names.get(name, f"rating_{name.lower()}"))


def wisconsin_panel(folder):
    rows = pd.read_csv(folder / "wisconsin_property_fund" / "PropertyFundInsample.csv")
    names = {
        "PolicyNum": "policy_id",
        "Year": "year",
        "Freq": "claim_count",
        "y": "incurred_loss",
        "Premium": "earned_premium",
        "LnCoverage": "rating_coverage",
        "lnDeduct": "rating_deductible",
        "Fire5": "rating_fire",
        "NoClaimCredit": "rating_credit",
    }
    panel = rows[list(names)].rename(columns=names)
    return panel.assign(
        rating_type=rows.filter(regex="^Type").idxmax(axis=1),
        rating_alarm=rows.filter(regex="^AC").idxmax(axis=1),
    )
