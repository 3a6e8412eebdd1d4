"""Markets whose true ratios are known, for the coverage of the ratio's interval."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lossmart.catalog.analyses.diversification import DEFAULTS
from lossmart.diversification.book_tables import Window
from lossmart.diversification.intervals import ratio_intervals

SPREADS = np.array([0.25, 0.35, 0.5, 0.7])
YEARS = np.arange(2000, 2006)


@dataclass(frozen=True)
class PlantedMarket:
    """Log-normal loss ratios. `lasting` and each `of_` are shares of their logs' variance."""

    insurers: int = 150
    states: int = 8
    #: An insurer's level, which lasts through all years.
    lasting: float = 0.0
    of_insurer: float = 0.07
    of_insurer_and_line: float = 0.16
    #: These three strike all insurers in a year.
    of_year: float = 0.0
    of_state: float = 0.0
    of_line: float = 0.0
    #: The chance that a state's year has a catastrophe, which adds two deviations to all its logs.
    catastrophes: float = 0.0

    def _scores(self, rng, insurers, years, states):
        """Return the shared and the own part of the logs, by insurer, year, state and line."""
        lines = len(SPREADS)
        shared = {
            (1, years, 1, 1): self.of_year,
            (1, years, states, 1): self.of_state,
            (1, years, 1, lines): self.of_line,
        }
        own = [
            ((insurers, 1, 1, 1), self.lasting),
            ((insurers, years, 1, 1), self.of_insurer),
            ((insurers, years, 1, lines), self.of_insurer_and_line),
        ]
        rest = 1 - sum(share for _, share in [*shared.items(), *own])
        own.append(((insurers, years, states, lines), rest))
        common, separate = (
            sum(share**0.5 * rng.normal(size=shape) for shape, share in terms)
            for terms in (shared.items(), own)
        )
        return common + 2 * (rng.random((1, years, states, 1)) < self.catastrophes), separate

    def state_lines(self, seed):
        rng = np.random.default_rng(seed)
        ratios = 0.6 * np.exp(SPREADS * sum(self._scores(rng, self.insurers, 6, self.states)))
        reach = rng.choice([0.15, 0.4, 1], (self.insurers, 1, 1, 1), p=[0.6, 0.3, 0.1])
        is_written = (rng.random((self.insurers, 1, self.states, 1)) < reach) & (
            rng.random((self.insurers, 1, 1, len(SPREADS))) < 0.4 + reach / 2
        )
        premiums = 2e5 + np.exp(rng.normal(14, 1, is_written.shape)) * np.ones_like(ratios)
        at = np.nonzero(np.broadcast_to(is_written, ratios.shape))
        return pd.DataFrame(
            {
                "insurer_id": at[0].astype(str),
                "year": YEARS[at[1]].astype(np.int32),
                "state": at[2].astype(str),
                "line": at[3].astype(str),
                "direct_premiums_written": premiums[at],
                "direct_losses_incurred": (premiums * ratios)[at],
                "premiums_without_losses": 0.0,
            }
        )

    @cached_property
    def moments(self):
        """Return the risks and correlations of two states, over very many insurers and years."""
        rng, draws = np.random.default_rng(0), 400_000
        shared = self._scores(rng, 1, draws, 2)[0].reshape(draws, -1)
        own = self._scores(rng, draws, 1, 2)[1].reshape(draws, -1)
        ratios = pd.DataFrame(np.exp(np.tile(SPREADS, 2) * (shared + own)))
        ratios = ratios.mask(np.abs(own) > 2.33 * own.std(axis=0))
        return ratios.std().to_numpy(), ratios.corr().to_numpy()

    def _true_ratio(self, premiums, parts):
        risks, correlations = self.moments
        lines, states = np.divmod(parts, self.states)
        partners = lines + len(SPREADS) * (states[:, None] != states)
        return _ratio(premiums * risks[lines], correlations[lines[:, None], partners])

    def intervals(self, seed):
        """Return the last year's books of several state-lines, with their true ratios.

        This does the SQL models' part in pandas, which is twenty times as fast for a small market.
        """
        rows = self.state_lines(seed)
        rows["loss_ratio"] = rows.direct_losses_incurred / rows.direct_premiums_written
        rows["part"] = rows.line.astype(int) * self.states + rows.state.astype(int)
        rows["book"] = rows.groupby(["year", "insurer_id"]).ngroup()
        logs = np.log(rows.loss_ratio)
        cells = logs.groupby([rows.part, rows.year])
        is_outlier = (logs - cells.transform("mean")).abs() > 2.33 * cells.transform("std")
        earlier, latest = rows[(rows.year < YEARS[-1]) & ~is_outlier], rows[rows.year == YEARS[-1]]
        window = self._window(earlier)
        risks = earlier.groupby("part").loss_ratio.std()
        latest = latest.assign(exposure=latest.direct_premiums_written * latest.part.map(risks))
        earlier, latest = ({name: f[name].to_numpy() for name in f} for f in (earlier, latest))
        matrix, books = window.shrunk(DEFAULTS.shrinkage_pairs), []
        for found in ratio_intervals(window, earlier, latest, DEFAULTS):
            own = latest["book"] == found.book
            if len(parts := latest["part"][own]) > 1:
                shrunk = _ratio(latest["exposure"][own], matrix[np.ix_(parts, parts)])
                ends = np.array([found.ci_low, found.ci_high], dtype=float)
                books.append(
                    {
                        "insurer_id": latest["insurer_id"][own][0],
                        "ci_low": np.minimum(ends[0], shrunk),
                        "ci_high": np.maximum(ends[1], shrunk),
                        "truth": self._true_ratio(latest["direct_premiums_written"][own], parts),
                    }
                )
        return pd.DataFrame(books)

    def _window(self, earlier):
        parts = np.arange(len(SPREADS) * self.states)
        wide = earlier.pivot(index="book", columns="part", values="loss_ratio").reindex(
            columns=parts
        )
        correlations, is_written = (
            wide.corr(min_periods=10).to_numpy(),
            wide.notna().to_numpy(float),
        )
        a, b = np.nonzero(np.triu(~np.isnan(correlations), 1))
        pairs = (is_written.T @ is_written)[a, b]
        estimated = {"part_a": a, "part_b": b, "correlation": correlations[a, b], "pairs": pairs}
        return Window(1, parts, parts // self.states, estimated)


def _ratio(exposures, correlations):
    return exposures.sum() / (exposures @ correlations @ exposures) ** 0.5
