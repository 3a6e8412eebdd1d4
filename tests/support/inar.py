"""The INAR model by integrating over the risk factor. It shares no code with the package."""

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from tests.support.models import models_of


def discount_models(policy_years, course_scenarios=None, **settings):
    if policy_years is not None and "exposure" not in policy_years:
        policy_years = policy_years.assign(exposure=1.0)
    return models_of(settings, policy_years=policy_years, course_scenarios=course_scenarios)


def panel_of(*histories, **columns):
    """One policy for each list of yearly claims."""
    rows = [
        (policy, 2000 + t, n)
        for policy, claims in enumerate(histories)
        for t, n in enumerate(claims)
    ]
    return pd.DataFrame(rows, columns=["policy_id", "year", "claim_count"]).assign(**columns)


def integrated(years, claims, frequencies, carry_over, shape, mean=1.0):
    """A history's log likelihood, and its risk factor's mean and variance, by trapezoids."""
    logs = np.arange(-70 / min(shape + claims[0], 1), 12, 0.1 / np.sqrt(shape + sum(claims) + 1))
    risks, rate = np.exp(logs), shape / mean
    density = shape * (logs + np.log(rate)) - rate * risks - special.gammaln(shape)
    for t, (count, frequency) in enumerate(zip(claims, frequencies, strict=True)):
        if t and years[t] == years[t - 1] + 1:
            carried = np.arange(min(count, claims[t - 1]) + 1)[:, None]
            ways = stats.binom.logpmf(carried, claims[t - 1], carry_over)
            density += special.logsumexp(
                ways + stats.poisson.logpmf(count - carried, risks * frequency), axis=0
            )
        else:
            density += stats.poisson.logpmf(count, risks * frequency / (1 - carry_over))
    weights = special.softmax(density)
    center = weights @ risks
    return (
        special.logsumexp(density) + np.log(logs[1] - logs[0]),
        center,
        weights @ (risks - center) ** 2,
    )


class Quadrature:
    """A panel's likelihood, vectorised over policies and Gauss-Laguerre nodes.

    A year that can take over no claim is a power of the risk factor times an exponential, so such
    years are summed by policy before they meet the nodes.
    """

    def __init__(self, panel, nodes=32):
        panel = panel.sort_values(["policy_id", "year"])
        self.nodes, self.order = nodes, panel.index
        self.policy = pd.factorize(panel.policy_id)[0]
        self.claims, self.exposure = panel.claim_count.to_numpy(int), panel.exposure.to_numpy()
        self.is_sequel = (panel.groupby("policy_id").year.diff() == 1).to_numpy()
        self.earlier = np.roll(self.claims, 1) * self.is_sequel
        most = np.minimum(self.claims, self.earlier)
        self.rows = np.repeat(np.flatnonzero(most), most[most > 0])
        self.carried = np.arange(len(self.rows)) - np.searchsorted(self.rows, self.rows) + 1
        self.ways = special.comb(self.earlier[self.rows], self.carried) * special.perm(
            self.claims[self.rows], self.carried
        )
        self.starts = np.flatnonzero(self.carried == 1)
        self.totals = np.bincount(self.policy, self.claims)
        self.constant = -special.gammaln(self.claims + 1).sum()

    def log_likelihood(self, frequency, carry_over, shape):
        """`frequency` is a number, or one for each row in `order`."""
        means = frequency * self.exposure / np.where(self.is_sequel, 1, 1 - carry_over)
        roots, weights = special.roots_genlaguerre(self.nodes, shape - 1)
        risks = roots / shape
        logs = np.outer(self.totals, np.log(risks)) - np.outer(
            np.bincount(self.policy, means), risks
        )
        odds = carry_over / (1 - carry_over) / np.outer(means[self.rows], risks)
        terms = self.ways[:, None] * odds ** self.carried[:, None]
        np.add.at(
            logs, self.policy[self.rows[self.starts]], np.log1p(np.add.reduceat(terms, self.starts))
        )
        tops = logs.max(axis=1)
        mixed = tops + np.log(np.exp(logs - tops[:, None]) @ weights) - special.gammaln(shape)
        fixed = self.claims @ np.log(means) + self.earlier.sum() * np.log1p(-carry_over)
        return mixed.sum() + fixed + self.constant

    def fit(self):
        """The base frequency, carry-over and shape, and their errors."""

        def scaled(logs):
            return np.array([np.exp(logs[0]), special.expit(logs[1]), np.exp(logs[2])])

        start = [np.log(self.claims.sum() / self.exposure.sum()), special.logit(0.03), 0]
        found = optimize.minimize(
            lambda logs: -self.log_likelihood(*scaled(logs)), start, method="L-BFGS-B", tol=1e-11
        )
        estimates = scaled(found.x)
        return estimates, std_errors(lambda values: self.log_likelihood(*values), estimates)


def std_errors(log_likelihood, at, step=1e-3):
    """By central differences."""
    steps, center = np.diag(step * np.maximum(np.abs(at), 0.01)), log_likelihood(at)

    def bend(direction):
        return log_likelihood(at + direction) + log_likelihood(at - direction) - 2 * center

    bends = np.diag([bend(one) for one in steps])
    for i, j in zip(*np.triu_indices(len(at), 1), strict=True):
        bends[i, j] = bends[j, i] = (bend(steps[i] + steps[j]) - bends[i, i] - bends[j, j]) / 2
    return np.sqrt(np.diag(np.linalg.inv(-bends))) * np.diag(steps)
