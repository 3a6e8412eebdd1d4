"""Convert between the working tables, which are in Arrow, and the three-layer model."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import partial
from math import nan

import numpy as np
import pyarrow as pa

from lossmart.catalog.analyses.telematics import TelematicsSettings
from lossmart.numerics.arrays import Floats
from lossmart.numerics.hmm.sequences import Sequences
from lossmart.numerics.shards import Shards
from lossmart.numerics.threads import serial_blas
from lossmart.telematics.losses.encoding import Losses, Observations
from lossmart.telematics.losses.fitting import LossFitter, LossHmmFit
from lossmart.telematics.losses.model import LossHmm, cell_seconds, log_likelihood_of
from lossmart.telematics.symbols import SYMBOLS
from lossmart.telematics.tables import sequences_in

# A held-out second that the fit rules out costs this much, not everything.
_PROBABILITY_FLOOR = 1e-12

_Flat = tuple[float, ...]


@dataclass(frozen=True)
class StoredModel:
    """A fitted model as it is stored. Each array is flattened, with the last index fastest."""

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
    """A row of the working table `loss_hmm_fits`: the fit with one number of classes."""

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


def _observations(tables: list[pa.Table], fold: int = 0, held_out: bool = False) -> Observations:
    """Read the legs outside a fold, or with `held_out` those in it. No leg is in fold 0.

    The tables are the seconds and `loss_legs`. A loss falls in its leg's last second.
    """
    symbols, legs = tables[0]["symbol"].to_numpy(), tables[1]
    is_in_fold = legs["fold"].to_numpy() == fold
    taken = is_in_fold if held_out else ~is_in_fold
    firsts, lengths, amounts = (
        legs[name].to_numpy()[taken] for name in ("first_position", "seconds", "loss")
    )
    by_leg = [symbols[first : first + n] for first, n in zip(firsts, lengths, strict=True)]
    bounds, has_loss = np.append(0, np.cumsum(lengths, dtype=np.int64)), amounts != 0
    sequences = Sequences(np.concatenate([symbols[:0], *by_leg]), bounds)
    return sequences, Losses(bounds[1:][has_loss] - 1, amounts[has_loss])


def _held_out_score(model: LossHmm, fold: int, threads: int | None, shard: list[pa.Table]) -> float:
    sequences, losses = _observations(shard, fold, held_out=True)
    if not len(sequences):
        return 0.0
    return log_likelihood_of(model, sequences, losses, threads, _PROBABILITY_FLOOR)


def fit_each_size(
    shards: Shards[list[pa.Table]], has_amounts: Mapping[int, bool], settings: TelematicsSettings
) -> list[StoredSize]:
    """Fit each number of classes, select one, and fit it again without each fold.

    Each shard has a table of seconds and one of legs. `has_amounts` says of each fold whether any
    of its losses has an amount.
    """

    def fitter_without(fold: int) -> LossFitter:
        return LossFitter(shards.then(partial(_observations, fold=fold)), SYMBOLS, settings)

    with serial_blas():
        fits = fitter_without(0).fit_each_size()
        with_amounts = {fold for fold, has_one in has_amounts.items() if has_one}
        folds = [fold for fold in sorted(has_amounts) if with_amounts - {fold}]
        by_bic = min(fits, key=lambda fit: fit.bic)
        validated = fits if settings.risk_class_criterion == "cross_validation" else [by_bic]
        refits: dict[LossHmmFit, dict[int, LossHmmFit]] = {fit: {} for fit in validated}
        scores: dict[LossHmmFit, float] = {}
        for fold in folds:
            training = fitter_without(fold)
            for fit in validated:
                refits[fit][fold] = refit = training.fit_like(fit.model)
                score = partial(_held_out_score, refit.model, fold, settings.threads)
                scores[fit] = scores.get(fit, 0.0) + sum(shards.map(score))
    selected = max(scores, key=lambda fit: scores[fit], default=by_bic)
    by_fold = {0: selected} | refits[selected]
    models = tuple(_stored(fold, fit) for fold, fit in by_fold.items())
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
    flattened = {name: tuple(values.ravel().tolist()) for name, values in arrays.items()}
    return StoredModel(fold, **flattened)


def device_cells(
    tables: list[pa.Table], models: Mapping[int, LossHmm], threads: int | None
) -> pa.Table:
    """Tabulate each device's seconds in each class at each symbol, under each fold's model.

    The legs are in the order of their devices. Neither their losses nor a crash's own braking,
    which they leave out, has a say.
    """
    devices, firsts = np.unique(tables[1]["device_number"].to_numpy(), return_index=True)
    sequences, _ = _observations(tables)
    keys = [np.empty((4, 0), dtype=np.int64)]
    times: list[Floats] = [np.empty(0)]
    if len(sequences):
        for fold, model in models.items():
            with serial_blas():
                cells = cell_seconds(model, sequences, np.append(firsts, len(sequences)), threads)
            device, risk_class, symbol = np.nonzero(cells)
            folds = np.full(len(device), fold)
            keys.append(np.array([folds, devices[device], risk_class + 1, symbol]))
            times.append(cells[device, risk_class, symbol])
    names = ["fold", "device_number", "risk_class", "symbol", "seconds"]
    return pa.table([*np.hstack(keys), np.concatenate(times)], names)


def trip_class_seconds(
    tables: list[pa.Table], model: LossHmm | None, threads: int | None
) -> pa.Table:
    """Tabulate each trip's expected seconds in each class, from tables of seconds and of trips."""
    numbers, times = tables[1]["trip_number"].to_numpy(), np.empty((0, 0))
    if model and len(numbers):
        with serial_blas():
            cells = cell_seconds(model, sequences_in(tables), np.arange(len(numbers) + 1), threads)
        times = cells.sum(axis=2)
    trip, risk_class = np.nonzero(times)
    columns = [numbers[trip], risk_class + 1, times[trip, risk_class]]
    return pa.table(columns, ["trip_number", "risk_class", "seconds"])


def restored_models(rows: pa.Table) -> dict[int, LossHmm]:
    """Rebuild the model of each fold from the rows of `loss_models`."""
    return {stored["fold"]: _restored(stored) for stored in rows.to_pylist()}


def _restored(stored: dict[str, list[float]]) -> LossHmm:
    classes = len(stored["initial"])
    shapes = {"initial": (classes,), "behaviors": (classes, SYMBOLS, SYMBOLS)}
    arrays = {}
    for field in fields(LossHmm):
        arrays[field.name] = np.reshape(stored[field.name], shapes.get(field.name, (classes, -1)))
    return LossHmm(**arrays)
