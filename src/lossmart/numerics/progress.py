"""Let a long loop say how far it has come, to whoever listens."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Self, TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_LISTENER: ContextVar[Callable[[float], None] | None] = ContextVar("listener", default=None)


@contextmanager
def reporting_to(listener: Callable[[float], None]) -> Iterator[None]:
    """Tell the listener what share is done, of each loop that this thread starts."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


class Progress:
    """The work of one loop, in any unit. Any thread may advance it.

    As a context manager it silences the loops within it, whose shares would be taken for its own.
    """

    def __init__(self, total: float) -> None:
        self._listener = _LISTENER.get()
        self._total = total
        self._done = 0.0
        self._lock = threading.Lock()
        self.advance(0)

    def __enter__(self) -> Self:
        self._token = _LISTENER.set(None)
        return self

    def __exit__(self, *_: object) -> None:
        _LISTENER.reset(self._token)

    def advance(self, work: float = 1) -> None:
        """Count more work as done."""
        if self._listener and self._total > 0:
            with self._lock:
                self._done += work
                self._listener(min(self._done / self._total, 1.0))

    def counting(self, function: Callable[[_Item], _Result]) -> Callable[[_Item], _Result]:
        """Return the function, made to count each call as one unit."""

        def counted(item: _Item) -> _Result:
            result = function(item)
            self.advance()
            return result

        return counted
