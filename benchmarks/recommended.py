"""The recommended reserve of one triangle, beside `chainladder`'s Mack model of the same one."""

from collections.abc import Iterator
from datetime import date
from importlib.metadata import version

import chainladder
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.timing import Comparison, best_of
from lossmart.reserves.recommended.priors import read_priors
from lossmart.reserves.recommended.tables import Valuation, recommend
from scripts.reserve_ranges.data import LAGS, LAST_ORIGIN, read_markets
from scripts.reserve_ranges.priors import SEED


def comparisons() -> Iterator[Comparison]:
    """An unknown line is the slowest case, since every shipped pattern is tried."""
    market = read_markets(LAST_ORIGIN)[0]
    books = market.books(LAST_ORIGIN).take(market.is_case(LAST_ORIGIN))
    assert books.premium is not None
    origin, lag = np.nonzero(np.isfinite(books.any_losses[0]))
    first_year = LAST_ORIGIN - LAGS + 1
    cells = {
        "valuation_id": np.ones(origin.size, dtype=np.int64),
        "origin_date": np.datetime64(str(first_year)) + origin,
        "origin_months": np.full(origin.size, 12),
        "age_months": 12 * (lag + 1),
        "origin_age": 12 * (LAGS - origin),
        "is_estimated": np.ones(origin.size, dtype=bool),
        "earned_premium": books.premium[0, origin],
        **{measure: amounts[0, origin, lag] for measure, amounts in books.losses.items()},
    }
    years = {"origin": first_year + origin, "valued": first_year + origin + lag}
    frame = pd.DataFrame(years).astype(str).assign(paid=cells["paid"])
    triangle = chainladder.Triangle(
        frame, origin="origin", development="valued", columns="paid", cumulative=True
    )
    vintages = read_priors(pd.read_csv(SEED, encoding="utf-8"))
    valuations = {1: Valuation("unknown", date(LAST_ORIGIN, 12, 31), is_backtest=False)}
    with threadpool_limits(1):
        ours, _ = best_of(20, lambda: recommend(cells, valuations, vintages, "none"))
        peer, _ = best_of(5, lambda: chainladder.MackChainladder().fit(triangle))
    yield Comparison(
        "Recommended reserve and percentiles: one triangle of an unknown line, one thread",
        f"chainladder {version('chainladder')}, Mack on paid alone",
        peer,
        ours,
    )
