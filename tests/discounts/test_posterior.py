"""The recursion against reference values and numerical integration."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lossmart import LossmartError
from lossmart.discounts import fit_inar, forecast_claims
from tests.support.inar import discount_models, integrated, panel_of

REFERENCE = pd.read_csv(Path(__file__).with_name("inar_histories.csv"))
HISTORIES = [[int(count) for count in text.split()] for text in REFERENCE.claim_history]
PAPERS = {"base_frequency": 0.3, "carry_over": 0.3, "shape": 2}


def test_the_reference_histories():
    found = pd.DataFrame(forecast_claims(claims, **PAPERS, discount=0.08) for claims in HISTORIES)
    columns = ["risk_factor", "expected_claims"]
    np.testing.assert_allclose(found[columns], REFERENCE[columns], rtol=0, atol=1e-7)


def assert_integrates(years, claims, exposures, base_frequency, carry_over, shape):
    parameters = {"base_frequency": base_frequency, "carry_over": carry_over, "shape": shape}
    log_likelihood, mean, variance = integrated(
        years, claims, base_frequency * np.array(exposures), carry_over, shape
    )
    found = forecast_claims(claims, years=years, exposures=exposures, **parameters)
    new, carried = base_frequency * mean, carry_over * claims[-1]
    assert found.risk_factor == pytest.approx(mean, rel=1e-8)
    assert found.expected_claims == pytest.approx(carried + new, rel=1e-8)
    assert found.variance == pytest.approx(
        carried * (1 - carry_over) + new + base_frequency**2 * variance, rel=1e-8
    )
    panel = panel_of(claims, year=years, exposure=exposures)
    assert fit_inar(panel, **parameters).log_likelihood == pytest.approx(log_likelihood, abs=1e-7)


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.sampled_from([1, 1, 1, 2, 5]), st.integers(0, 6), st.floats(0.003, 2)),
        min_size=1,
        max_size=8,
    ),
    st.floats(0.01, 5),
    st.sampled_from([0, 1e-9, 0.01, 0.3, 0.95]),
    st.floats(0.2, 200),
)
def test_any_history_with_gaps_and_part_years(rows, base_frequency, carry_over, shape):
    steps, claims, exposures = zip(*rows, strict=True)
    assert_integrates(np.cumsum(steps), claims, exposures, base_frequency, carry_over, shape)


@pytest.mark.parametrize(
    "claims",
    [[3, 0, 1, 1, 2] * 8, [0, 300, 0], [1, 300, 280, 2], [25, 31] * 20],
    ids=["40 years", "300 claims", "300 twice", "40 busy years"],
)
def test_long_and_large_histories(claims):
    assert_integrates(np.arange(len(claims)), claims, [1] * len(claims), 0.3, 0.3, 0.5)


def test_the_tables_give_the_reference_values_and_both_discounts():
    panel = panel_of(*HISTORIES, course="advanced", course_year=2001)
    # Its break-even discount is 8%.
    scenario = dict.fromkeys(["total_riders", "basic_riders", "premium", "alpha", "beta"], 1)
    scenario |= dict.fromkeys(["advanced_loss_per_exposure", "untrained_loss_per_exposure"], 1)
    scenario |= dict.fromkeys(
        ["advanced_effectiveness", "basic_effectiveness", "advanced_share"], 0.08
    )
    fixed = {f"given_{name}": value for name, value in PAPERS.items()}
    scenarios = pd.DataFrame([scenario | {"scenario": "Eight"}])
    found = discount_models(panel, scenarios, **fixed, max_rider_discount=1)["rider_discounts"]
    found = (
        found.astype({"policy_id": int}).set_index(["policy_id", "years_since_course"]).sort_index()
    )
    last = found.groupby("policy_id").last()
    columns = ["risk_factor", "expected_claims"]
    np.testing.assert_allclose(last[columns], REFERENCE[columns], rtol=0, atol=1e-7)
    assert set(found.scenario) == {"Eight"}
    # Rows of the paper's Table 10 that its slip does not touch.
    for history, printed in (
        ([0, 0, 1], [0.231504, 0.10336, 0]),
        ([0, 1, 0], [0.231504, 0, 0.539352]),
        ([3, 0, 0], [0, 0.649954, 0.093677]),
    ):
        np.testing.assert_allclose(
            found.discount_paper[HISTORIES.index(history)], printed, atol=2e-6
        )
    np.testing.assert_allclose(
        last.discount, (1 - REFERENCE.expected_claims * 0.7 / 0.3).clip(0), atol=1e-7
    )
    capped = discount_models(panel, scenarios, **fixed)["rider_discounts"]
    assert capped[["discount", "discount_paper"]].max().tolist() == [0.1, 0.1]


@pytest.mark.parametrize(
    ("claims", "options", "message"),
    [
        ([1, 0.5], {}, "Row 1 needs a whole claim_count"),
        ([-1], {}, "Row 0 needs a whole claim_count"),
        ([1, 1], {"exposures": [1, 0]}, "Row 1 needs an exposure above 0"),
        ([1, 1], {"years": [3, 3]}, "Row 1 repeats"),
        ([1, 1], {"years": [1, 2, 3]}, "of one length"),
        ([1], {"carry_over": 1}, "carry_over"),
        ([1], {"discount": 8}, "from 0 to below 1"),
        ([], {}, "at least one year"),
    ],
)
def test_a_faulty_history_is_refused(claims, options, message):
    with pytest.raises(LossmartError, match=message):
        forecast_claims(claims, **PAPERS | options)
