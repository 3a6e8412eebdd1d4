import pyarrow as pa
from duckdb import DuckDBPyConnection

from lossmart._wiring import Dbt, settings_from
from lossmart.telematics._simulation import MOVES, simulated_moves
from lossmart.telematics._tables import published_model, sequences_in


def model(dbt: Dbt, session: DuckDBPyConnection) -> pa.Table | pa.RecordBatchReader:
    ((is_simulated,),) = dbt.ref("accident_source").fetchall()
    trips = dbt.ref("trip_spans").order("trip_number").to_arrow_table()
    if not is_simulated or not len(trips):
        return MOVES.empty_table()
    ordered = dbt.ref("state_seconds").order("trip_number, second")
    seconds = ordered.select("symbol, cast(state - 1 as utinyint) as state").to_arrow_table()
    hmm = published_model(
        dbt.ref("hmm_states").to_arrow_table(),
        dbt.ref("hmm_transitions").to_arrow_table(),
        dbt.ref("hmm_emissions").to_arrow_table(),
    )
    batches = simulated_moves(
        hmm,
        trips["trip_id"].to_pylist(),
        sequences_in(seconds, trips),
        seconds["state"].to_numpy(),
        settings_from(dbt.ref("settings")),
    )
    return pa.RecordBatchReader.from_batches(MOVES, batches)
