"""Two-sample Kolmogorov-Smirnov tests, by the tens of thousands. scipy takes a millisecond each."""

import itertools
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from scipy import special

from lossmart.catalog.analyses.diversification import DiversificationSettings
from lossmart.numerics.arrays import Floats, kernel
from lossmart.numerics.threads import map_on_threads

# The exact p-value costs up to the product of the two sizes.
_LARGEST_EXACT = 250_000


@dataclass(frozen=True)
class SmirnovTest:
    line_a: str
    state_a: str
    line_b: str
    state_b: str
    observations_a: int
    observations_b: int
    statistic: float
    p_value: float
    is_exact: bool


def compare_distributions(rows: pa.Table, settings: DiversificationSettings) -> list[SmirnovTest]:
    """Test each pair of whole lines, whose state is `all`, and of states within a line."""
    families: dict[str | None, dict[tuple[str, str], Floats]] = {}
    keys = zip(rows["line"].to_pylist(), rows["state"].to_pylist(), strict=True)
    for (line, state), values in zip(keys, rows["ratios"], strict=True):
        if len(values) >= settings.min_risk_observations:
            family = families.setdefault(None if state == "all" else line, {})
            family[line, state] = np.sort(values.values.to_numpy())

    def compare(samples: dict[tuple[str, str], Floats]) -> list[SmirnovTest]:
        tests = []
        for a, b in itertools.combinations(samples, 2):
            statistic, p_value, is_exact = smirnov_test(samples[a], samples[b])
            sizes = len(samples[a]), len(samples[b])
            tests.append(SmirnovTest(*a, *b, *sizes, statistic, p_value, is_exact))
        return tests

    return list(itertools.chain(*map_on_threads(compare, families.values(), settings.threads)))


def smirnov_test(first: Floats, second: Floats) -> tuple[float, float, bool]:
    """Return two sorted samples' statistic, its two-sided p-value, and whether that is exact."""
    m, n = len(first), len(second)
    gap = _largest_gap(first, second)
    if m * n <= _LARGEST_EXACT:
        return gap / (m * n), _exact_p_value(m, n, gap), True
    # Kolmogorov's limit, with Vrbik's (2018) first-order correction for the size.
    root = np.sqrt(m * n / (m + n))
    return gap / (m * n), float(special.kolmogorov(root * gap / (m * n) + 1 / (6 * root))), False


@kernel
def _largest_gap(first: Floats, second: Floats) -> int:
    """Return the largest gap between the two distribution functions, times both sizes."""
    m, n = len(first), len(second)
    i = j = gap = 0
    while i < m and j < n:
        value = min(first[i], second[j])
        while i < m and first[i] == value:
            i += 1
        while j < n and second[j] == value:
            j += 1
        gap = max(gap, abs(i * n - j * m))
    return gap


@kernel
def _exact_p_value(m: int, n: int, gap: int) -> float:
    """Return the share of lattice paths that reach the gap, by Viehmann's (2021) recursion."""
    reached = np.ones(n + 1)
    low = 0
    for i in range(m + 1):
        while low <= n and i * n - low * m >= gap:
            reached[low] = 1
            low += 1
        j = low
        while j <= n and j * m - i * n < gap:
            beside = reached[j - 1] if j else 0.0
            reached[j] = (i * reached[j] + j * beside) * (1 / max(i + j, 1))
            j += 1
    return float(reached[n])
