"""Simulated panels of companies, and the law study's models on them."""

import numpy as np
import pandas as pd

from tests.support.commands import CHECKOUT
from tests.support.models import models_of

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
    trend_by_size=0,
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
    if trend_by_size:
        # Adopting states have larger companies, and larger companies drift upwards.
        panel["log_assets"] += cohort.notna()
        sizes = panel.groupby("company_code").log_assets.transform("first")
        panel["log_assets"], noisy = sizes, noisy + trend_by_size * (sizes - 18) * step
    return panel.assign(cohort=cohort, law=panel.year >= cohort, y=noisy)


def law_models(financials, net_premiums=None, state_page=None, law_adoptions=None, **settings):
    return models_of(
        settings,
        financials=financials,
        net_premiums=net_premiums,
        state_page=state_page,
        law_adoptions=law_adoptions,
    )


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
