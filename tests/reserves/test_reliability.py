"""Reserves that the data cannot support, each beside a sound one."""

import pytest

from tests.support.triangles import SMALL, reserve_models, square, total


def book(name, **options):
    found = square(name, SMALL, earned_premium=4000.0, **options)
    return found.assign(incurred_loss=found.paid_loss + 4800 / found.age_months)


def changed(name, where, column, value, **options):
    found = book(name, **options)
    found.loc[found.eval(where), column] = value
    return found


YOUNGEST = "origin_date >= '2023'"


@pytest.fixture(scope="module")
def models():
    return reserve_models(
        book("sound"),
        book("hole").query("origin_date.dt.year != 2022"),
        book("mid_year", first_age=6),
        changed("stale_paid", "age_months == 48", "paid_loss", None),
        changed("nothing_paid", "age_months > 0", "paid_loss", 0),
        changed("empty_origin", YOUNGEST, "paid_loss", 0).eval(
            "paid_loss = paid_loss * age_months / 48"
        ),
        changed("no_premium", YOUNGEST, "earned_premium", 0),
        changed("half_premium", YOUNGEST, "earned_premium", 2100, first_age=6),
        valuation_date=2023,
    )


@pytest.mark.parametrize("name", ["sound", "mid_year"])
def test_a_sound_book_has_no_flag(models, name):
    found = models["reserve_estimates"].query("insurer_id == @name and method != 'recommended'")
    assert found.is_reliable.tolist() == [True] * 10


@pytest.mark.parametrize(
    ("name", "method", "reason"),
    [
        ("hole", "paid_chain_ladder", "no amount at the valuation"),
        ("stale_paid", "incurred_chain_ladder", "no amount at the valuation"),
        ("stale_paid", "expected_loss_ratio", "no amount at the valuation"),
        ("nothing_paid", "paid_chain_ladder", "far below the reserves"),
        ("nothing_paid", "paid_cape_cod", "far below the reserves"),
        ("empty_origin", "paid_chain_ladder", "no losses yet"),
        ("empty_origin", "paid_bootstrap", "no losses yet"),
        ("no_premium", "paid_bornhuetter_ferguson", "losses and no premium"),
        ("half_premium", "incurred_cape_cod", "only its premium so far"),
    ],
)
def test_a_reserve_that_the_data_distorts_says_why(models, name, method, reason):
    assert reason in total(models, name, method).reason


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("nothing_paid", "incurred_chain_ladder"),
        ("empty_origin", "paid_cape_cod"),
        ("no_premium", "paid_chain_ladder"),
        ("half_premium", "paid_chain_ladder"),
    ],
)
def test_a_method_that_the_fault_does_not_touch_has_no_flag(models, name, method):
    assert total(models, name, method).is_reliable


def test_an_estimate_before_the_date_that_was_asked_says_so(models):
    found = models["estimate_skips"].query("subject == 'valuation_date'")
    assert set(found.scope_id) == {"mid_year", "half_premium"}
    assert "at 2023-06-30, its last valuation before 2023-12-31" in found.reason.iloc[0]
