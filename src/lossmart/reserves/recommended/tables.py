"""The recommended estimate of every valuation, and insurers' totals, as tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from lossmart.catalog.columns import squashed
from lossmart.numerics.arrays import Columns
from lossmart.reserves.recommended.blend import Distribution
from lossmart.reserves.recommended.curves import MIDDLING_LINE
from lossmart.reserves.recommended.estimates import SCORES, estimate_line
from lossmart.reserves.recommended.priors import Priors
from lossmart.reserves.recommended.totals import total_outcomes, total_std_error
from lossmart.reserves.recommended.yearly import Yearly, to_yearly

_AMOUNTS = pa.list_(pa.float64())
_NUMBERS = (
    *("prior_speed", "misfit", "untested_share", "booked_weight", "disagreement", "mean_to_blend"),
    *("line_correlation", "ultimate", "std_error", "median", "scale", "upper", "lower"),
)
_FITS = pa.schema(
    {
        **dict.fromkeys(
            ("valuation_id", "prior_vintage", "peers", "links", "last_age"), pa.int32()
        ),
        **dict.fromkeys(("basis", "prior_line"), pa.string()),
        **dict.fromkeys(("is_known_line", "is_stale", "is_yearly"), pa.bool_()),
        **dict.fromkeys((*_NUMBERS, "ultimate_without_booked"), pa.float64()),
        **dict.fromkeys(("percentiles", "percentiles_without_booked", "pattern"), _AMOUNTS),
        **dict.fromkeys(("ultimates", "component_weights", "component_ultimates"), _AMOUNTS),
        "origin_dates": pa.list_(pa.date32()),
        "components": pa.list_(pa.string()),
    }
)
_TOTALS = pa.schema(
    {"valuation_id": pa.int32(), "std_error": pa.float64(), "percentiles": _AMOUNTS}
)


class Valuation(NamedTuple):
    """What a valuation's cells do not say."""

    line: str
    date: date
    is_backtest: bool


def recommend(
    cells: Columns, valuations: Mapping[int, Valuation], vintages: Sequence[Priors], tail: str
) -> pa.Table:
    """Return a row for each valuation. `cells` is sorted by valuation, origin and age.

    Each takes the newest priors that saw nothing after its date. A backtest that is older than
    all of them gets no row.
    """
    factor = 1.0 if tail == "none" else float(tail) if tail[0].isdigit() else None
    lines = {squashed(name): name for name in vintages[0].lines}
    groups: dict[tuple[Any, ...], dict[int, Yearly]] = defaultdict(dict)
    for number, own in _by_valuation(cells):
        valuation = valuations[number]
        priors = _priors_at(valuation.date, vintages)
        if valuation.is_backtest and valuation.date < date(priors.vintage, 12, 31):
            continue
        line = lines.get(squashed(valuation.line), MIDDLING_LINE)
        if (yearly := to_yearly(own, priors.lines[line])) is not None:
            shapes = [(name, len(amounts)) for name, amounts in yearly.losses.items()]
            alike = (*shapes, yearly.first_age, yearly.premium is None)
            groups[valuation.line, valuation.date, alike][number] = yearly

    rows = []
    for (name, day, _), group in groups.items():
        given = (_priors_at(day, vintages), lines.get(squashed(name)), factor)
        triangles = list(group.values())
        records = estimate_line(triangles, *given)
        is_judged = not all(valuations[number].is_backtest for number in group)
        if is_judged and {"paid", "booked"} <= triangles[0].losses.keys():
            checks = estimate_line([_without_booked(each) for each in triangles], *given)
            for record, check in zip(records, checks, strict=True):
                record["ultimate_without_booked"] = check["ultimate"]
                record["percentiles_without_booked"] = check["percentiles"]
        rows += [{"valuation_id": number} | row for number, row in zip(group, records, strict=True)]
    return pa.Table.from_pylist(rows, _FITS)


def insurer_totals(fits: pd.DataFrame) -> pa.Table:
    """Return the total ultimate of each insurer and date, under the first of its valuations."""
    parameters = fits[["median", "scale", "upper", "lower"]].to_numpy(dtype=float)
    each = Distribution(*parameters.T)
    numbers, correlations = fits["valuation_id"].to_numpy(), fits["line_correlation"].to_numpy()
    rows = []
    for members in fits.groupby(["insurer_id", "valuation_date"]).indices.values():
        lines, correlation = each.take(np.asarray(members)), correlations[members].mean()
        if len(members) == 1:
            percentiles = lines.quantiles(SCORES)[0]
        else:
            percentiles = np.percentile(total_outcomes(lines, correlation), np.arange(1, 100))
        rows.append(
            {
                "valuation_id": numbers[members].min(),
                "std_error": total_std_error(lines, correlation),
                "percentiles": percentiles,
            }
        )
    return pa.Table.from_pylist(rows, _TOTALS)


def _priors_at(day: date, vintages: Sequence[Priors]) -> Priors:
    earlier = [priors for priors in vintages if date(priors.vintage, 12, 31) <= day]
    return earlier[-1] if earlier else vintages[0]


def _by_valuation(cells: Columns) -> Iterator[tuple[int, Columns]]:
    # DuckDB masks NULL, which only the amounts can be.
    filled = {name: np.ma.filled(column, np.nan) for name, column in cells.items()}
    found = np.unique(filled["valuation_id"], return_index=True, return_counts=True)
    for number, start, count in zip(*found, strict=True):
        yield int(number), {name: column[start : start + count] for name, column in filled.items()}


def _without_booked(triangle: Yearly) -> Yearly:
    losses = {name: cells for name, cells in triangle.losses.items() if name != "booked"}
    return replace(triangle, losses=losses)
