"""The one thread pool that all kernels run on."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

from threadpoolctl import threadpool_limits

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_THREAD_NAME = "lossmart-pool"

_LIMITING = threading.Lock()
_LIMITS: list[threadpool_limits] = []
_HOLDERS: list[object] = []


def map_on_threads(
    function: Callable[[_Item], _Result], items: Iterable[_Item], threads: int | None
) -> list[_Result]:
    """Apply a function to each item, in order, on `threads` threads or else on every core."""
    items = list(items)
    # Work that is on the pool already would wait for itself.
    if len(items) == 1 or threading.current_thread().name.startswith(_THREAD_NAME):
        return [function(item) for item in items]
    return list(_pool(threads or _available_cores()).map(function, items))


@contextmanager
def serial_blas() -> Iterator[None]:
    """Hold BLAS to one thread, since the pool fills the cores already and more would contend."""
    # The limit is the whole process's, so it is lifted only when its last holder has ended.
    with _LIMITING:
        _LIMITS.append(threadpool_limits(limits=1, user_api="blas"))
        _HOLDERS.append(holder := object())
    try:
        yield
    finally:
        with _LIMITING:
            _HOLDERS.remove(holder)
            while _LIMITS and not _HOLDERS:
                _LIMITS.pop().restore_original_limits()


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix=_THREAD_NAME)


def _available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
