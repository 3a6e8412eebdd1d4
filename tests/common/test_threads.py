"""The limit on BLAS's threads, which steps take and leave in any order."""

import numpy as np
from threadpoolctl import threadpool_info, threadpool_limits

from lossmart.numerics.threads import serial_blas


def blas_threads():
    return {
        library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"
    }


def test_a_step_that_ends_leaves_the_limit_to_one_that_goes_on():
    np.linalg.eigh(np.eye(2))
    with threadpool_limits(limits=2, user_api="blas"):
        before, first, second = blas_threads(), serial_blas(), serial_blas()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert blas_threads() == {1}
        second.__exit__(None, None, None)
        assert blas_threads() == before
