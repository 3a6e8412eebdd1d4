"""Triangles as rows of `core.triangles`, and the reserve models run on them."""

import numpy as np
import pandas as pd

from tests.support.models import models_of

AMOUNTS = (
    "paid_loss incurred_loss case_reserve reported_claims closed_claims earned_premium exposure"
)
SMALL = [[1000, 1800, 2100, 2200], [1100, 2000, 2350], [1250, 2150], [1300]]


def cells(name, rows, origin_months=12):
    """Each row is a dictionary with `origin_date`, `age_months` and some amounts."""
    frame = pd.DataFrame(rows).astype({"origin_date": "M8[s]"})
    ends = frame.origin_date.to_numpy().astype("M8[M]") + frame.age_months.to_numpy()
    amounts = frame.reindex(columns=AMOUNTS.split()).astype(float)
    return frame.assign(
        insurer_id=name,
        insurer_name=name,
        line="Auto",
        origin_months=origin_months,
        valuation_date=(ends.astype("M8[D]") - 1).astype("M8[s]"),
        **amounts,
    )


def square(name, amounts, measure="paid_loss", months=12, first_age=None, **constants):
    """One list an origin from 2020 on, and one amount an age. None is a cell that is absent."""
    rows = [
        {
            "origin_date": np.datetime64("2020-01") + months * origin,
            "age_months": (first_age or months) + months * lag,
            measure: amount,
            **constants,
        }
        for origin, row in enumerate(amounts)
        for lag, amount in enumerate(row)
        if amount is not None
    ]
    return cells(name, rows, months)


def from_peer(name, triangle, **columns):
    """A `chainladder` triangle's cells. `columns` names its column for each of ours."""
    rows = [
        {"origin_date": origin, "age_months": int(age)}
        | {ours: triangle[theirs].values[0, 0, i, j] for ours, theirs in columns.items()}
        for i, origin in enumerate(triangle.origin.to_timestamp())
        for j, age in enumerate(triangle.development)
        if triangle.nan_triangle[i, j] == 1
    ]
    return cells(name, rows, {"Y": 12, "Q": 3}[triangle.origin_grain])


def reserve_models(*triangles, selections=None, **settings):
    """Without a tail or a backtest, unless the settings ask for them."""
    chosen = None if selections is None else pd.DataFrame(selections).assign(source_file="s.csv")
    settings = {"tail": "none", "backtest_valuations": 0} | settings
    models = models_of(settings, selections=chosen, schedule_p=None)
    models.session.register("cells", pd.concat(triangles))
    dates = "origin_date::date as origin_date, valuation_date::date as valuation_date"
    models.given(
        earned_shares=models.session.sql(
            "select insurer_id, line, origin_date::date as origin_date, 1.0 as earned_share "
            "from cells limit 0"
        ).to_arrow_table(),
        triangles=models.session.sql(f"select * replace ({dates}) from cells").to_arrow_table(),
    )
    return models


def rows(models, table, name, method="paid_chain_ladder"):
    return models.ref(table).filter(f"insurer_id = '{name}' and method = '{method}'").df()


def total(models, name, method="paid_chain_ladder"):
    (found,) = rows(models, "reserve_estimates", name, method).itertuples()
    return found
