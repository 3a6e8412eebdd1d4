"""Array types, and the decorator that compiles a kernel."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
#: A table, by the names of its columns.
Columns = Mapping[str, NDArray[Any]]

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Reordering sums lets loops vectorise. Full fastmath would also assume away NaN and infinity.
_OPTIONS = {"nogil": True, "fastmath": {"reassoc", "contract"}, "error_model": "numpy"}


def kernel(function: _Function) -> _Function:
    """Compile a serial kernel that releases the GIL.

    Never `parallel=True`: two such kernels at once abort the process under numba's workqueue layer.
    """
    return _compiled(function, _OPTIONS)


def lean_kernel(function: _Function) -> _Function:
    """Compile a kernel that makes no array. It counts no references, so calling it costs little."""
    return _compiled(function, _OPTIONS | {"forceinline": True, "_nrt": False})


def _compiled(function: _Function, options: Mapping[str, Any]) -> _Function:
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No folder is writable, so compile in each process.
        return cast(_Function, numba.njit(**options)(function))


def inlined(function: _Function) -> _Function:
    """Mark a function to be compiled into the kernels that call it."""
    return cast(_Function, numba.njit(inline="always", **_OPTIONS)(function))


def divide_or_zero(numerators: Floats, denominators: Floats) -> Floats:
    """Divide, giving zero wherever the denominator is not positive."""
    return np.asarray(numerators / np.where(denominators > 0, denominators, np.inf))
