"""Ratios and their intervals at the paper's size, beside pandas for the correlations alone."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from unittest import mock

import duckdb
import numpy as np
import pandas as pd

from benchmarks.timing import Comparison, best_of
from lossmart.catalog.settings import DEFAULTS
from lossmart.warehouse import storage
from tests.support.models import Models

_GIVEN = ("holdings", "parts")


def comparisons(built: duckdb.DuckDBPyConnection) -> Iterator[Comparison]:
    state_lines = built.sql("from core.state_lines").to_arrow_table()
    schedule_p = built.sql("from core.schedule_p").to_arrow_table()
    prepared = Models(state_lines=state_lines, schedule_p=schedule_p)
    given = {name: prepared.ref(name).to_arrow_table() for name in _GIVEN}
    holdings = prepared["holdings"]
    windows = prepared.ref("risk_windows").filter("is_covered").df()

    models = _ratios(given, threads=None)[1]
    peer_seconds = peer_cpu_seconds = 0.0
    for window in windows.itertuples():
        rows = holdings[holdings.year.isin(window.earlier_years) & ~holdings.is_outlier]
        wide = rows.pivot(index="book", columns="part", values="loss_ratio")
        started = time.process_time()
        seconds, expected = best_of(
            1, partial(wide.corr, "pearson", DEFAULTS.min_correlation_pairs)
        )
        peer_seconds += seconds
        peer_cpu_seconds += time.process_time() - started
        _check(models.ref("part_correlations").filter(f"window_id = {window.window_id}"), expected)

    size = (
        f"{len(holdings):,} rows, {holdings.part.nunique():,} state-lines, {len(windows)} windows"
    )
    peer = f"pandas {version('pandas')} DataFrame.corr"
    for threads in (1, 2):
        task = f"Risks, correlations and ratios: {size}, {threads} thread{'s' * (threads > 1)}"
        seconds, storing = min(_ratios(given, threads)[0] for _ in range(5))
        yield Comparison(task, peer, peer_seconds, seconds - storing)
        yield Comparison("  and storing the correlations in DuckDB", peer, peer_seconds, seconds)
    print(f"DataFrame.corr took {peer_cpu_seconds:.1f} CPU seconds.")
    yield Comparison(
        "The same, and every interval, 1 thread", peer, peer_seconds, _intervals(given)
    )


def _intervals(given: dict[str, object]) -> float:
    """From the loss ratios in memory to every shrunk ratio's interval, in one run."""
    models = Models({"threads": 1}, **given)
    models.session.execute("set threads = 1")
    started = time.process_time()
    seconds, found = best_of(1, lambda: models["book_intervals"])
    spent = time.process_time() - started
    print(
        f"{found.ci_low.count():,} intervals for {len(found):,} books took {spent:.1f} CPU seconds."
    )
    return seconds


@contextmanager
def _timing_the_storing(spent: list[float]) -> Iterator[None]:
    """The peer leaves its correlations in memory, so the time to store ours is kept apart."""
    store_rows = storage.store_rows

    def timed(session: duckdb.DuckDBPyConnection, relation: str, rows: object) -> None:
        seconds, _ = best_of(1, partial(store_rows, session, relation, rows))
        if "part_correlations" in relation:
            spent.append(seconds)

    with mock.patch.object(storage, "store_rows", timed):
        yield


def _ratios(given: dict[str, object], threads: int | None) -> tuple[tuple[float, float], Models]:
    """The build's own models, from the loss ratios in memory to every insurer's ratio."""
    models = Models({"threads": threads}, **given)
    if threads:
        models.session.execute(f"set threads = {threads}")
    ratios = "book, undiversified_risk / portfolio_risk"
    storing: list[float] = []
    with _timing_the_storing(storing):
        seconds, _ = best_of(1, lambda: models.ref("book_ratios").select(ratios).fetchnumpy())
    return (seconds, sum(storing)), models


def _check(found: duckdb.DuckDBPyRelation, expected: pd.DataFrame) -> None:
    rows = found.order("part_a, part_b").df()
    upper = expected.where(np.triu(np.ones(expected.shape, dtype=bool), 1)).stack().dropna()
    np.testing.assert_array_equal(
        rows[["part_a", "part_b"]], upper.index.to_frame(allow_duplicates=True)
    )
    np.testing.assert_allclose(rows.correlation, upper, rtol=0, atol=1e-9)
