"""Fits that see their data only as answers from its shards, and can share each pass over them.

Such a fit is a generator. It yields a step, and is sent that step's result for each shard.
"""

from collections.abc import Generator, Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

from lossmart.numerics.progress import Progress
from lossmart.numerics.shards import Shards, Step
from lossmart.numerics.threads import map_on_threads

_Result = TypeVar("_Result")

Rounds = Generator[Step, list[Any], _Result]


def finish(fit: Rounds[_Result], shards: Shards[Any]) -> _Result:
    """Take a fit through all its rounds, and return its result."""
    answers: Any = None
    while True:
        try:
            step = fit.send(answers)
        except StopIteration as ended:
            result: _Result = ended.value
            return result
        answers = shards.map(step)


def finish_all(
    fits: Iterable[Rounds[_Result]], shards: Shards[Any], threads: int | None
) -> list[_Result]:
    """Take several fits through their rounds together, and return their results."""
    listed = list(fits)
    with Progress(len(listed)) as progress:

        def counted(fit: Rounds[_Result]) -> Rounds[_Result]:
            result = yield from fit
            progress.advance()
            return result

        return finish(together(map(counted, listed), threads), shards)


def together(fits: Iterable[Rounds[_Result]], threads: int | None) -> Rounds[list[_Result]]:
    """Make one fit of several, which takes only as many rounds as the longest of them."""
    listed = list(fits)
    results: dict[int, _Result] = {}
    answers: dict[int, Any] = dict.fromkeys(range(len(listed)))
    while True:
        steps = {}
        for place, answer in answers.items():
            try:
                steps[place] = listed[place].send(answer)
            except StopIteration as ended:
                results[place] = ended.value
        if not steps:
            return [results[place] for place in range(len(listed))]
        by_shard = yield partial(_each, list(steps.values()), threads)
        answers = {place: [own[k] for own in by_shard] for k, place in enumerate(steps)}


def _each(steps: Sequence[Step], threads: int | None, piece: Any) -> list[Any]:
    return map_on_threads(lambda step: step(piece), steps, threads)
