"""Simulated panels of companies, and the law study's models on them."""

import numpy as np
import pandas as pd
import pyarrow as pa

from tests.support.commands import CHECKOUT
from tests.support.models import Models

STATES = pd.read_csv(CHECKOUT / "seeds/states.csv").query("kind == 'state'").state.to_numpy()
ADOPTIONS = pd.read_csv(CHECKOUT / "seeds/universal_demand_laws.csv", index_col=0).adoption_year


def simulated_panel(
    rng,
    companies=1500,
    states=STATES,
    adoptions=ADOPTIONS,
    years=range(1988, 2011),
    state_shock=0.02,
    persistence=0.8,
    has_uneven_shocks=False,
    turnover=0.3,
    added_noise=0,
):
    """No effect in `y`. State sizes are log-normal, and drawn anew for each panel."""
    years, sizes = np.array(years), rng.lognormal(0, 1.1, len(states))
    homes = np.append(
        np.arange(len(states)),
        rng.choice(len(states), companies - len(states), p=sizes / sum(sizes)),
    )

    def paths(count, persistence, is_uneven):
        steps = rng.normal(size=(count, len(years)))
        if is_uneven:
            steps = rng.standard_t(4, steps.shape) * rng.lognormal(-0.5, 0.4, (count, 1))
        for year in range(1, len(years)):
            steps[:, year] *= np.sqrt(1 - persistence**2) or 0.4
            steps[:, year] += persistence * steps[:, year - 1]
        return steps

    values = state_shock * paths(len(states), persistence, has_uneven_shocks)[homes]
    values += 0.06 * paths(companies, 0.6, has_uneven_shocks)
    values += rng.normal(0.55, 0.12, (companies, 1)) + rng.normal(0, 0.02, len(years))
    late, early = rng.integers(len(years) // 2 + 1, size=(2, companies, 1)) * (
        rng.random((2, companies, 1)) < turnover
    )
    steps = np.arange(len(years))
    company, step = np.nonzero((steps >= late) & (steps < len(years) - early))
    panel = pd.DataFrame(
        {
            "company_code": company,
            "year": years[step],
            "domicile_state": np.asarray(states)[homes[company]],
            "is_mutual": (rng.random(companies) < 0.3)[company],
            "log_assets": rng.normal(18, 2, companies)[company] + rng.normal(0, 0.2, len(step)),
            "y": values[company, step],
        }
    )
    cohort = panel.domicile_state.map(adoptions).astype(float)
    # It falls on the first five years, and on companies under the law.
    is_noisy = (step < 5) | (panel.year >= cohort)
    noisy = panel.y + added_noise * is_noisy * rng.normal(size=len(panel))
    return panel.assign(cohort=cohort, law=panel.year >= cohort, y=noisy)


_SCHEMAS = {
    "financials": """company_code varchar, group_code varchar, year integer, domicile_state varchar,
        organization_form varchar, year_founded integer, admitted_assets double, surplus double,
        total_assets double, net_income double, invested_assets double, common_stock double,
        preferred_stock double, real_estate double, mortgage_loans double,
        cash_and_short_term double""",
    "net_premiums": "company_code varchar, year integer, line varchar, net_premiums_written double",
    "state_page": """company_code varchar, company_name varchar, group_code varchar,
        group_name varchar, year integer, state varchar, line varchar,
        direct_premiums_written double, direct_losses_incurred double""",
    "law_adoptions": "state varchar, adoption_year integer",
}


def law_models(financials, net_premiums=None, state_page=None, law_adoptions=None, **settings):
    """Each input is a frame of some of its columns, or None if it is absent."""
    models, given = Models(settings), locals()
    for name, schema in _SCHEMAS.items():
        rows = given[name]
        outcomes = "".join(
            f", {c} double" for c in ([] if rows is None else rows) if "outcome" in c
        )
        models.session.execute(
            f"create or replace table typed (status varchar, {schema}{outcomes})"
        )
        if rows is not None and len(rows):
            models.session.register("rows", rows)
            models.session.execute("insert into typed by name select *, 'kept' as status from rows")
        sources = [{"column_name": column} for column in ([""] if rows is None else rows)]
        files = pa.table({"sources": [sources]})
        models.given(
            **{
                f"input_{name}": models.session.table("typed").to_arrow_table(),
                f"{name}_files": files.slice(0, rows is not None),
            }
        )
    return models


def as_financials(panel):
    """`y` becomes `outcome_y`. Surplus is a constant share, so that there is no other outcome."""
    return pd.DataFrame(
        {
            "company_code": panel.company_code.astype(str),
            "year": panel.year,
            "domicile_state": panel.domicile_state,
            "organization_form": np.where(panel.is_mutual, "mutual", "stock"),
            "admitted_assets": np.exp(panel.log_assets) + 2e6,
            "surplus": (np.exp(panel.log_assets) + 2e6) / 2,
            "outcome_y": panel.y,
        }
    )


def as_adoptions(years):
    return pd.DataFrame(dict(years).items(), columns=["state", "adoption_year"])
