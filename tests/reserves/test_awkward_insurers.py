"""One build with insurers that cannot be estimated, beside one that can."""

import numpy as np
import pandas as pd
import pytest

from lossmart.catalog.settings import DEFAULTS
from lossmart.reserves.scopes import estimate_scopes
from tests.support.commands import build
from tests.support.simulation import planted_revisions, planted_schedule_p

PLANTED = np.linspace(1.1, 0.8, 14)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    sound = planted_schedule_p(np.random.default_rng(4), PLANTED, lines=8)
    one_line = sound[sound.line == "line 0"]
    lag = one_line.report_year - one_line.accident_year
    insurers = {
        "sound": sound,
        "one accident year": sound[sound.accident_year == 1990],
        "one cell": sound.head(1),
        "zeros": one_line.assign(incurred_loss=0.0, paid_loss=0.0, earned_premium=0.0),
        "no reserves": one_line.assign(incurred_loss=0.0, paid_loss=0.0),
        "gap": sound[sound.report_year != 1996],
        "only gaps": one_line[lag % 2 == 0],
        "collinear": one_line.assign(incurred_loss=one_line.paid_loss + 512 * 0.5**lag),
        "blank": one_line.assign(paid_loss=one_line.paid_loss.where(one_line.report_year != 2000)),
        "negative": one_line.assign(paid_loss=-one_line.paid_loss),
        "extreme": one_line.assign(
            paid_loss=one_line.paid_loss * 10.0 ** (lag % 2 * 20 - 9), earned_premium=1e-8
        ),
        "early report": sound.head(1).assign(report_year=1989),
    }
    folder = tmp_path_factory.mktemp("awkward")
    rows = pd.concat(frame.assign(insurer_id=name) for name, frame in insurers.items())
    rows.to_csv(folder / "schedule_p.csv", index=False)
    return build(folder, "--input", ".", "--only", "reserves")


@pytest.mark.parametrize(
    ("insurer", "subject", "reason"),
    [
        ("one accident year", "regression", "Only one accident year has a reserve"),
        ("one cell", "regression", "No cell in the lags used"),
        ("zeros", "regression", "positive premium"),
        ("no reserves", "regression", "Every reserve is zero"),
        ("only gaps", "regression", "a report for the year before"),
        ("collinear", "no_intercept", "No beta is identified"),
        ("gap", "revisions", "line 0 has a gap in 1996"),
        ("blank", "revisions", "line 0 has a gap in 2000"),
        ("blank", "chain_ladder", "a paid loss is missing"),
        ("zeros", "chain_ladder", "no earlier payment gives a factor"),
        ("negative", "chain_ladder", "no reserve"),
        ("one cell", "hindsight", "followed to lag 9"),
    ],
)
def test_each_lands_in_skipped_with_its_reason(built, insurer, subject, reason):
    reasons = built.frame("from audit.skipped where scope_id = ? and subject = ?", insurer, subject)
    assert reasons.reason.str.contains(reason).any(), reasons


def test_the_sound_insurer_is_estimated_and_never_skipped(built):
    betas = built.frame("""
        from reserves.reserve_bias where scope_id = 'sound' and specification = 'no_intercept'
        order by report_year
    """)
    assert (abs(betas.beta - PLANTED) < 4 * betas.std_error).all()
    assert built.rows("from audit.skipped where scope_id = 'sound'") == []


def test_a_gap_costs_only_the_years_that_touch_it(built):
    years = "select distinct report_year from reserves.reserve_revisions where scope_id = 'gap'"
    assert set(range(1991, 2004)) - set(built.frame(years).report_year) == {1996, 1997}


def test_a_missing_amount_is_never_summed_as_zero(built):
    assert built.rows("""
        select booked_reserve, chain_ladder_reserve from reserves.reserve_benchmark
        where insurer_id = 'blank' and report_year = 2000
    """) == [(None, None)]


def test_an_outcome_is_given_only_where_every_accident_year_has_one(built):
    assert built.rows("""
        select max(report_year) from reserves.reserve_benchmark
        where insurer_id = 'sound' and realized_reserve is not null
    """) == [(1994,)]


def test_a_report_before_its_accident_year_is_counted_out(built):
    counted = "select rule, rows_excluded from audit.exclusions where sample = 'core.schedule_p'"
    assert dict(built.rows(counted))["reported_before_accident_year"] == 1
    assert "Rows removed in cleaning: 1" in built.printed


def test_an_insurers_draws_depend_on_the_seed_alone():
    def p_values(frame, **settings):
        estimates = estimate_scopes(frame, DEFAULTS.overridden(settings))
        return [t.bootstrap_p_value for e in estimates if e.scope_id == "b" for t in e.fit.tests]

    alone = planted_revisions(np.random.default_rng(0), np.ones(10))
    alone = alone.assign(scope="insurer", scope_id="b")
    among_others = pd.concat([alone.assign(scope_id="a"), alone]).sample(frac=1, random_state=0)
    assert p_values(among_others, threads=3) == p_values(alone, threads=1)
    assert p_values(alone, seed=2) != p_values(alone)
