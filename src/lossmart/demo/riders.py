"""Synthetic motorcyclists, whose claims follow the INAR model and whose courses wear off."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa

from lossmart.catalog.spellings import seed_rows
from lossmart.numerics.streams import random_stream

RIDERS, YEARS = 10_000, np.arange(2008, 2020)

#: The frequency is that of the first level of each rating.
PLANTED_PARAMETERS = {"base_frequency": 0.2, "carry_over": 0.15, "shape": 2.0}
#: Multiples of the frequency.
PLANTED_RATINGS = {
    "rating_age": {"30 to 54": 1.0, "under 30": 1.6, "55 and over": 0.8},
    "rating_motorcycle": {"touring": 1.0, "sport": 1.5, "scooter": 0.7},
}
#: The fall in new claims, by years since the course. After these, there is none.
PLANTED_COURSE_EFFECTS = {"basic": (0.35, 0.3, 0.2, 0.05), "advanced": (0.3, 0.25, 0.15)}

#: The mean claim on a touring motorcycle in the year after the last, and its yearly rise.
PLANTED_SEVERITY, PLANTED_SEVERITY_TREND = 4000, 0.04
#: Multiples of the mean claim, by `rating_motorcycle`.
PLANTED_SEVERITY_RATINGS = {"touring": 1.0, "sport": 1.3, "scooter": 0.6}

_LEVEL_SHARES = (0.6, 0.2, 0.2)
# The tariff in force knows only the rider's age, and too little of that.
_PREMIUMS_BY_AGE = (1600, 2100, 1450)


def policy_years(scale: int) -> Iterator[pa.Table]:
    for batch in range(scale):
        rows = simulate_riders(random_stream(0, "riders", str(batch)), RIDERS)
        numbers = rows.policy_id + batch * RIDERS + 1
        rows["policy_id"] = "synthetic-" + numbers.astype(str).str.zfill(6)
        yield pa.Table.from_pandas(rows, preserve_index=False)


def course_scenarios(_scale: int) -> Iterator[pa.Table]:
    yield pa.Table.from_pylist(seed_rows("connecticut_scenario"))


def simulate_riders(stream: np.random.Generator, riders: int, potency: float = 1) -> pd.DataFrame:
    """Draw the policy years of this many riders. `potency` multiplies the courses' effects."""
    levels = {name: stream.choice(3, riders, p=_LEVEL_SHARES) for name in PLANTED_RATINGS}
    frequencies = PLANTED_PARAMETERS["base_frequency"] * np.prod(
        [np.take(list(PLANTED_RATINGS[name].values()), level) for name, level in levels.items()],
        axis=0,
    )
    shape, carry_over = PLANTED_PARAMETERS["shape"], PLANTED_PARAMETERS["carry_over"]
    frequencies *= stream.gamma(shape, 1 / shape, riders)

    # The young take the basic course more often, so a comparison without matching is wrong.
    uniforms = stream.random(riders)
    basic_share = np.where(levels["rating_age"] == 1, 0.5, 0.15)
    courses = np.select([uniforms < basic_share, uniforms > 0.7], ["basic", "advanced"], "")
    first = stream.integers(YEARS[0] - 4, YEARS[-4], riders).clip(YEARS[0])
    course_years = first + np.where(courses == "advanced", stream.integers(1, 5, riders), 0)
    last = course_years + stream.geometric(0.12, riders) - 1
    is_seen = (
        (first[:, None] <= YEARS)
        & (last[:, None] >= YEARS)
        & (stream.random((riders, len(YEARS))) > 0.02)
    )
    since = YEARS - course_years[:, None]
    exposures = np.where(
        (last[:, None] == YEARS), stream.integers(1, 13, since.shape) / 12, 1
    ).round(4)
    means = frequencies[:, None] * exposures
    for course, effects in PLANTED_COURSE_EFFECTS.items():
        for year, effect in enumerate(effects):
            means[(courses == course)[:, None] & (since == year)] *= 1 - potency * effect

    claims = stream.poisson(means / (1 - carry_over))
    for year in range(1, len(YEARS)):
        consecutive = stream.binomial(claims[:, year - 1], carry_over) + stream.poisson(
            means[:, year]
        )
        claims[:, year] = np.where(is_seen[:, year - 1], consecutive, claims[:, year])
    rider, year_at = np.nonzero(is_seen)
    is_listed = (courses[rider] != "") & (since[is_seen] >= 0)
    inflation = (1 + PLANTED_SEVERITY_TREND) ** (YEARS[year_at] - YEARS[-1] - 1)
    sizes = np.take(list(PLANTED_SEVERITY_RATINGS.values()), levels["rating_motorcycle"][rider])
    losses = stream.gamma(claims[is_seen], PLANTED_SEVERITY * sizes * inflation)
    premiums = np.take(_PREMIUMS_BY_AGE, levels["rating_age"][rider]) * inflation
    return pd.DataFrame(
        {
            "policy_id": rider,
            "year": YEARS[year_at],
            "claim_count": claims[is_seen],
            "exposure": exposures[is_seen],
            "incurred_loss": losses.round().astype(int),
            "earned_premium": (premiums * exposures[is_seen]).round(2),
            "course": pd.Series(courses[rider]).where(is_listed),
            "course_year": pd.Series(course_years[rider], dtype="Int64").where(is_listed),
            **{
                name: np.take(list(PLANTED_RATINGS[name]), level[rider])
                for name, level in levels.items()
            },
        }
    )
