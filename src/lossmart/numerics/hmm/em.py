"""Iterate an EM update, plainly or with SQUAREM (Varadhan and Roland, 2008)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lossmart.errors import NotEstimableError
from lossmart.numerics.arrays import Floats
from lossmart.numerics.threads import map_on_threads

#: An update takes a vector of parameters, none negative, and returns its objective and the next
#: vector. It must accept probabilities that do not quite sum to one.
Update = Callable[[Floats], tuple[float, Floats]]

_STEP_GROWTH = 4.0
_TRIAL_ITERATIONS = 24
_FINALISTS = 2


@dataclass(frozen=True, eq=False)
class EmResult:
    parameters: Floats
    #: The objective at the start and after each iteration. The last belongs to `parameters`.
    objectives: list[float]
    is_converged: bool


@dataclass(frozen=True)
class EmOptimizer:
    """Runs EM until the objective gains less than `min_gain`, or for `max_iterations`.

    An iteration is one pass over the data. A `min_gain` of zero runs every iteration.
    """

    max_iterations: int
    min_gain: float
    accelerate: bool

    def run(self, update: Update, start: Floats) -> EmResult:
        """Iterate from one start. The objective never falls."""
        current = start
        objective, following = update(current)
        objectives, max_step = [objective], 1.0
        while len(objectives) <= self.max_iterations and np.isfinite(objective):
            previous, previous_objective = current, objective
            current = following
            objective, following = update(current)
            objectives.append(objective)
            if self.accelerate and len(objectives) < self.max_iterations:
                proposal, step = _extrapolate(previous, current, following, max_step)
                proposal_objective, after_proposal = update(proposal)
                if proposal_objective >= objective:
                    objective, following = proposal_objective, after_proposal
                    if step == max_step:
                        max_step *= _STEP_GROWTH
                else:
                    max_step = max(1.0, step / _STEP_GROWTH)
                objectives.append(objective)
                # A plain step stabilises the extrapolation before the next one is made.
                current = following
                objective, following = update(current)
                objectives.append(objective)
            if self.min_gain and objective - previous_objective < self.min_gain:
                return EmResult(current, objectives, True)
        return EmResult(current, objectives, False)

    def run_checked(self, update: Update, start: Floats) -> EmResult:
        """Iterate from a caller's own start, and refuse one under which the data is impossible."""
        result = self.run(update, start)
        if not np.isfinite(result.objectives[0]):
            raise NotEstimableError("The start rules out a sequence, and EM cannot leave a zero.")
        return result

    def multistart(self, update: Update, starts: list[Floats], threads: int | None) -> EmResult:
        """Run a few iterations from every start, finish the leaders, and return the best."""

        def finish(trial: EmResult) -> EmResult:
            if trial.is_converged:
                return trial
            done = trial.objectives[:-1]
            remaining = replace(self, max_iterations=self.max_iterations - len(done))
            rest = remaining.run(update, trial.parameters)
            return replace(rest, objectives=done + rest.objectives)

        brief = replace(self, max_iterations=min(self.max_iterations, _TRIAL_ITERATIONS))
        trials = map_on_threads(lambda start: brief.run(update, start), starts, threads)
        trials.sort(key=lambda trial: -trial.objectives[-1])
        finished = map_on_threads(finish, trials[:_FINALISTS], threads)
        return max(finished, key=lambda result: result.objectives[-1])


def _extrapolate(
    first: Floats, second: Floats, third: Floats, max_step: float
) -> tuple[Floats, float]:
    """Return SQUAREM's proposal from three iterates, and its step. A step of one gives `third`."""
    # Working on square roots keeps every parameter from turning negative.
    first, second, third = np.sqrt(first), np.sqrt(second), np.sqrt(third)
    change, curvature = second - first, third - 2 * second + first
    step = np.sqrt(np.sum(change**2) / max(np.sum(curvature**2), 1e-300))
    step = float(np.clip(step, 1, max_step))
    return (first + 2 * step * change + step**2 * curvature) ** 2, step
