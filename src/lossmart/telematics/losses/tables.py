"""Between the working tables, as Arrow, and the three-layer model."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import partial
from math import nan
from operator import eq, ne

import numpy as np
import pyarrow as pa

from lossmart.catalog.analyses.telematics import TelematicsSettings
from lossmart.numerics.arrays import Flags, Floats, Integers
from lossmart.numerics.hmm.sequences import Sequences
from lossmart.numerics.shards import Shards
from lossmart.numerics.threads import serial_blas
from lossmart.telematics.losses.fitting import LossFitter, LossHmmFit
from lossmart.telematics.losses.letters import Losses
from lossmart.telematics.losses.model import LossHmm, cell_seconds, log_likelihood_of
from lossmart.telematics.losses.tallies import Driving
from lossmart.telematics.symbols import SYMBOLS
from lossmart.telematics.tables import sequences_in

# A held-out second that the fit rules out costs this much, not everything.
_UNLIKELY = 1e-12

_Flat = tuple[float, ...]


@dataclass(frozen=True)
class StoredModel:
    """Each array is flattened, with the last index running fastest."""

    #: The fold that it leaves out, or 0.
    fold: int
    initial: _Flat
    transitions: _Flat
    first_behaviors: _Flat
    behaviors: _Flat
    loss_probabilities: _Flat
    shapes: _Flat
    scales: _Flat
    seconds: _Flat
    accidents: _Flat


@dataclass(frozen=True)
class StoredSize:
    classes: int
    log_likelihood: float
    penalized_log_likelihood: float
    parameters: int
    aic: float
    bic: float
    held_out_log_likelihood: float
    iterations: int
    is_converged: bool
    is_selected: bool
    #: Only for the selected size.
    models: tuple[StoredModel, ...]


def _driving(is_taken: Callable[[Integers], Flags], tables: list[pa.Table]) -> Driving:
    """The rows of `loss_legs` whose folds are taken. A loss falls in its leg's last second."""
    symbols, legs = tables[0]["symbol"].to_numpy(), tables[1]
    taken = is_taken(legs["fold"].to_numpy())
    firsts, lengths, amounts = (
        legs[name].to_numpy()[taken] for name in ("first_position", "seconds", "loss")
    )
    parts = [symbols[first : first + n] for first, n in zip(firsts, lengths, strict=True)]
    bounds, has_loss = np.append(0, np.cumsum(lengths, dtype=np.int64)), amounts != 0
    sequences = Sequences(np.concatenate([symbols[:0], *parts]), bounds)
    return sequences, Losses(bounds[1:][has_loss] - 1, amounts[has_loss])


def _held_out_score(model: LossHmm, threads: int | None, driving: Driving) -> float:
    return log_likelihood_of(model, *driving, threads, _UNLIKELY) if len(driving[0]) else 0.0


def fit_each_size(
    shards: Shards[list[pa.Table]], has_amounts: Mapping[int, bool], settings: TelematicsSettings
) -> list[StoredSize]:
    """Each shard has its seconds and its legs. `has_amounts` is by fold."""

    def fitter_without(fold: int) -> LossFitter:
        return LossFitter(shards.then(partial(_driving, partial(ne, fold))), SYMBOLS, settings)

    with serial_blas():
        fits = fitter_without(0).fit_each_size()
        with_amounts = {fold for fold, has_one in has_amounts.items() if has_one}
        folds = [fold for fold in sorted(has_amounts) if with_amounts - {fold}]
        by_bic = min(fits, key=lambda fit: fit.bic)
        validated = fits if settings.risk_class_criterion == "cross_validation" else [by_bic]
        refits: dict[LossHmmFit, dict[int, LossHmmFit]] = {fit: {} for fit in validated}
        scores = dict.fromkeys(validated if folds else [], 0.0)
        for fold in folds:
            training = fitter_without(fold)
            held_out = shards.then(partial(_driving, partial(eq, fold)))
            for fit in validated:
                refits[fit][fold] = refit = training.fit_like(fit.model)
                score = partial(_held_out_score, refit.model, settings.threads)
                scores[fit] += sum(held_out.map(score))
    selected = max(scores, key=scores.__getitem__, default=by_bic)
    models = tuple(_stored(*named) for named in ({0: selected} | refits[selected]).items())
    return [
        StoredSize(
            classes=fit.classes,
            log_likelihood=fit.log_likelihood,
            penalized_log_likelihood=fit.penalized_log_likelihoods[-1],
            parameters=fit.parameters,
            aic=fit.aic,
            bic=fit.bic,
            held_out_log_likelihood=scores.get(fit, nan),
            iterations=fit.iterations,
            is_converged=fit.is_converged,
            is_selected=fit is selected,
            models=models if fit is selected else (),
        )
        for fit in fits
    ]


def _stored(fold: int, fit: LossHmmFit) -> StoredModel:
    arrays = vars(fit.model) | {"seconds": fit.seconds, "accidents": fit.accidents}
    return StoredModel(
        fold, **{name: tuple(values.ravel().tolist()) for name, values in arrays.items()}
    )


def device_cells(
    tables: list[pa.Table], models: Mapping[int, LossHmm], threads: int | None
) -> pa.Table:
    """Each device's seconds in each class at each symbol, under each fold's model.

    The legs are in the order of their devices. Neither their losses nor a crash's own braking,
    which they leave out, has a say.
    """
    devices, firsts = np.unique(tables[1]["device_number"].to_numpy(), return_index=True)
    sequences, _ = _driving(partial(ne, 0), tables)
    parts = [np.empty((4, 0), dtype=np.int64)]
    times: list[Floats] = [np.empty(0)]
    for fold, model in models.items() if len(sequences) else ():
        with serial_blas():
            cells = cell_seconds(model, sequences, np.append(firsts, len(sequences)), threads)
        device, risk_class, symbol = places = np.nonzero(cells)
        parts.append(
            np.array([np.full(len(device), fold), devices[device], risk_class + 1, symbol])
        )
        times.append(cells[places])
    names = ["fold", "device_number", "risk_class", "symbol", "seconds"]
    return pa.table([*np.hstack(parts), np.concatenate(times)], names)


def trip_class_seconds(
    tables: list[pa.Table], model: LossHmm | None, threads: int | None
) -> pa.Table:
    """Each trip's expected seconds in each class. The tables are the seconds and the trips."""
    numbers, times = tables[1]["trip_number"].to_numpy(), np.empty((0, 0))
    if model and len(numbers):
        with serial_blas():
            cells = cell_seconds(model, sequences_in(tables), np.arange(len(numbers) + 1), threads)
        times = cells.sum(axis=2)
    trip, risk_class = places = np.nonzero(times)
    return pa.table(
        {"trip_number": numbers[trip], "risk_class": risk_class + 1, "seconds": times[places]}
    )


def restored_models(rows: pa.Table) -> dict[int, LossHmm]:
    """From `loss_models`, by fold."""
    return {stored["fold"]: _restored(stored) for stored in rows.to_pylist()}


def _restored(stored: dict[str, list[float]]) -> LossHmm:
    classes = len(stored["initial"])
    arrays = {
        field.name: np.reshape(stored[field.name], (classes, -1)) for field in fields(LossHmm)
    }
    behaviors = arrays["behaviors"].reshape(classes, SYMBOLS, SYMBOLS)
    return LossHmm(**arrays | {"initial": arrays["initial"].ravel(), "behaviors": behaviors})
