"""Score valuations 2003 to 2007 with the priors of 2002: `python -m scripts.reserve_ranges.score`.

It prints the tables of docs/reserve-ranges.md, and draws that page's plot.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from lossmart.reserves.recommended.priors import Priors, read_priors
from scripts.reserve_ranges.data import LAGS, LAST_ORIGIN, Market, read_markets
from scripts.reserve_ranges.priors import SEED
from scripts.reserve_ranges.protocol import BASELINES, HEADLINE, score_market, score_totals

PLOT = Path(__file__).parents[2] / "docs" / "reserve-percentiles.svg"
VINTAGE = 2002
YEARS = range(VINTAGE + 1, LAST_ORIGIN + 1)
CASE = ["insurer", "line", "year"]


def score(markets: list[Market], years: range, priors: Priors) -> pd.DataFrame:
    """Return one row for each method and case that it answers."""
    scores = pd.concat(
        [
            part
            for market in markets
            for year in years
            for part in score_market(market, year, priors)
        ],
        ignore_index=True,
    )
    cuts = scores.loc[scores["method"] == HEADLINE, "premium"].quantile([1 / 3, 2 / 3])
    scores["size"] = np.array(["1 small", "2 middle", "3 large"])[
        np.digitize(scores["premium"], cuts)
    ]
    return scores.dropna(subset="loss")


def summary(scores: pd.DataFrame) -> "pd.Series[float]":
    """Sum up one method's cases. Percentiles are known to a hundredth, and so is their distance."""
    below = (scores["percentile"].to_numpy()[:, None] < np.arange(1, 100) / 100).mean(axis=0)
    return pd.Series(
        {
            "cases": len(scores),
            "in_50": scores["in_50"].mean(),
            "in_90": scores["in_90"].mean(),
            "below_median": below[49],
            "ks": np.abs(below - np.arange(1, 100) / 100).max(),
            "mean_loss": scores["loss"].mean(),
            "median_loss": scores["loss"].median(),
            "mean_abs_error": scores["error"].abs().mean(),
            "median_abs_error": scores["error"].abs().median(),
        }
    )


def gains(scores: pd.DataFrame, method: str) -> pd.DataFrame:
    """Compare a method's quantile loss with each baseline's, on the cases that it answers."""
    losses = scores.pivot_table(index=CASE, columns="method", values="loss")
    pairs = {name: losses[[method, name]].dropna() for name in BASELINES}
    shared = losses[[method, *BASELINES]].dropna()
    pairs |= {f"{name}, where all answer": shared[[method, name]] for name in BASELINES}
    rows = {}
    for name, pair in pairs.items():
        (mean, their_mean), (median, their_median) = pair.mean(), pair.median()
        rows[name] = {
            "cases": len(pair),
            "mean": mean,
            "their_mean": their_mean,
            "mean_gain": 1 - mean / their_mean,
            "median": median,
            "their_median": their_median,
            "median_gain": 1 - median / their_median,
        }
    return pd.DataFrame(rows).T


def tables(scores: pd.DataFrame, priors: Priors) -> dict[str, pd.DataFrame]:
    """Return every table of results, by title."""
    headline = scores[scores["method"] == HEADLINE]
    compared = scores[scores["method"].isin([HEADLINE, *BASELINES, "booked_reserve"])]
    results = {"All methods": scores.groupby("method").apply(summary)}
    for group in ("year", "line", "size"):
        results[f"By {group}"] = compared.groupby([group, "method"]).apply(summary)
    for method in (HEADLINE, "paid+booked+premium", "paid+case+premium", "paid alone"):
        results[f"Gain of {method}"] = gains(scores, method)
    correlations = (priors.calibrations[HEADLINE].line_correlation, 0.0)
    results["Insurers' totals, by the correlation of lines"] = pd.DataFrame(
        {value: summary(score_totals(headline, value)) for value in correlations}
    ).T
    return results


def plot(scores: pd.DataFrame) -> str:
    """Draw each method's outcome percentiles in 20 bins. A right forecast fills them evenly."""
    titles = ("Recommended", "Mack, paid", "Mack, incurred", "Bootstrap, paid")
    floor, full_height = 150, 300
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 190" font-family="sans-serif" '
        'font-size="12" text-anchor="middle" fill="#222">',
        '<rect width="760" height="190" fill="#fff"/>',
    ]
    for panel, (method, title) in enumerate(zip((HEADLINE, *BASELINES), titles, strict=True)):
        percentiles = scores.loc[scores["method"] == method, "percentile"]
        shares = np.histogram(percentiles, bins=20, range=(0, 1))[0] / len(percentiles)
        left, colour = 15 + 190 * panel, "#1f5fa8" if method == HEADLINE else "#8a929b"
        for position, height in enumerate(shares * full_height):
            parts.append(
                f'<rect x="{left + 8 * position}" y="{floor - height:.1f}" width="7" '
                f'height="{height:.1f}" fill="{colour}"/>'
            )
        even = floor - full_height / 20
        parts.append(f'<path d="M{left} {even}h160" stroke="#222" stroke-dasharray="3 3"/>')
        parts.append(f'<text x="{left + 80}" y="18" font-weight="bold">{title}</text>')
        parts.append(
            f'<text x="{left + 80}" y="34">{shares[0]:.0%} below, {shares[-1]:.0%} above</text>'
        )
        parts += [f'<text x="{left + 1.6 * at}" y="165">{at}</text>' for at in (0, 50, 100)]
    parts.append('<text x="380" y="184">The outcome\'s percentile in the forecast</text></svg>\n')
    return "\n".join(parts)


def main() -> None:
    """Print the results and write the plot."""
    vintages = read_priors(pd.read_csv(SEED, encoding="utf-8"))
    priors = next(priors for priors in vintages if priors.vintage == VINTAGE)
    scores = score(read_markets(LAST_ORIGIN + LAGS - 1), YEARS, priors)
    for title, table in tables(scores, priors).items():
        print(f"\n{title}\n{table.round(4).to_string()}")
    PLOT.write_text(plot(scores), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
