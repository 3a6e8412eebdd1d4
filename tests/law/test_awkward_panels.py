"""Each gives a right result or a stated reason."""

import numpy as np
import pytest

from tests.support.law import STATES, as_adoptions, as_financials, law_models, simulated_panel
from tests.support.regression import in_pyfixest

PANEL = simulated_panel(np.random.default_rng(0), 150, STATES[:12], {}, range(2000, 2008))
STAGGERED = dict(zip(STATES[:12], [2002, 2004, 2006] * 4, strict=True))

CHECKS = ("law_bacon_weights", "law_leave_one_out", "law_sensitivity", "law_detectable_effects")


class Study:
    def __init__(self, adoptions, panel=PANEL, **settings):
        self.models = law_models(
            as_financials(panel),
            law_adoptions=as_adoptions(adoptions),
            law_bootstrap_draws=99,
            **settings,
        )
        self.effects = self["law_effects"].set_index(["specification", "term"]).sort_index()
        self.averages = self["law_average_effects"].query("average == 'simple'").set_index("sample")

    def __getitem__(self, table):
        return self.models[table].query("outcome == 'outcome_y'")

    def why(self, part):
        skips = self.models["law_skips"]
        return " ".join(skips.reason[skips.scope_id == f"outcome_y, {part}"])


@pytest.mark.parametrize("adoptions", [{}, {"AL": 2030}], ids=["no law", "a later law"])
def test_no_treated_state(adoptions):
    study = Study(adoptions)
    assert study.effects.empty
    assert study.averages.empty
    assert "No row is of a state and year with the law" in study.why("baseline")
    assert "No company is seen both before and after" in study.why("all")
    skips = study.models["law_skips"].query("scope_id.str.startswith('outcome_y')")
    for table in CHECKS:
        assert study[table].empty
        assert table in set(skips.subject)
    assert study["law_breakdown"].empty
    assert study["law_bacon_summary"].empty


def test_no_control_state_leaves_the_timing_of_the_laws():
    study = Study(STAGGERED)
    assert study.effects.bootstrap_p_value["baseline", "law"] > 0
    assert study.averages.empty
    assert "Try control_states: not_yet_treated" in study.why("all")
    later = Study(STAGGERED, control_states="not_yet_treated")
    assert later.averages.std_error.notna().all()
    assert later["law_group_time"].year.max() == 2005
    assert "left out for want of a control" in later.why("all")


def test_one_year_of_adoption_everywhere_is_a_year_effect():
    study = Study(dict.fromkeys(STATES, 2004), control_states="not_yet_treated")
    assert "baseline" not in study.effects.index
    assert "law cannot be told from the effects" in study.why("baseline")
    assert {"law", "law_mutual_total"}.isdisjoint(study.effects.loc["by_form"].index)
    assert "No treated company and control" in study.why("all")


@pytest.mark.parametrize("treated", [STATES[:1], STATES[1:12]], ids=["one treated", "one control"])
def test_one_state_on_a_side_has_an_estimate_but_no_clustered_inference(treated):
    study = Study(dict.fromkeys(treated, 2004))
    rows = PANEL.assign(law=1.0 * (PANEL.domicile_state.isin(treated) & (PANEL.year >= 2004)))
    rows["log_assets"] = np.log(as_financials(PANEL).admitted_assets)
    expected = in_pyfixest("y ~ law + log_assets | domicile_state + year", rows, "domicile_state")
    law = study.effects.loc["baseline", "law"]
    assert law.estimate == pytest.approx(expected.coef()["law"])
    assert law[["std_error_clustered", "bootstrap_p_value", "ci_low"]].isna().all()
    assert "law has no inference by state" in study.why("baseline")
    assert study["law_hypotheses"].verdict.iloc[0] == "not testable"
    if len(treated) == 1:
        assert study.averages.ci_low["all"] < 0 < study.averages.ci_high["all"]
        assert list(study["law_leave_one_out"].left_out_state) == sorted(STATES[1:12])
        assert "no estimate without AL" in " ".join(study.models["law_skips"].reason)
    else:
        assert study["law_sensitivity"].empty
        assert study["law_detectable_effects"].empty
        assert np.isnan(study.averages.std_error["all"])
        assert "for want of two untreated states" in study.why("all")


@pytest.mark.parametrize(("is_mutual", "lacking"), [(False, "mutual"), (True, "stock")])
def test_one_form_alone(is_mutual, lacking):
    study = Study(dict(list(STAGGERED.items())[:6]), PANEL.assign(is_mutual=is_mutual))
    assert "by_form" not in study.effects.index
    assert "row is of a mutual" in study.why("by_form")
    assert "no row" in study.why(lacking)
    assert len(study.averages) == 2
    assert study.averages.estimate.nunique() == 1
    assert study["law_hypotheses"].verdict.tolist()[1:] == ["not testable"] * 2


def test_mutuals_effect_is_not_passed_off_as_that_of_stock_companies():
    adoptions = dict(list(STAGGERED.items())[:6])
    is_mutual = PANEL.is_mutual | PANEL.domicile_state.isin(adoptions)
    study = Study(adoptions, PANEL.assign(is_mutual=is_mutual))
    assert [term for term in study.effects.loc["by_form"].index if "law" in term] == [
        "law_mutual_total"
    ]
    assert "law cannot be told" in study.why("by_form")


def test_only_states_that_are_seen_before_their_law_count_as_treated():
    study = Study({"AL": 2000, "AK": 2000, "AZ": 2004})
    timing = study.effects.loc["timing"].query("term.str.startswith('law')")
    assert timing.treated_states.tolist() == [1, 1, 1]
    assert timing.p_value_clustered.isna().all()


def test_a_law_in_the_second_year_has_no_earlier_move_to_bound_it_by():
    study = Study({"AL": 2001, "AK": 2001})
    assert study["law_sensitivity"].empty
    assert "nothing shows how far trends can part" in study.why("all")
    assert not study["law_detectable_effects"].empty


def test_a_covariate_that_no_row_has_gives_no_unadjusted_number():
    study = Study({"AL": 2003, "AK": 2005}, group_time_covariates="cash_ratio")
    assert study.averages.empty
    assert study["law_leave_one_out"].estimate.isna().all()
    assert "has the covariate cash_ratio" in study.why("all")


def test_few_treated_states_come_with_a_warning():
    assert "Under 6 treated states bear on law." in Study({"AL": 2003, "AK": 2005}).why("baseline")


def test_a_control_that_costs_many_rows_is_named_and_can_be_left_out():
    sheets = as_financials(PANEL).assign(
        year_founded=(1900 + PANEL.company_code).where(PANEL.year > 2005)
    )
    given = {"law_adoptions": as_adoptions({"AL": 2003, "AK": 2005}), "law_bootstrap_draws": 19}
    skips = law_models(sheets, **given)["law_skips"].query("scope_id == 'outcome_y, baseline'")
    assert skips.reason.str.contains("rows lack log_age").any()
    assert set(
        law_models(sheets, law_controls=[], **given)["law_effects"]
        .query("specification == 'baseline'")
        .observations
    ) == {len(PANEL)}


def test_a_company_keeps_the_form_that_it_had_before_the_law():
    adoptions = dict(list(STAGGERED.items())[:6])
    age = PANEL.year - PANEL.groupby("company_code").year.transform("min")
    converted = Study(adoptions, PANEL.assign(is_mutual=PANEL.is_mutual & (age < 2)))
    assert converted.averages.estimate.tolist() == Study(adoptions).averages.estimate.tolist()


@pytest.mark.parametrize(
    "rows", ["year == 2004", "domicile_state == 'AL'", "company_code < 2", "year < 0"]
)
def test_a_tiny_panel_gives_reasons_and_no_failure(rows):
    study = Study({"AL": 2004}, PANEL.query(rows))
    assert study.effects.bootstrap_p_value.isna().all()
    assert study.why("baseline") or "analysis" in set(study.models["law_skips"].subject)
    for table in ("law_balance", "law_summary", "law_event_study", "law_cash_channel"):
        assert not np.isinf(study.models[table].select_dtypes(float)).any(axis=None)


def test_an_outcome_that_never_varies_has_no_error():
    study = Study(dict(list(STAGGERED.items())[:6]), PANEL.assign(y=0.3 + PANEL.year / 7))
    assert "explain all of outcome_y" in study.why("baseline")
    assert study.averages.p_value.isna().all()
