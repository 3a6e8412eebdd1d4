"""Find the mix of business with the least risk, within limits."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lossmart.diversification.ratio import aligned, checked_book
from lossmart.errors import LossmartError, NotEstimableError
from lossmart.numerics.arrays import Floats, Integers

_SLACK = 1e-9
_POLISHING_ROUNDS = 50


@dataclass(frozen=True, eq=False)
class Mix:
    """The mix of business with the least risk, beside the present one.

    Attributes
    ----------
    shares : Series
        Each state-line's share of premium in the best mix, with the labels of the premiums.
    risk_before, risk_after : float
        The standard deviation of the book's loss ratio, now and in the best mix.
    margin_before, margin_after : float or None
        The expected margin as a share of premium, or None if no margins were given.

    Examples
    --------
    >>> from lossmart.diversification import optimize_mix
    >>> mix = optimize_mix([3e6, 1e6], [0.2, 0.2], [[1, 0], [0, 1]])
    >>> round(mix.risk_before, 3), round(mix.risk_after, 3)
    (0.158, 0.141)
    """

    shares: pd.Series
    risk_before: float
    risk_after: float
    margin_before: float | None
    margin_after: float | None


def optimize_mix(
    premiums: ArrayLike,
    risks: ArrayLike,
    correlations: ArrayLike,
    *,
    min_shares: ArrayLike = 0.0,
    max_shares: ArrayLike = 1.0,
    margins: ArrayLike | None = None,
    min_margin: float | None = None,
) -> Mix:
    """Find the shares of premium that give a book the least risk, within limits.

    The arguments give the state-lines in one order. If `premiums` is a Series, then other Series
    and a frame of correlations are matched to it by their labels.

    Parameters
    ----------
    premiums : array of shape (n,)
        The present premium in each state-line. Give 0 for one that may be entered.
    risks : array of shape (n,)
        The standard deviation of each state-line's loss ratio.
    correlations : array of shape (n, n)
        A valid correlation matrix, such as `Correlations.shrunk`.
    min_shares, max_shares : float or array of shape (n,)
        The least and the greatest share of premium that each state-line may have.
    margins : array of shape (n,), optional
        Each state-line's expected margin, as a share of its premium.
    min_margin : float, optional
        The floor on the book's expected margin. With none, it is the present margin.

    Returns
    -------
    Mix
        The best shares, with the risk and the margin before and after.

    Raises
    ------
    LossmartError
        If the shapes or labels disagree, a number is out of range, the correlations are no valid
        matrix, or `min_margin` is given without `margins`.
    NotEstimableError
        If no mix meets the limits.

    Examples
    --------
    >>> from lossmart.diversification import optimize_mix
    >>> mix = optimize_mix([3e6, 1e6], [0.2, 0.2], [[1, 0], [0, 1]], max_shares=[1, 0.4])
    >>> mix.shares.round(3).tolist()
    [0.6, 0.4]
    """
    labels = premiums.index if isinstance(premiums, pd.Series) else None
    shares, deviations, matrix = checked_book(premiums, risks, correlations)
    if np.linalg.eigvalsh(matrix)[0] < -1e-8:
        raise LossmartError(
            "The correlations are no valid matrix, and the search would exploit that. "
            "Use `Correlations.shrunk`."
        )
    if min_margin is not None and (margins is None or not np.isfinite(min_margin)):
        raise LossmartError("min_margin must be a finite number, and needs margins.")
    low = _one_for_each(min_shares, "min_shares", labels, len(shares))
    high = _one_for_each(max_shares, "max_shares", labels, len(shares))
    if low.min() < 0 or high.max() > 1:
        raise LossmartError("min_shares and max_shares must lie from 0 to 1.")
    gains = _one_for_each(0.0 if margins is None else margins, "margins", labels, len(shares))
    covariances = matrix * np.outer(deviations, deviations)
    floor = float(shares @ gains) if min_margin is None else min_margin
    best = least_risk_shares(covariances, low, high, gains, floor)
    return Mix(
        pd.Series(best, index=labels, name="share"),
        risk_of(shares, covariances),
        risk_of(best, covariances),
        None if margins is None else float(shares @ gains),
        None if margins is None else float(best @ gains),
    )


def _one_for_each(given: ArrayLike, name: str, labels: pd.Index | None, size: int) -> Floats:
    values = np.array(given if labels is None else aligned(given, labels, name), dtype=float)
    if values.shape not in ((), (size,)) or not np.isfinite(values).all():
        raise LossmartError(
            f"{name} must be one finite number, or one for each of {size} premiums."
        )
    return np.full(size, values)


def risk_of(shares: Floats, covariances: Floats) -> float:
    """Return the standard deviation of a mix's loss ratio."""
    return float(np.sqrt(max(float(shares @ covariances @ shares), 0)))


def least_risk_shares(
    covariances: Floats, low: Floats, high: Floats, margins: Floats, min_margin: float
) -> Floats:
    """Solve the quadratic program. Raise `NotEstimableError`, with the cause, if it has no mix."""
    import piqp  # Only here: no other command needs it.

    if (low > high + _SLACK).any():
        raise NotEstimableError("A state-line's least share is above its greatest.")
    if low.sum() > 1 + _SLACK or high.sum() < 1 - _SLACK:
        raise NotEstimableError(
            f"The limits allow shares that add up to between {low.sum():.1%} and {high.sum():.1%}, "
            "and never to 100%."
        )
    room, free = np.maximum(high - low, 0), max(1 - low.sum(), 0)
    order = np.argsort(-margins, kind="stable")
    richest = low.copy()
    richest[order] += np.diff(np.minimum(room[order].cumsum(), free), prepend=0)
    if richest @ margins < min_margin - _SLACK:
        raise NotEstimableError(
            f"The limits allow an expected margin of at most {richest @ margins:.1%}, and the "
            f"floor is {min_margin:.1%}."
        )
    moves = np.flatnonzero(room > _SLACK)
    if len(moves) < 2 or min(free, room.sum() - free) <= _SLACK:
        return richest

    # The unknowns are the parts of each state-line's room that it uses, so all have one scale.
    steps = room[moves]
    scale = max(richest @ covariances @ richest, 1e-6 * covariances.max(), 1e-300)
    solver = piqp.DenseSolver()
    solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = 1e-10
    solver.settings.eps_rel = solver.settings.eps_duality_gap_rel = 1e-10
    solver.setup(
        P=np.asfortranarray(covariances[np.ix_(moves, moves)] * np.outer(steps, steps / scale)),
        c=steps * (covariances @ low)[moves] / scale,
        A=np.asfortranarray(steps[None]),
        b=np.array([free]),
        G=np.asfortranarray((steps * margins[moves])[None]),
        h_l=np.array([min(min_margin, float(richest @ margins)) - low @ margins - 1e-12]),
        h_u=np.array([np.inf]),
        x_l=np.zeros(len(moves)),
        x_u=np.ones(len(moves)),
    )
    if solver.solve() != piqp.PIQP_SOLVED:
        raise NotEstimableError("The solver did not converge on a best mix.")
    found, best, sides = solver.result, low.copy(), np.full(len(low), -1)
    best[moves] += steps * np.clip(found.x, 0, 1)
    # A limit binds where its multiplier is larger than the slack that it leaves.
    sides[moves] = np.select([found.z_bu > 1 - found.x, found.z_bl > found.x], [1, -1], 0)
    is_floored = bool(found.z_l[0] > best @ margins - min_margin)
    exact = _polished(covariances / scale, low, high, margins, min_margin, sides, is_floored)
    if exact is None or risk_of(exact, covariances) > risk_of(best, covariances) * (1 + 1e-7):
        return best
    return exact


def _polished(
    covariances: Floats,
    low: Floats,
    high: Floats,
    margins: Floats,
    min_margin: float,
    sides: Integers,
    is_floored: bool,
) -> Floats | None:
    """Solve exactly on the limits that bind. `sides` has -1 for `low`, 1 for `high`, or else 0.

    The solver stops just inside its limits, at a point whose last digits vary from run to run.
    A limit that binds only weakly shows when it is broken, and joins the next round. One that
    only seemed to bind shows by its multiplier's sign, and is let go.
    """
    feasible, sides = None, sides.copy()
    for _ in range(_POLISHING_ROUNDS):
        is_free, count = sides == 0, 1 + is_floored
        shares = np.select([sides < 0, sides > 0], [low, high], 0.0)
        # Margins that lie close together would all but repeat the row of ones.
        gaps = margins - min_margin if is_floored else margins
        gaps = gaps / (np.abs(gaps[is_free]).max(initial=0) or 1)
        sums, targets = np.stack([np.ones(len(low)), gaps])[:count], [1, 0][:count]
        system = np.block(
            [
                [covariances[np.ix_(is_free, is_free)], sums[:, is_free].T],
                [sums[:, is_free], np.zeros((count, count))],
            ]
        )
        wanted = np.concatenate([-(covariances @ shares)[is_free], targets - sums @ shares])
        solved = np.linalg.lstsq(system, wanted)[0]
        shares[is_free], multipliers = solved[:-count], solved[-count:]
        excess = np.maximum(low - shares, shares - high)
        if excess[worst := excess.argmax()] > 1e-13:
            # One at a time, since fixing them all could leave nothing free to make up the sum.
            sides[worst] = 1 if shares[worst] > high[worst] else -1
            continue
        if not is_floored and shares @ margins < min_margin - 1e-12:
            is_floored = True
            continue
        if abs(shares.sum() - 1) >= 1e-12:
            break
        feasible = shares.clip(low, high)
        gains = sides * (covariances @ shares + multipliers @ sums) * (high - low > _SLACK)
        if is_floored and multipliers[1] > 1e-12:
            is_floored = False
        elif gains.max() > 1e-12:
            sides[gains.argmax()] = 0
        else:
            break
    return feasible
