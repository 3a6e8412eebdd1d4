"""The SQL chain ladder on the real triangles, against the chainladder package and plain loops."""

import chainladder as cl
import numpy as np
import pytest

KEY = ["insurer_id", "line"]


@pytest.fixture(scope="module")
def triangles(demo):
    return dict(iter(demo.frame("from core.schedule_p").groupby(KEY)))


@pytest.fixture(scope="module")
def benchmark(demo):
    return (
        demo.frame("from reserves.reserve_benchmark").set_index([*KEY, "report_year"]).sort_index()
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("year", [1993, 1997, 2005])
def test_reserve_and_error_equal_the_chainladder_package(triangles, benchmark, year):
    # The package takes zero for missing, so only triangles without one can be compared.
    positive = [
        key
        for key, cells in triangles.items()
        if (cells.paid_loss > 0).all() and cells.accident_year.nunique() == 20
    ]
    assert len(positive) > 100
    for key in positive[::20]:
        cells = triangles[key].query(f"report_year <= {year}")
        triangle = cl.Triangle(
            cells.astype({"accident_year": str, "report_year": str}),
            origin="accident_year",
            development="report_year",
            columns="paid_loss",
            cumulative=True,
        )
        # The package pads a long history with empty lags. The data ends at lag 9.
        triangle = triangle[triangle.development <= 120]
        developed = cl.Development(sigma_interpolation="mack").fit_transform(triangle)
        peer = cl.MackChainladder().fit(developed)
        found = benchmark.loc[(*key, year)]
        assert found.chain_ladder_reserve == pytest.approx(np.nansum(peer.ibnr_.values), rel=1e-9)
        assert found.mack_std_error == pytest.approx(peer.total_mack_std_err_.iloc[0, 0], rel=1e-6)


def looped_reserve(paid, year):
    """`paid` maps (accident year, lag) to an amount. Zero is a value."""
    known = {cell: amount for cell, amount in paid.items() if sum(cell) <= year}
    reserve = 0.0
    for (start, lag), amount in known.items():
        if start + lag == year:
            projected = amount
            for step in range(lag, max(lag for _, lag in known)):
                years = [s for s, later in known if later == step + 1]
                base = sum(known[s, step] for s in years)
                if base > 0:
                    projected *= sum(known[s, step + 1] for s in years) / base
            reserve += projected - amount
    return reserve


def test_triangles_with_zeros_equal_plain_loops(triangles, benchmark):
    compared = 0
    for key, cells in list(triangles.items())[::4]:
        if (cells.paid_loss == 0).any():
            cell = zip(cells.accident_year, cells.report_year - cells.accident_year, strict=True)
            paid = dict(zip(cell, cells.paid_loss, strict=True))
            for year, found in benchmark.loc[key].chain_ladder_reserve.dropna().items():
                assert found == pytest.approx(looped_reserve(paid, year), rel=1e-9, abs=1e-5)
                compared += 1
    assert compared > 1000


def test_no_projection_rests_on_a_factor_that_is_not_positive(benchmark):
    assert np.isnan(benchmark.chain_ladder_reserve["9571", "Products liability", 2006])


def test_booked_and_realized_reserves_equal_pandas(triangles, benchmark):
    for key, cells in list(triangles.items())[::40]:
        final = cells[cells.report_year - cells.accident_year == 9].set_index("accident_year")
        expected = (
            cells.assign(
                booked_reserve=cells.incurred_loss - cells.paid_loss,
                realized_reserve=cells.accident_year.map(final.incurred_loss) - cells.paid_loss,
                realized_payments=cells.accident_year.map(final.paid_loss) - cells.paid_loss,
            )
            .groupby("report_year")[["booked_reserve", "realized_reserve", "realized_payments"]]
            .sum()
        )
        np.testing.assert_array_equal(benchmark.loc[key][expected.columns], expected)


def test_every_absurd_reserve_is_flagged_and_most_of_the_money_is_not(benchmark):
    size = benchmark.chain_ladder_reserve.abs()
    is_absurd = (size > 20e6) & (size > 20 * benchmark.booked_reserve.abs())
    assert is_absurd.sum() == 38
    assert not benchmark.is_reliable[is_absurd].any()
    assert (benchmark.reason.isna() == benchmark.is_reliable).all()
    assert (
        benchmark.booked_reserve[benchmark.is_reliable].sum() > 0.9 * benchmark.booked_reserve.sum()
    )
