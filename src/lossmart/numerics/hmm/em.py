"""Iterate an EM update, plainly or with SQUAREM (Varadhan and Roland, 2008)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lossmart.numerics.arrays import Floats
from lossmart.numerics.threads import map_on_threads

#: From a vector of parameters, none negative, to its objective and the next vector. It must take
#: probabilities that do not quite sum to one.
Update = Callable[[Floats], tuple[float, Floats]]

_STEP_GROWTH = 4.0
_TRIAL_ITERATIONS = 24
_FINALISTS = 2


@dataclass(frozen=True, eq=False)
class Ascent:
    parameters: Floats
    #: At the start and after each iteration. The last belongs to `parameters`.
    objectives: list[float]
    is_converged: bool


def ascend(
    update: Update, start: Floats, max_iterations: int, min_gain: float, accelerate: bool
) -> Ascent:
    """An iteration is one pass over the data. The objective never falls."""
    current = start
    objective, following = update(current)
    objectives, max_step = [objective], 1.0
    while len(objectives) <= max_iterations and np.isfinite(objective):
        earlier, at_earlier = current, objective
        current = following
        objective, following = update(current)
        objectives.append(objective)
        if accelerate and len(objectives) < max_iterations:
            leap, step = _extrapolate(earlier, current, following, max_step)
            at_leap, after_leap = update(leap)
            if at_leap >= objective:
                current, objective, following = leap, at_leap, after_leap
                max_step *= _STEP_GROWTH if step == max_step else 1
            else:
                max_step = max(1.0, step / _STEP_GROWTH)
            objectives.append(objective)
            # A plain step settles what the leap disturbed, before the next one is aimed.
            current = following
            objective, following = update(current)
            objectives.append(objective)
        if min_gain and objective - at_earlier < min_gain:
            return Ascent(current, objectives, True)
    return Ascent(current, objectives, False)


def race(
    climb: Callable[[Floats, int], Ascent],
    starts: list[Floats],
    max_iterations: int,
    threads: int | None,
) -> Ascent:
    """A few iterations from every start. The leaders go on, and the best of them wins."""

    def begin(start: Floats) -> Ascent:
        return climb(start, min(max_iterations, _TRIAL_ITERATIONS))

    def finish(trial: Ascent) -> Ascent:
        if trial.is_converged:
            return trial
        done = trial.objectives[:-1]
        rest = climb(trial.parameters, max_iterations - len(done))
        return replace(rest, objectives=done + rest.objectives)

    trials = sorted(map_on_threads(begin, starts, threads), key=_shortfall)
    return min(map_on_threads(finish, trials[:_FINALISTS], threads), key=_shortfall)


def _shortfall(ascent: Ascent) -> float:
    return -ascent.objectives[-1]


def _extrapolate(
    first: Floats, second: Floats, third: Floats, max_step: float
) -> tuple[Floats, float]:
    """A step of one gives `third`. It works on square roots, so that nothing turns negative."""
    first, second, third = np.sqrt(first), np.sqrt(second), np.sqrt(third)
    change, bend = second - first, third - 2 * second + first
    step = float(np.clip(np.sqrt(np.sum(change**2) / max(np.sum(bend**2), 1e-300)), 1, max_step))
    return (first + 2 * step * change + step**2 * bend) ** 2, step
