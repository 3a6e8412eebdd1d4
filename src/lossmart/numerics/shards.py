"""Data in pieces, which are worked on one by one here, or side by side on a cluster."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import compress
from typing import Any, Generic, Protocol, TypeVar

from lossmart.numerics.progress import Progress

_Piece = TypeVar("_Piece", covariant=True)
_Result = TypeVar("_Result")

Step = Callable[[Any], Any]


class Workers(Protocol):
    def results(self, step: Step, items: Sequence[Any]) -> list[Any]:
        """In the order of the items, so that a sum of them is the same wherever they were made."""

    def kept(self, step: Step, items: Sequence[Any]) -> list[Any]:
        """Items that stand for the results, which stay where they were made."""


class ThisProcess:
    """One piece at a time, which bounds the memory. A step may use every core."""

    def results(self, step: Step, items: Sequence[Any]) -> list[Any]:
        with Progress(len(items)) as progress:
            return list(map(progress.counting(step), items))

    kept = results


@dataclass(frozen=True)
class Shards(Generic[_Piece]):
    """Each piece is made from its item when it is needed. Steps must be fit to pickle."""

    items: Sequence[Any]
    workers: Workers = field(default_factory=ThisProcess)
    steps: tuple[Step, ...] = ()

    def then(self, step: Callable[[_Piece], _Result]) -> "Shards[_Result]":
        return Shards(self.items, self.workers, (*self.steps, step))

    def only(self, is_taken: Iterable[object]) -> "Shards[_Piece]":
        return Shards(list(compress(self.items, is_taken)), self.workers, self.steps)

    def map(self, step: Callable[[_Piece], _Result]) -> list[_Result]:
        return self.workers.results(partial(made, (*self.steps, step)), self.items)

    def map_with(
        self, step: Callable[[_Piece, Any], _Result], arguments: Iterable[Any]
    ) -> list[_Result]:
        """Map a step that takes, after each piece, an argument of that piece's own."""
        pairs = list(zip(self.items, arguments, strict=True))
        return self.workers.results(partial(_made_with, self.steps, step), pairs)

    def kept(self) -> "Shards[_Piece]":
        """The same pieces, made once."""
        return Shards(self.workers.kept(partial(made, self.steps), self.items), self.workers)


def totals(parts: Iterable[Sequence[Any]]) -> list[Any]:
    """The sum of the parts' first items, that of their second items, and so on."""
    return [sum(column) for column in zip(*parts, strict=True)]


def _made_with(steps: Sequence[Step], step: Callable[[Any, Any], Any], pair: Sequence[Any]) -> Any:
    return step(made(steps, pair[0]), pair[1])


def made(steps: Sequence[Step], item: Any) -> Any:
    for step in steps:
        item = step(item)
    return item
