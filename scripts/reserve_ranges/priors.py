"""Write a vintage of seeds/reserve_priors.csv: `python -m scripts.reserve_ranges.priors 2002`."""

import sys
from pathlib import Path

import pandas as pd

from lossmart.reserves.recommended import blend
from lossmart.reserves.recommended.components import Line
from lossmart.reserves.recommended.priors import MEASURE_SETS, basis_name
from scripts.reserve_ranges import calibration
from scripts.reserve_ranges.data import Market, read_markets

SEED = Path(__file__).parents[2] / "seeds" / "reserve_priors.csv"


def line_parameters(line: Line) -> dict[str, float]:
    """Name a line's loss ratio and links as the seed does."""
    return {"loss_ratio": line.loss_ratio} | {
        f"link.{measure}.{lag}": link
        for measure, links in line.links.items()
        for lag, link in enumerate(links)
    }


def basis_parameters(markets: list[Market], cases: calibration.Cases) -> dict[str, float]:
    """Calibrate one set of columns, and name the results as the seed does."""
    coefficients = calibration.fit_weights(cases)
    terms, widths = calibration.fit_range(cases, coefficients)
    return {
        **{
            f"weight.{method}.{term}": value
            for method, column in zip(cases.components.names, coefficients.T, strict=True)
            for term, value in zip(blend.WEIGHT_TERMS, column, strict=True)
        },
        **{f"range.{term}": value for term, value in zip(blend.RANGE_TERMS, terms, strict=True)},
        **{f"width.{market.line}": width for market, width in zip(markets, widths, strict=True)},
        "line_correlation": calibration.fit_line_correlation(cases, coefficients, terms, widths),
    }


def fit_vintage(vintage: int) -> pd.DataFrame:
    """Fit everything to the cells up to the end of a year."""
    markets = read_markets(vintage)
    lines = [calibration.fit_line(market, vintage) for market in markets]
    scopes = {
        market.line: line_parameters(line) for market, line in zip(markets, lines, strict=True)
    }
    for measures in MEASURE_SETS:
        for has_premium in (True, False):
            cases = calibration.training_cases(
                markets, lines, vintage, measures, has_premium=has_premium
            )
            scopes[basis_name(measures, has_premium=has_premium)] = basis_parameters(markets, cases)
    rows = [
        (vintage, scope, parameter, round(value, 6) + 0.0)
        for scope, values in scopes.items()
        for parameter, value in values.items()
    ]
    return pd.DataFrame(rows, columns=["vintage", "scope", "parameter", "value"])


def main(vintage: int) -> None:
    """Replace one vintage of the seed, and keep the others."""
    vintages = [fit_vintage(vintage)]
    if SEED.exists():
        seed = pd.read_csv(SEED, encoding="utf-8")
        vintages.append(seed[seed["vintage"] != vintage])
    seed = pd.concat(vintages).sort_values("vintage", kind="stable")
    seed.to_csv(SEED, index=False, float_format="%.6f", encoding="utf-8", lineterminator="\n")


if __name__ == "__main__":
    main(int(sys.argv[1]))
