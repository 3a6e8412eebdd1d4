"""A loss run's immature years are developed before they are priced."""

import numpy as np
import pandas as pd
import pytest

from tests.support.loss_runs import FolderModels

POLICIES, FREQUENCY, SEVERITY = 1500, 0.5, 1000


def loss_run(last_day):
    """Claims are reported up to 18 months late, at half of their cost, and doubled a year on."""
    random = np.random.default_rng(0)
    count = int(POLICIES * FREQUENCY * 6)
    accidents = pd.Timestamp("2015-01-01") + pd.to_timedelta(random.integers(0, 2192, count), "D")
    reports = accidents + pd.to_timedelta(random.integers(0, 540, count), "D")
    claims = pd.DataFrame(
        {
            "claim_id": range(count),
            "policy_id": random.integers(0, POLICIES, count),
            "accident_date": accidents,
            "transaction_date": reports,
            "incurred_loss": random.gamma(8, SEVERITY / 16, count).round(2),
        }
    )
    rows = pd.concat([claims, claims.assign(transaction_date=reports + pd.Timedelta(days=365))])
    return rows[rows.transaction_date <= last_day]


@pytest.mark.parametrize("last_day", ["2020-12-31", "2020-09-30"])
def test_late_claims_and_rising_amounts_are_no_trend(tmp_path, last_day):
    terms = "".join(f"{policy},2015-01-01,2021-01-01\n" for policy in range(POLICIES))
    files = {
        "policies.csv": f"policy_id,effective_date,expiration_date\n{terms}",
        "claims.csv": loss_run(last_day).to_csv(index=False),
    }
    models = FolderModels(tmp_path, files)
    factors, plan = models["premium_development"].iloc[-1], models["rating_plan"].iloc[0]
    # On average, an accident of the last year has had half of that year's days to be reported.
    reported = pd.Timestamp(last_day).day_of_year / 2 / 540
    assert factors.source == "loss_run"
    assert factors.claim_development == pytest.approx(1 / reported, rel=0.08)
    assert factors.loss_development == pytest.approx(2 / reported, rel=0.08)
    assert (plan.base_frequency, plan.base_severity) == pytest.approx(
        (FREQUENCY, SEVERITY), rel=0.1
    )
    assert (plan.frequency_trend, plan.severity_trend) == pytest.approx((0, 0), abs=0.025)
    assert set(models["premium_amounts"].claims) == {1}
