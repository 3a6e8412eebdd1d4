"""Convert between the analysis's working tables, which are in Arrow, and its arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from lossmart.catalog.analyses.telematics import TelematicsSettings
from lossmart.catalog.memory import bytes_in
from lossmart.errors import LossmartError
from lossmart.numerics.arrays import Columns, Floats
from lossmart.numerics.hmm.sequences import Sequences
from lossmart.numerics.shards import Shards
from lossmart.telematics.clustering import Legs
from lossmart.telematics.fitting import HmmFitter
from lossmart.telematics.model import HiddenMarkovModel
from lossmart.telematics.simulation import MOVES, simulated_moves
from lossmart.telematics.symbols import SYMBOLS, sequences_from

# The paper's 712,000 copies just fit in 3 GB.
_BYTES_PER_COPY = 4000

_Matrix = tuple[tuple[float, ...], ...]


@dataclass(frozen=True, kw_only=True)
class StoredFit:
    """A row of the working table `hmm_fits`."""

    states: int
    log_likelihood: float
    parameters: int
    aic: float
    bic: float
    iterations: int
    is_converged: bool
    initial: tuple[float, ...]
    transitions: _Matrix
    emissions: _Matrix


def sequences_in(tables: list[pa.Table]) -> Sequences:
    """Read a table of seconds and one of sequences, both in the order of trips and seconds."""
    seconds, sequences = tables
    return sequences_from(seconds["symbol"].to_numpy(), sequences["seconds"].to_numpy())


def _has_driving(tables: list[pa.Table]) -> bool:
    return all(len(table) > 0 for table in tables)


def fit_each_size(shards: Shards[list[pa.Table]], settings: TelematicsSettings) -> list[StoredFit]:
    """Fit each number of states to the shards that have any driving."""
    nonempty = shards.only(shards.map(_has_driving)).then(sequences_in)
    if not nonempty.items:
        return []
    return [
        StoredFit(
            states=fit.states,
            log_likelihood=fit.log_likelihood,
            parameters=fit.parameters,
            aic=fit.aic,
            bic=fit.bic,
            iterations=fit.iterations,
            is_converged=fit.is_converged,
            initial=tuple(fit.model.initial),
            transitions=tuple(map(tuple, fit.model.transitions)),
            emissions=tuple(map(tuple, fit.model.emissions)),
        )
        for fit in HmmFitter(nonempty, SYMBOLS, settings).fit_each_size()
    ]


def decoded(tables: list[pa.Table], fits: list[dict[str, Any]], threads: int | None) -> pa.Table:
    """Add each second's state under the selected fit. `fits` is empty if no driving was kept."""
    seconds, sequences = tables
    states = np.empty(0, dtype=np.uint8)
    if seconds:
        model = HiddenMarkovModel(fits[0]["initial"], fits[0]["transitions"], fits[0]["emissions"])
        symbols, lengths = seconds["symbol"].to_numpy(), sequences["seconds"].to_numpy()
        states = model.decode(symbols, lengths, threads=threads).states
    return seconds.append_column("fitted_state", pa.array(states))


def check_room(trips: int, settings: TelematicsSettings) -> None:
    """Refuse more copies than fit in memory, where the classes and regressions hold them all."""
    if settings.memory_limit:
        most = int(bytes_in(settings.memory_limit) / _BYTES_PER_COPY / trips)
        if settings.simulated_copies > most:
            raise LossmartError(
                f"{settings.simulated_copies:,} simulated copies of {trips:,} trips do not fit in "
                f"the memory_limit of {settings.memory_limit}. Set simulated_copies to {most:,} or "
                "fewer, or give an accidents file."
            )


def no_copies(_: object) -> pa.Table:
    return MOVES.empty_table()


def copies_of(
    tables: list[pa.Table], model: HiddenMarkovModel, settings: TelematicsSettings
) -> pa.Table | pa.RecordBatchReader:
    """Simulate the trips of one shard, from its table of seconds and its table of trips."""
    seconds, trips = tables
    if not trips:
        return MOVES.empty_table()
    states = (seconds["state"].to_numpy() - 1).astype(np.uint8)
    ids, numbers = trips["trip_id"].to_pylist(), trips["trip_number"].to_numpy()
    batches = simulated_moves(model, ids, numbers, sequences_in(tables), states, settings)
    return pa.RecordBatchReader.from_batches(MOVES, batches)


def published_model(
    states: pa.Table, transitions: pa.Table, emissions: pa.Table
) -> HiddenMarkovModel:
    """Rebuild the model from `hmm_states`, `hmm_transitions` and `hmm_emissions`."""
    moves = transitions.sort_by([("from_state", "ascending"), ("to_state", "ascending")])
    symbols = emissions.sort_by([("state", "ascending"), ("symbol", "ascending")])
    return HiddenMarkovModel(
        states.sort_by("state")["initial_probability"].to_numpy(),
        moves["probability"].to_numpy().reshape(len(states), -1),
        symbols["probability"].to_numpy().reshape(len(states), -1),
    )


def legs_in(tables: list[pa.Table]) -> Legs:
    """Read a shard of the model `legs`."""
    (legs,) = tables
    shares = {name: _matrix_of(legs[f"{name}_shares"]) for name in ("state", "behavior")}
    return Legs(columns_of(legs), shares)


def columns_in(tables: list[pa.Table]) -> list[Columns]:
    """Read a shard's tables of counts."""
    return [columns_of(table) for table in tables]


def _matrix_of(lists: pa.ChunkedArray) -> Floats:
    """Turn equally long lists into the columns of a matrix."""
    values = lists.combine_chunks().flatten().to_numpy()
    return np.array(values.reshape(len(lists), len(values) // max(len(lists), 1)).T, order="C")


def columns_of(table: pa.Table) -> Columns:
    """Return a table's integer columns as arrays."""
    return {
        field.name: table[field.name].to_numpy()
        for field in table.schema
        if pa.types.is_integer(field.type)
    }
