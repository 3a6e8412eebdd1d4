"""The INAR fit on the French motor data, beside scipy on a likelihood by quadrature."""

from collections.abc import Iterator
from functools import partial
from importlib.metadata import version

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks.timing import Comparison, best_of
from lossmart.discounts import fit_inar
from tests.support.commands import TEST_DATA
from tests.support.inar import Quadrature

DATA = TEST_DATA / "french_motor" / "policy_years.csv.gz"
_COLUMNS = {"IDpol": "policy_id", "Year": "year", "NbClaim": "claim_count", "Expo": "exposure"}


def french_policies(copies: int = 1) -> pd.DataFrame:
    """Each copy's exposures differ slightly, so that no history is shared between copies."""
    rows = pd.read_csv(DATA, usecols=list(_COLUMNS)).rename(columns=_COLUMNS)
    return pd.concat(
        [
            rows.assign(policy_id=rows.policy_id + f"-{n}", exposure=rows.exposure * (1 + 1e-9 * n))
            for n in range(copies)
        ],
        ignore_index=True,
    )


def comparisons() -> Iterator[Comparison]:
    panel, larger = french_policies(), french_policies(10)
    with threadpool_limits(1):
        peer_seconds, (estimates, errors) = best_of(2, lambda: Quadrature(panel).fit())
    peer = f"scipy {version('scipy')} L-BFGS-B, 32 nodes"
    for threads in (1, 2):
        seconds, fit = best_of(10, partial(fit_inar, panel, threads=threads))
        # The peer's rule is coarse for the few policies with many claims.
        assert (np.abs(fit.parameters.estimate - estimates) < errors).all()
        np.testing.assert_allclose(fit.parameters.std_error, errors, rtol=0.05)
        task = f"INAR fit with errors: {len(panel):,} rows, {threads} thread{'s' * (threads > 1)}"
        yield Comparison(task, peer, peer_seconds, seconds)
        larger_seconds, _ = best_of(5, partial(fit_inar, larger, threads=threads))
        yield Comparison("  its growth", "ten times the policies", larger_seconds, seconds)
