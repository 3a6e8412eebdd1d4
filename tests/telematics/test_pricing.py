"""The classes, regressions, scores and rates, worked out again from the public tables."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.linalg import null_space
from sklearn.cluster import KMeans
from sklearn.metrics import mean_poisson_deviance, roc_auc_score

from lossmart.telematics.stationary import stationary_distribution
from tests.support.models import Models

FACTORS = {
    1: ["behavior_class"],
    2: ["state_class"],
    3: ["state"],
    4: ["state", "state_class"],
    5: [],
}
LEG = ["trip_id", "leg", "device_id", "fold", "state_class", "behavior_class"]


@pytest.fixture(scope="module")
def sample(crash_fleet):
    return crash_fleet.frame("from telematics.frequency_sample")


def rows_for(model, sample):
    return sample if model in (3, 4) else sample.groupby(LEG, as_index=False).sum()


def design_of(rows, model):
    shares = rows[
        ["band_1_seconds", "band_2_seconds", "band_3_seconds", "hard_brakes", "big_turns"]
    ]
    design = sm.add_constant(shares.div(rows.seconds, axis=0))
    design.columns = ["intercept", "band_1", "band_2", "band_3", "hard_brake", "big_turn"]
    design["hard_brake_x_big_turn"] = design.hard_brake * design.big_turn
    levels = [pd.get_dummies(rows[name], prefix=name, dtype=float) for name in FACTORS[model]]
    return pd.concat([design, *levels], axis=1)


def glm(rows, design, **options):
    """GLM stops short where a rate is tiny, so Newton's method finishes."""
    start = (
        sm.GLM(rows.accidents, design, sm.families.Poisson(), exposure=rows.seconds).fit().params
    )
    model = sm.Poisson(rows.accidents, design, exposure=rows.seconds)
    return model.fit(start, "newton", maxiter=100, disp=False, **options)


def fixed_rates(training, rows, model):
    """NaN, but for the rows of a level that has no accident."""
    fleet = rows.accidents[training].sum() / rows.seconds[training].sum()
    rates = pd.Series(np.nan, rows.index)
    for name in FACTORS[model]:
        sums = rows[["seconds", "accidents"]].mul(training, axis=0).groupby(rows[name]).sum()
        rates = np.fmin(rates, rows[name].map(1 / (sums.seconds + 1 / fleet)[sums.accidents == 0]))
    return rates


def rates_from(training, rows, model):
    """For all rows, by the manual's rules for references, left-out terms and the fitted range."""
    design, fixed = design_of(rows, model), fixed_rates(training, rows, model)
    levels = {k: rows[training].groupby(k)[["seconds", "accidents"]].sum() for k in FACTORS[model]}
    references = [f"{k}_{sums.seconds[sums.accidents > 0].idxmax()}" for k, sums in levels.items()]
    used, kept = training & fixed.isna(), []
    with_accidents = design[used & (rows.accidents > 0)]
    scaled = with_accidents / (np.linalg.norm(with_accidents, axis=0) + 1e-300)
    for term in design.columns.drop(references):
        if np.linalg.matrix_rank(scaled[[*kept, term]], tol=1e-7) > len(kept):
            kept.append(term)
    log_rates = design[kept] @ glm(rows[used], design[used][kept]).params
    return fixed.fillna(
        np.exp(log_rates.clip(max(log_rates[used].min(), -40), log_rates[used].max()))
    )


def held_out_legs(sample, model):
    rows = rows_for(model, sample).assign(expected=0.0)
    for fold in range(1, 6):
        rates = rates_from(rows.fold != fold, rows, model)
        rows.loc[rows.fold == fold, "expected"] = rates * rows.seconds
    return rows.groupby(LEG, as_index=False)[["seconds", "accidents", "expected"]].sum()


def scores_of(legs, weights=1.0):
    weights = weights * np.ones(len(legs))
    devices = legs.assign(weight=weights).groupby("device_id")
    errors = (devices.accidents.sum() - devices.expected.sum()) ** 2
    area = roc_auc_score(
        np.repeat([1, 0], len(legs)),
        np.tile(np.log(legs.expected / legs.seconds).round(9), 2),
        sample_weight=np.concatenate([legs.accidents * weights, legs.seconds * weights]),
    )
    return np.array(
        [
            mean_poisson_deviance(legs.accidents, legs.expected, sample_weight=weights),
            np.average(errors, weights=devices.weight.first()),
            2 * area - 1,
        ]
    )


@pytest.mark.parametrize("model", FACTORS)
def test_coefficients_and_errors_are_those_of_statsmodels(crash_fleet, sample, model):
    found = crash_fleet.frame(
        "from telematics.frequency_coefficients where model = ? and not is_reference", model
    )
    rows = rows_for(model, sample)
    rows = rows[fixed_rates(rows.fold > 0, rows, model).isna()]
    design = design_of(rows, model)[found.term]
    fit = glm(rows, design)
    assert_allclose(found.estimate, fit.params, rtol=1e-6, atol=1e-7)
    assert_allclose(found.std_error, fit.bse, rtol=1e-6)
    assert_allclose(found.p_value, fit.pvalues, rtol=1e-4)
    assert_allclose(found[["ci_low", "ci_high"]], fit.conf_int(), rtol=1e-5)
    groups = {"groups": pd.factorize(rows.device_id)[0], "use_correction": False}
    clustered = glm(rows, design, cov_type="cluster", cov_kwds=groups).bse * np.sqrt(80 / 79)
    assert_allclose(found.clustered_std_error, clustered, rtol=1e-5)


@pytest.mark.parametrize("model", [1, 2, 3, 4])
def test_scores_and_the_errors_of_their_differences(crash_fleet, sample, model):
    names = ["mean_deviance", "device_squared_error", "gini"]
    found = crash_fleet.frame("from telematics.frequency_scores").set_index("model")
    legs, baseline = held_out_legs(sample, model), held_out_legs(sample, 5)
    assert_allclose(found.loc[model, names].astype(float), scores_of(legs), rtol=1e-6)
    assert_allclose(found.loc[5, names].astype(float), scores_of(baseline), rtol=1e-6)
    difference = scores_of(legs) - scores_of(baseline)
    assert_allclose([found.loc[model, f"{n}_difference"] for n in names], difference, atol=1e-7)

    # The infinitesimal jackknife: how the difference moves with each device's weight.
    slopes = []
    for device in legs.device_id.unique():
        weights = 1 + 1e-5 * (legs.device_id == device).to_numpy()
        slopes.append((scores_of(legs, weights) - scores_of(baseline, weights) - difference) / 1e-5)
    errors = np.sqrt(len(slopes) * np.var(slopes, axis=0, ddof=1))
    assert_allclose([found.loc[model, f"{n}_difference_std_error"] for n in names], errors, 1e-4)


def test_the_selected_classes_have_the_lowest_deviance_which_is_their_models(crash_fleet):
    selection = crash_fleet.frame("from telematics.class_selection order by mean_deviance")
    scores = crash_fleet.frame("from telematics.frequency_scores").set_index("model").mean_deviance
    for model, clustering in ((1, "behavior"), (2, "state")):
        tried = selection[selection.clustering == clustering]
        assert sorted(tried.classes) == [2, 3, 4, 5, 6]
        assert tried.is_selected.tolist() == [True, False, False, False, False]
        assert tried.mean_deviance.iloc[0] == pytest.approx(scores[model], rel=1e-9)


@pytest.mark.parametrize("clustering", ["state", "behavior"])
def test_classes_are_a_good_k_means_solution_on_the_shares(crash_fleet, sample, clustering):
    legs = sample.groupby(LEG).sum()
    if clustering == "state":
        counts = sample.pivot_table("seconds", LEG, "state", fill_value=0).add_prefix("state_")
    else:
        counts = design_of(legs, 5).iloc[:, 1:6].mul(legs.seconds, axis=0)
        counts["band_0"] = legs.seconds - counts.filter(like="band").sum(axis=1)
    shares = counts.div(legs.seconds, axis=0)
    labels = shares.index.get_level_values(f"{clustering}_class")
    centers = crash_fleet.frame("from telematics.class_centers where clustering = ?", clustering)
    centers = centers.pivot_table("share", "class", "feature")[shares.columns]
    assert_allclose(centers, shares.groupby(labels).mean(), atol=0.003)
    spread = ((shares.to_numpy() - centers.loc[labels].to_numpy()) ** 2).sum()
    assert spread < 1.02 * KMeans(len(centers), n_init=30, random_state=0).fit(shares).inertia_


def test_a_device_has_one_fold_and_the_folds_share_the_accidents(sample):
    assert sample.groupby("device_id").fold.nunique().max() == 1
    assert np.ptp(sample.groupby("fold").accidents.sum()) <= 4
    assert sample.groupby("fold").device_id.nunique().tolist() == [16] * 5


def stationary_by_definition(legs, states):
    """Returns the shares, and whether ends had to lead to starts."""
    moves = np.zeros((len(states), len(states)))
    starts, ends = np.zeros((2, len(states)))
    for path in legs:
        path = np.searchsorted(states, path)
        np.add.at(moves, (path[:-1], path[1:]), 1)
        starts[path[0]] += 1
        ends[path[-1]] += 1
    is_reducible = not np.linalg.matrix_power(np.eye(len(states)) + (moves > 0), len(states)).all()
    if is_reducible:
        moves += np.outer(ends, starts / starts.sum())
    vector = null_space((moves / moves.sum(axis=1, keepdims=True)).T - np.eye(len(states)))[:, 0]
    return vector / vector.sum(), is_reducible


def test_class_rates_and_device_rates_follow_from_model_4(crash_fleet, sample):
    paths = crash_fleet.frame("""
        with marked as (
            select *, lag(is_near_accident) over (partition by trip_id order by second) as was_near
            from telematics.trip_seconds
        ), numbered as (
            select *, 1 + count(*) filter (is_near_accident and not was_near)
                over (partition by trip_id order by second) as leg
            from marked
        )
        select trip_id, leg, list(state order by second) as path from numbered
        where not is_near_accident group by all
    """).merge(sample[LEG].drop_duplicates())

    def class_rates(fold):
        rows = sample.assign(rate=1e6 * rates_from(sample.fold != fold, sample, 4))
        rates = {}
        for name, group in rows[rows.fold != fold].groupby("state_class"):
            by_state = group.assign(expected=group.rate * group.seconds).groupby("state")
            legs = paths[(paths.state_class == name) & (paths.fold != fold)].path
            shares, is_reducible = stationary_by_definition(legs, sorted(by_state.groups))
            weighted = by_state.expected.sum() / by_state.seconds.sum()
            rates[name] = shares @ weighted, shares @ by_state.rate.mean(), is_reducible
        return pd.DataFrame(rates.values(), rates, ["weighted", "simple", "is_reducible"])

    rates = {fold: class_rates(fold) for fold in range(6)}
    found = crash_fleet.frame("from telematics.class_rates order by state_class")
    assert_allclose(found.rate_per_million_seconds, rates[0].weighted, rtol=1e-6)
    assert_allclose(found.simple_rate_per_million_seconds, rates[0].simple, rtol=1e-6)
    assert found.is_reducible.tolist() == rates[0].is_reducible.tolist()

    trips = crash_fleet.frame("from telematics.trips join telematics.trip_classes using (trip_id)")
    devices = crash_fleet.frame("from telematics.device_rates").set_index("device_id")
    for prefix, folds in (("", 0 * devices.fold), ("out_of_fold_", devices.fold)):
        rate = [rates[folds[t.device_id]].weighted[t.state_class] for t in trips.itertuples()]
        expected = (trips.seconds * rate / 1e6).groupby(trips.device_id).sum()
        assert_allclose(devices[f"{prefix}expected_accidents"], expected, rtol=1e-6)
        relativity = expected / devices.seconds / (expected.sum() / devices.seconds.sum())
        assert_allclose(devices[f"{prefix}relativity"], relativity, rtol=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_stationary_shares_solve_the_balance_equations(seed):
    rng = np.random.default_rng(seed)
    legs = [rng.integers(0, 4, rng.integers(1, 9)) for _ in range(rng.integers(1, 5))]
    legs = [np.sort(leg) for leg in legs] if seed % 2 else legs
    states, seconds = np.unique(np.concatenate(legs), return_counts=True)
    moves = np.zeros((4, 4))
    for leg in legs:
        np.add.at(moves, (leg[:-1], leg[1:]), 1)
    shares, is_reducible = stationary_distribution(moves[np.ix_(states, states)], seconds * 1.0)
    expected = stationary_by_definition(legs, states)
    assert_allclose(shares, expected[0])
    assert is_reducible == expected[1]


def test_the_papers_tables_give_its_class_rates():
    # Jiang (2022), Tables 2.10 and 2.11: a row a state, and a column a class.
    rates = [
        [9.78, 3.01, 2.81, 3.27, 2.64],
        [2.96, 2.21, 1.58, 1.43, 1.59],
        [1.70, 1.03, 0.80, 0.70, 0.83],
        [1.62, 1.04, 0.84, 0.73, 0.80],
        [166.61, 236.46, 343.25, 410.57, 172.62],
        [1.17, 0.77, 0.76, 0.69, 0.59],
        [2188.14, 1107.61, 1.52, 1.50, 1514.91],
    ]
    millionths = [
        [4798, 15144, 7227, 3246, 12617],
        [939423, 358528, 300911, 92016, 660268],
        [9763, 110802, 426383, 765730, 90475],
        [45912, 515042, 177196, 95390, 234190],
        [1, 13, 24, 25, 7],
        [100, 470, 56525, 35813, 2442],
        [2, 0, 31735, 7780, 1],
    ]
    cells = pd.DataFrame(
        {
            "state_class": np.tile(range(5), 7),
            "weighted_rate": np.ravel(rates),
            "stationary_share": np.ravel(millionths) / 1e6,
        }
    ).assign(held_out_fold=0, seconds=1, accidents=0, is_reducible=False, simple_rate=0.0)
    found = Models(fold_state_rates=cells)["fold_class_rates"].sort_values("state_class")
    assert found.weighted_rate.round(2).tolist() == [2.92, 1.49, 1.09, 0.79, 1.35]


def test_a_state_without_accidents_is_priced_near_the_fleet_whatever_its_speeds(crash_fleet):
    rates = crash_fleet.frame("""
        select rate_per_million_seconds / 1e6 / sum(accidents) over () * sum(seconds) over () ratio
        from telematics.class_state_rates qualify sum(accidents) over (partition by state) = 0
    """)
    assert len(rates)
    assert rates.ratio.between(0.5, 1).all()


@pytest.mark.parametrize("column", ["out_of_fold_relativity", "out_of_fold_running_relativity"])
def test_out_of_fold_rates_rank_risky_drivers_above_safe_ones(crash_fleet, column):
    devices = crash_fleet.frame("from telematics.device_rates")
    rates = devices[column].groupby(devices.device_id.str.split("-").str[1])
    risky, safe = rates.get_group("risky").to_numpy(), rates.get_group("safe").to_numpy()
    assert np.mean(risky[:, None] > safe) > 0.95
    assert rates.mean().sort_values().index.tolist() == ["safe", "average", "risky"]
