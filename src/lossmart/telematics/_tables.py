"""Between the analysis's working tables, as Arrow, and its arrays."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from lossmart._common.arrays import Floats
from lossmart._settings import Settings
from lossmart.telematics._engine.sequences import Sequences
from lossmart.telematics._fitting import HmmFitter
from lossmart.telematics._frequency import Columns
from lossmart.telematics._model import HiddenMarkovModel
from lossmart.telematics._symbols import SYMBOLS, sequences_from

_Matrix = tuple[tuple[float, ...], ...]


@dataclass(frozen=True, kw_only=True)
class StoredFit:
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


def sequences_in(seconds: pa.Table, sequences: pa.Table) -> Sequences:
    """Both tables must be in the order of trips and seconds."""
    return sequences_from(seconds["symbol"].to_numpy(), sequences["seconds"].to_numpy())


def fit_each_size(seconds: pa.Table, sequences: pa.Table, settings: Settings) -> list[StoredFit]:
    if not len(seconds):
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
        for fit in HmmFitter(sequences_in(seconds, sequences), SYMBOLS, settings).fit_each_size()
    ]


def decoded(seconds: pa.Table, sequences: pa.Table, fit: pa.Table, settings: Settings) -> pa.Array:
    if not len(seconds):
        return pa.array([], pa.uint8())
    (stored,) = fit.to_pylist()
    model = HiddenMarkovModel(stored["initial"], stored["transitions"], stored["emissions"])
    symbols, lengths = seconds["symbol"].to_numpy(), sequences["seconds"].to_numpy()
    return pa.array(model.decode(symbols, lengths, threads=settings.threads).states)


def published_model(
    states: pa.Table, transitions: pa.Table, emissions: pa.Table
) -> HiddenMarkovModel:
    """From `hmm_states`, `hmm_transitions` and `hmm_emissions`."""
    moves = transitions.sort_by([("from_state", "ascending"), ("to_state", "ascending")])
    symbols = emissions.sort_by([("state", "ascending"), ("symbol", "ascending")])
    return HiddenMarkovModel(
        states.sort_by("state")["initial_probability"].to_numpy(),
        moves["probability"].to_numpy().reshape(len(states), -1),
        symbols["probability"].to_numpy().reshape(len(states), -1),
    )


def matrix_of(lists: pa.ChunkedArray) -> Floats:
    values = lists.combine_chunks().flatten().to_numpy()
    return np.asarray(values.reshape(len(lists), len(values) // max(len(lists), 1)))


def columns_of(table: pa.Table) -> Columns:
    return {
        field.name: table[field.name].to_numpy()
        for field in table.schema
        if pa.types.is_integer(field.type)
    }
