"""The fitted models, taken from the public tables in the form in which the dbt models read them."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from lossmart.catalog.settings import DEFAULTS, Settings
from lossmart.errors import LossmartError

# Every other setting shaped the model, and so must shape the trips that it prices.
_FREE_SETTINGS = ("max_rejected_share", "memory_limit", "readings_per_shard", "threads")

# A database from before the pure premiums lacks these tables, and prices no loss.
_LOSS_TABLES = {
    "loss_hmm_class_rates": "risk_class, initial_probability, loss_per_hour",
    "loss_hmm_transitions": "from_class, to_class, probability",
    "loss_hmm_behaviors": "risk_class, previous_symbol, symbol, probability",
    "loss_hmm_losses": "risk_class, symbol, loss_probability, shape, scale",
    "device_premiums": "expected_loss, balanced_expected_loss",
}

_STAND_INS = {
    "turn_threshold": "select max(big_turn_degrees) as degrees from lossmart.telematics.symbols",
    "unseen_symbols": "select symbol from lossmart.telematics.symbols where seconds = 0",
    "selected_hmm": """
        with moves as (
            select from_state as state, list(probability order by to_state) as transitions
            from lossmart.telematics.hmm_transitions group by from_state
        ),
        shown as (
            select state, list(probability order by symbol) as emissions
            from lossmart.telematics.hmm_emissions group by state
        )
        select
            count(*) as states,
            list(initial_probability order by state) as initial,
            list(transitions order by state) as transitions,
            list(emissions order by state) as emissions
        from lossmart.telematics.hmm_states join moves using (state) join shown using (state)
    """,
    "state_order": "select state - 1 as fitted_state, state from lossmart.telematics.hmm_states",
    "selected_centers": """
        with centers as (
            select
                clustering,
                class,
                -- The behaviours' own order is not that of their names.
                list(
                    share order by
                    try_cast(split_part(feature, '_', 2) as integer) nulls last, feature desc
                ) as center
            from lossmart.telematics.class_centers group by clustering, class
        )
        select clustering, list(center order by class) as centers from centers group by clustering
    """,
    # A price goes by behaviour alone.
    "accident_source": "select false as is_simulated",
    "crash_windows": """
        select 0::bigint as trip_number, 0 as leg, 0 as accidents, 0 as last_kept,
            0 as last_left_out
        limit 0
    """,
    "leg_states": "select 0::bigint as trip_number, 0 as leg, 0 as accidents limit 0",
    "loss_models": """
        select
            0 as fold,
            (
                select list(initial_probability order by risk_class)
                from work.main.loss_hmm_class_rates
            ) as initial,
            (
                select list(probability order by from_class, to_class)
                from work.main.loss_hmm_transitions
            ) as transitions,
            behaviors.*,
            losses.*
        from (
            select
                list(probability order by risk_class, symbol) filter (previous_symbol < 0)
                    as first_behaviors,
                list(probability order by risk_class, previous_symbol, symbol)
                    filter (previous_symbol >= 0) as behaviors
            from work.main.loss_hmm_behaviors
        ) as behaviors,
        (
            select
                list(loss_probability order by risk_class, symbol) as loss_probabilities,
                list(shape order by risk_class, symbol) as shapes,
                list(scale order by risk_class, symbol) as scales
            from work.main.loss_hmm_losses
        ) as losses
        where initial is not null
    """,
}


def stand_ins(session: DuckDBPyConnection) -> dict[str, str]:
    """A query for each model that a build fits, in an order in which they can be made."""
    listed = session.sql("select table_name from duckdb_tables() where schema_name = 'telematics'")
    present = {name for (name,) in listed.fetchall()}
    of_losses = {
        name: f"select {columns} from lossmart.telematics.{name}"
        if name in present
        else f"select {columns.replace(',', ': 0.0,')}: 0.0 limit 0"
        for name, columns in _LOSS_TABLES.items()
    }
    return of_losses | _STAND_INS


def stored_settings(
    session: DuckDBPyConnection,
    database: Path,
    from_file: Mapping[str, Any],
    given: Mapping[str, Any],
) -> tuple[Settings, list[str]]:
    """The build's settings under the free ones, and a notice of each that cannot apply."""
    built = session.sql(
        "select settings from audit.build where 'telematics' in string_split(analyses, ', ')"
    ).fetchall()
    if not built or not session.sql("from telematics.hmm_states").fetchall():
        raise LossmartError(
            f"{database} holds no telematics model. Fit one with `lossmart build --input DIR`."
        )
    fitted = DEFAULTS.overridden(json.loads(built[0][0]))
    asked = fitted.overridden({**from_file, **given})
    fixed = [
        name
        for name in Settings.model_fields
        if name not in (*_FREE_SETTINGS, "input_dir")
        and getattr(asked, name) != getattr(fitted, name)
    ]
    for name in (name for name in fixed if name in given):
        raise LossmartError(
            f"{name} is fixed by the build, at {json.dumps(getattr(fitted, name))}. Scoring takes "
            f"only {', '.join(_FREE_SETTINGS)}."
        )
    notice = f"Scoring uses the build's {', '.join(fixed)}, not what lossmart.yml now says."
    free = {name: getattr(asked, name) for name in _FREE_SETTINGS}
    return fitted.overridden(free), [notice] * bool(fixed)
