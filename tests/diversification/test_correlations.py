"""The running sums, on values that would make them lose their digits."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lossmart.diversification.moving_windows import window_correlations


def correlate(wide, years, windows, min_pairs=3, threads=None):
    books, state_lines = np.nonzero(~np.isnan(wide))
    order = np.random.default_rng(0).permutation(len(books))
    books, state_lines = books[order], state_lines[order]
    return window_correlations(
        books,
        state_lines,
        years[books],
        wide[books, state_lines],
        state_line_count=wide.shape[1],
        windows=np.array(windows),
        min_pairs=min_pairs,
        threads=threads,
    )


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.integers(1, 70), st.sampled_from([1, 1e-2, 1e-3, 1e-5]))
def test_any_windows_of_any_books_equal_pandas(seed, state_line_count, spread):
    rng = np.random.default_rng(seed)
    wide = 0.6 + spread * (rng.normal(size=(90, state_line_count)) + rng.normal(size=(90, 1)))
    wide[rng.random(wide.shape) > rng.choice([0.05, 0.3, 0.9], (90, 1))] = np.nan
    years, windows = rng.choice([1, 2, 3, 5, 6, 9], 90), np.sort(rng.integers(0, 11, (4, 2)))
    found, upper = correlate(wide, years, windows), np.triu_indices(state_line_count, 1)
    for (first, last), correlations, pairs in zip(
        windows, found.correlations, found.pairs, strict=True
    ):
        inside = pd.DataFrame(wide[(first <= years) & (years <= last)])
        expected = inside.corr(min_periods=3).to_numpy()[upper]
        np.testing.assert_allclose(correlations, expected, rtol=0, atol=1e-9)
        is_written = inside.notna().to_numpy(dtype=int)
        np.testing.assert_array_equal(pairs, (is_written.T @ is_written)[upper])


@pytest.mark.parametrize("value", [0, 0.1, 1 / 3, 7e5])
def test_a_side_that_is_constant_within_the_pairs_is_unestimated(value):
    premiums = np.random.default_rng(0).uniform(1e5, 1e7, 30)
    wide = np.column_stack([premiums * value / premiums, premiums / 1e7])
    wide[:5] = np.column_stack([np.arange(5), np.full(5, np.nan)])
    for columns in (wide, wide[:, ::-1]):
        found = correlate(columns, np.arange(30) % 5, [(0, 4)])
        assert np.isnan(found.correlations[0, 0])
        assert found.pairs[0, 0] == 25


def test_a_wild_year_leaves_no_trace_in_later_windows():
    wide, years = np.random.default_rng(0).random((200, 6)), np.arange(200) % 10
    calm = correlate(wide, years, [(0, 4), (1, 5), (5, 9)]).correlations
    wide[years == 0] *= 1e12
    wild = correlate(wide, years, [(0, 4), (1, 5), (5, 9)], threads=1).correlations
    np.testing.assert_array_equal(wild[1:], calm[1:])
