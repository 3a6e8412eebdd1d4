"""The three-layer model against enumeration, the plain model, and planted truths."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

from lossmart import LossmartError, NotEstimableError
from lossmart.telematics import LossHmm, fit_loss_hmm, select_loss_hmm
from tests.support.hmm import in_hmmlearn, random_loss_model, random_model

UNPENALIZED = {"cell_prior_accidents": 0, "class_prior_accidents": 0}


def every_path(model, symbols, losses):
    paths = np.array(list(product(range(len(model.initial)), repeat=len(symbols))))
    logs = np.log(model.initial[paths[:, 0]] * model.first_behaviors[paths[:, 0], symbols[0]])
    for t, (now, symbol) in enumerate(zip(paths.T, symbols, strict=True)):
        if t:
            logs += np.log(
                model.transitions[paths[:, t - 1], now]
                * model.behaviors[now, symbols[t - 1], symbol]
            )
        if losses is not None:
            logs += stats.bernoulli.logpmf(losses[t] != 0, model.loss_probabilities[now, symbol])
            if losses[t] > 0:
                logs += stats.gamma.logpdf(
                    losses[t], model.shapes[now, symbol], scale=model.scales[now, symbol]
                )
    return paths, logs


def enumerated_posteriors(model, symbols, losses):
    paths, logs = every_path(model, symbols, losses)
    return np.tensordot(special.softmax(logs), np.eye(len(model.initial))[paths], 1)


def short_sample(seed, classes, lengths):
    rng = np.random.default_rng(seed)
    model = random_loss_model(rng, classes, 3, chance=0.5)
    drawn = model.sample(lengths, seed=seed)
    return model, drawn.symbols, np.where(rng.random(sum(lengths)) < 0.1, np.nan, drawn.losses)


@settings(max_examples=25)
@given(
    st.integers(0, 10**6),
    st.integers(1, 3),
    st.lists(st.integers(1, 7), min_size=1, max_size=3),
    st.booleans(),
)
def test_it_equals_the_enumeration_of_all_paths(seed, classes, lengths, has_losses):
    model, symbols, losses = short_sample(seed, classes, lengths)
    cuts = np.cumsum(lengths)[:-1]
    parts = [
        (s, x if has_losses else None)
        for s, x in zip(np.split(symbols, cuts), np.split(losses, cuts), strict=True)
    ]
    found = [every_path(model, *part) for part in parts]
    data = {"symbols": symbols, "lengths": lengths, "losses": losses if has_losses else None}
    assert model.log_likelihood(**data) == pytest.approx(
        sum(special.logsumexp(logs) for _, logs in found), abs=1e-10
    )
    best = model.decode(**data)
    assert best.states.tolist() == [
        state for paths, logs in found for state in paths[logs.argmax()]
    ]
    np.testing.assert_allclose(best.scores, [logs.max() for _, logs in found], rtol=0, atol=1e-10)
    posteriors = [enumerated_posteriors(model, *part) for part in parts]
    np.testing.assert_allclose(model.posteriors(**data), np.vstack(posteriors), rtol=0, atol=1e-10)
    if not has_losses:
        priced, by_second = model.pure_premiums(symbols, lengths), np.vstack(posteriors)
        np.testing.assert_allclose(
            priced.seconds, [p.sum(axis=0) for p in posteriors], rtol=0, atol=1e-10
        )
        costs = (model.loss_probabilities * model.shapes * model.scales).T[symbols]
        np.testing.assert_allclose(priced.class_rates, np.average(costs, axis=0, weights=by_second))


def test_without_weights_a_step_is_weighted_counting_and_a_gamma_fit_to_the_losses_alone():
    lengths = [6] * 30
    model, symbols, losses = short_sample(1, 2, lengths)
    found = fit_loss_hmm(
        symbols,
        lengths,
        losses=losses,
        start=model,
        accelerate=False,
        hmm_max_iterations=1,
        **UNPENALIZED,
    ).model
    parts = list(zip(symbols.reshape(30, 6), losses.reshape(30, 6), strict=True))
    weights = np.vstack([enumerated_posteriors(model, *part) for part in parts])
    moves = np.zeros((2, 2))
    for paths, logs in (every_path(model, *part) for part in parts):
        np.add.at(moves, (paths[:, :-1], paths[:, 1:]), special.softmax(logs)[:, None])
    # The fit numbers its classes by their loss rates.
    order = np.argsort(
        np.nan_to_num(losses, nan=np.nanmean(losses[losses != 0])) @ weights / weights.sum(axis=0)
    )
    weights, moves = weights[:, order], moves[np.ix_(order, order)]
    np.testing.assert_allclose(found.transitions, moves / moves.sum(axis=1, keepdims=True))
    np.testing.assert_allclose(found.initial, weights[::6].mean(axis=0))
    is_later = np.arange(180) % 6 > 0
    for x, y in product(range(2), range(3)):
        after = weights[:, x] * is_later * (np.roll(symbols, 1) == y)
        np.testing.assert_allclose(found.behaviors[x, y], np.bincount(symbols, after) / after.sum())
        cell = weights[:, x] * (symbols == y)
        assert found.first_behaviors[x, y] == pytest.approx(cell[::6].sum() / weights[::6, x].sum())
        assert found.loss_probabilities[x, y] == pytest.approx(cell @ (losses != 0) / cell.sum())
        sizes, cell = losses[losses > 0], cell[losses > 0]
        mean = np.average(sizes, weights=cell)
        gap = np.log(mean) - np.average(np.log(sizes), weights=cell)
        shape = optimize.brentq(lambda k, gap=gap: np.log(k) - special.digamma(k) - gap, 1e-3, 1e3)
        np.testing.assert_allclose([found.shapes[x, y], found.scales[x, y]], [shape, mean / shape])


def test_with_no_memory_and_equal_losses_it_is_the_plain_model():
    plain, lengths = random_model(np.random.default_rng(0), 4, 6), [5000, 1, 3000]
    model = LossHmm(
        initial=plain.initial,
        transitions=plain.transitions,
        first_behaviors=plain.emissions,
        behaviors=np.repeat(plain.emissions[:, None], 6, axis=1),
        loss_probabilities=0.01,
        shapes=2,
        scales=900,
    )
    drawn, peer = model.sample(lengths), in_hmmlearn(plain)
    data, column = (
        {"symbols": drawn.symbols, "lengths": lengths, "losses": drawn.losses},
        drawn.symbols[:, None],
    )
    of_losses = stats.bernoulli.logpmf(drawn.losses > 0, 0.01).sum()
    of_losses += stats.gamma.logpdf(drawn.losses[drawn.losses > 0], 2, scale=900).sum()
    assert model.log_likelihood(**data) == pytest.approx(
        peer.score(column, lengths) + of_losses, rel=1e-12
    )
    assert model.decode(**data).scores.sum() == pytest.approx(
        peer.decode(column, lengths)[0] + of_losses, rel=1e-12
    )
    np.testing.assert_allclose(
        model.posteriors(**data), peer.predict_proba(column, lengths), atol=1e-10
    )


@settings(max_examples=40)
@given(
    st.integers(0, 10**6),
    st.sampled_from([0.002, 0.02, 0.6]),
    st.sampled_from([0, 0.01, 1, 10, 1e4]),
    st.sampled_from([0, 1, 100]),
    st.sampled_from(["as drawn", "equal", "some unknown"]),
)
def test_em_never_lowers_the_penalised_likelihood(seed, chance, of_cells, of_classes, amounts):
    rng = np.random.default_rng(seed)
    drawn = random_loss_model(rng, 2, 4, chance).sample([100] * 5, seed=seed)
    losses = {
        "as drawn": drawn.losses,
        "equal": 7.0 * (drawn.losses > 0),
        "some unknown": np.where(
            drawn.losses > np.median(drawn.losses[drawn.losses > 0].tolist() or 0),
            np.nan,
            drawn.losses,
        ),
    }[amounts]
    losses[17] = 7
    fit = fit_loss_hmm(
        drawn.symbols,
        [100] * 5,
        losses=losses,
        start=random_loss_model(rng, 3, 5, chance),
        accelerate=False,
        cell_prior_accidents=of_cells,
        class_prior_accidents=of_classes,
        hmm_max_iterations=30,
        hmm_tolerance=0,
    )
    rises = np.diff(fit.penalized_log_likelihoods)
    assert len(rises) == 30
    assert rises.min() > -1e-8
    assert fit.log_likelihood == pytest.approx(
        fit.model.log_likelihood(drawn.symbols, [100] * 5, losses=losses)
    )
    assert fit.penalized_log_likelihoods[-1] <= fit.log_likelihood + 1e-9


def test_the_fit_is_the_maximum_of_the_penalty_as_the_manual_writes_it():
    drawn = random_loss_model(np.random.default_rng(0), 1, 3, 0.02).sample([1500])
    fit = fit_loss_hmm(
        drawn.symbols, losses=drawn.losses, classes=1, cell_prior_accidents=3, hmm_tolerance=1e-14
    )
    has_loss = drawn.losses > 0
    sizes, at = drawn.losses[has_loss], drawn.symbols[has_loss]
    whole_shape = stats.gamma.fit(sizes, floc=0)[0]

    def penalty(ratios):
        return np.sum(np.log(ratios) - ratios + 1)

    def objective(logs):
        (odds, *_), (means, *_), (shapes, *_) = cells = np.exp(logs[:9]).reshape(3, 1, 3)
        of_odds, of_mean, of_shape = np.exp(logs[9:])
        value = stats.bernoulli.logpmf(has_loss, (odds / (1 + odds))[drawn.symbols]).sum()
        value += stats.gamma.logpdf(sizes, shapes[at], scale=(means / shapes)[at]).sum()
        value += 3 * (penalty(cells[0] / of_odds) + whole_shape * penalty(of_mean / means))
        return -value - (3 * penalty(shapes / of_shape) + penalty(of_shape / whole_shape)) / 2

    start = np.log([has_loss.mean(), sizes.mean(), whole_shape])
    peak = optimize.minimize(objective, np.append(np.repeat(start, 3), start), tol=1e-8)
    model = fit.model
    found = (
        model.loss_probabilities / (1 - model.loss_probabilities),
        model.shapes * model.scales,
        model.shapes,
    )
    np.testing.assert_allclose(np.ravel(found), np.exp(peak.x[:9]), rtol=1e-4)


TRUTH = LossHmm(
    initial=[0.5, 0.3, 0.2],
    transitions=[[0.99, 0.007, 0.003], [0.015, 0.98, 0.005], [0.01, 0.02, 0.97]],
    first_behaviors=np.full((3, 4), 0.25),
    behaviors=[0.6 * np.roll(np.eye(4), step, axis=1) + 0.1 for step in range(3)],
    loss_probabilities=np.outer([0.001, 0.003, 0.01], [1, 1, 1, 2]),
    shapes=2,
    scales=[[500], [1000], [2500]],
)
LENGTHS = [500] * 600


@pytest.fixture(scope="module")
def planted():
    drawn = TRUTH.sample(LENGTHS)
    return drawn, select_loss_hmm(drawn.symbols, LENGTHS, losses=drawn.losses, max_risk_classes=4)[
        0
    ]


def test_bic_finds_the_classes_and_the_fit_their_moves_and_losses(planted):
    drawn, fit = planted
    assert fit.classes == 3
    assert fit.is_converged
    # The errors of an observer who saw the classes. Hiding them widens those of the moves by half.
    seconds = np.bincount(drawn.classes)[:, None]
    errors = np.sqrt(TRUTH.transitions * (1 - TRUTH.transitions) / seconds)
    assert (np.abs(fit.model.transitions - TRUTH.transitions) < 3 * 1.5 * errors).all()
    losses = np.bincount(drawn.classes, drawn.losses > 0)
    for of_model, relative_errors in (
        (lambda m: m.loss_probabilities @ np.full(4, 0.25), 1 / np.sqrt(losses)),
        (
            lambda m: (
                (m.loss_probabilities * m.shapes * m.scales).sum(axis=1)
                / m.loss_probabilities.sum(axis=1)
            ),
            1 / np.sqrt(2 * losses),
        ),
    ):
        assert (np.abs(of_model(fit.model) / of_model(TRUTH) - 1) < 3 * relative_errors).all()
    assert (fit.seconds * fit.model.loss_probabilities).sum() == pytest.approx(
        losses.sum(), rel=1e-4
    )


def test_proposition_2_gives_the_losses_of_a_long_new_sample(planted):
    lengths = [300] * 16_000
    drawn = TRUTH.sample(lengths, seed=2)
    actual = drawn.losses.reshape(16_000, -1).sum(axis=1)
    expected = TRUTH.pure_premiums(drawn.symbols, lengths).expected_losses
    for group in np.array_split(np.argsort(expected), 4):
        misses = (actual - expected)[group]
        assert abs(misses.mean()) < 3 * stats.sem(misses) < 0.09 * expected[group].mean()
    fitted = planted[1].model.pure_premiums(drawn.symbols[:300_000], lengths[:1000]).expected_losses
    # The fit's level rests on about 1,200 losses, and so has an error of 4%.
    np.testing.assert_allclose(fitted, expected[:1000], rtol=0.2)
    assert fitted.sum() == pytest.approx(expected[:1000].sum(), rel=0.12)


def test_sampling_follows_the_tables():
    model = random_loss_model(np.random.default_rng(0), 2, 3, 0.2)
    drawn = model.sample([2] * 50_000)
    (x0, x1), (y0, y1) = drawn.classes.reshape(-1, 2).T, drawn.symbols.reshape(-1, 2).T
    counts = np.zeros((2, 3, 2, 3))
    np.add.at(counts, (x0, y0, x1, y1), 1)
    chances = np.einsum(
        "a,ab,ac,cbd->abcd",
        model.initial,
        model.first_behaviors,
        model.transitions,
        model.behaviors,
    )
    assert stats.chisquare(counts.ravel(), 50_000 * chances.ravel()).pvalue > 0.001
    at = drawn.classes[drawn.losses > 0], drawn.symbols[drawn.losses > 0]
    ranks = stats.gamma.cdf(
        drawn.losses[drawn.losses > 0], model.shapes[at], scale=model.scales[at]
    )
    assert stats.kstest(ranks, "uniform").pvalue > 0.001


@pytest.mark.parametrize("weights", [{}, UNPENALIZED], ids=["shrunk", "unpenalised"])
@pytest.mark.parametrize("amounts", [[900], [900, 900, 900], [900, np.nan], [1e-3, 1e12]])
def test_few_or_equal_amounts_and_empty_cells_give_finite_prices(amounts, weights):
    symbols, losses = 2 * TRUTH.sample([2000]).symbols, np.zeros(2000)
    losses[np.arange(len(amounts)) * 300 + 5] = amounts
    fit = fit_loss_hmm(symbols, losses=losses, classes=2, **weights)
    assert all(np.isfinite(values).all() for values in vars(fit.model).values())
    total = fit.model.pure_premiums(symbols).expected_losses.sum()
    assert total == pytest.approx(len(amounts) * np.nanmean(amounts), rel=0.5)
    assert np.isfinite(fit.model.pure_premiums([1, 3, 0, 5]).expected_losses).all()


def test_the_unit_of_money_and_the_threads_change_nothing(planted):
    symbols, losses = planted[0].symbols[:20_000], planted[0].losses[:20_000]
    dollars, cents = (
        fit_loss_hmm(symbols, losses=unit * losses, classes=2, threads=threads).model
        for unit, threads in ((1, 1), (100, 2))
    )
    np.testing.assert_allclose(cents.scales, 100 * dollars.scales, rtol=1e-5)
    np.testing.assert_allclose(cents.transitions, dollars.transitions, rtol=1e-5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: TRUTH.log_likelihood([0, 1], losses=[0]), "but there are 2 symbols"),
        (lambda: TRUTH.decode([0, 1], losses=[0, -5]), "-5.0 at position 1"),
        (lambda: TRUTH.posteriors([0, 4]), "symbols has 4"),
        (lambda: TRUTH.sample([3, 0]), "lengths has 0 at position 1"),
        (lambda: LossHmm(**vars(TRUTH) | {"shapes": 0}), "shapes must lie from"),
        (lambda: LossHmm(**vars(TRUTH) | {"scales": [1, 2]}), "one for each class and symbol"),
        (lambda: LossHmm(**vars(TRUTH) | {"initial": [1]}), "initial has the shape"),
        (lambda: fit_loss_hmm([0, 1], losses=[0, 1]), "either classes or start"),
        (lambda: fit_loss_hmm([0, 1], losses=[0, 1], classes=1, sead=1), 'Did you mean "seed"'),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises(LossmartError, match=message):
        call()


def test_no_amount_is_no_model():
    with pytest.raises(NotEstimableError, match="No loss has an amount"):
        fit_loss_hmm([0, 1], losses=[0, np.nan], classes=1)
