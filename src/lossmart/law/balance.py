"""The p-values of the descriptive t-tests, whose statistics SQL gives."""

import numpy as np
import pyarrow as pa
from scipy import stats


def with_p_values(tests: pa.Table) -> pa.Table:
    """Append the p-values. A one-tailed test asks whether the second group's mean is the larger."""
    is_one_tailed = tests["is_one_tailed"].to_numpy(zero_copy_only=False)
    for kind in ("", "_pooled"):
        t = tests[f"t_statistic{kind}"].to_numpy()
        degrees = tests[f"degrees{kind}"].to_numpy()
        p = np.where(is_one_tailed, stats.t.cdf(t, degrees), 2 * stats.t.sf(np.abs(t), degrees))
        tests = tests.append_column(f"p_value{kind}", pa.array(p, pa.float64(), from_pandas=True))
    return tests
