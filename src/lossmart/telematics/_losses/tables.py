"""Between the working tables, as Arrow, and the three-layer model."""

from dataclasses import dataclass, fields
from math import nan

import numpy as np
import pyarrow as pa

from lossmart._common.arrays import Flags, Floats
from lossmart._common.threads import serial_blas
from lossmart._settings import Settings
from lossmart.telematics._engine.sequences import Codes, Sequences
from lossmart.telematics._losses.fitting import LossFitter, LossHmmFit
from lossmart.telematics._losses.letters import Losses
from lossmart.telematics._losses.model import LossHmm, cell_seconds, log_likelihood_of
from lossmart.telematics._symbols import SYMBOLS, bounds_from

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


class _Legs:
    """The model `loss_legs`, over all the trips' symbols. A loss falls in its leg's last second."""

    def __init__(self, symbols: Codes, legs: pa.Table) -> None:
        self._symbols = symbols
        self._firsts, self._lengths, self.folds, self._amounts = (
            legs[name].to_numpy() for name in ("first_position", "seconds", "fold", "loss")
        )

    def has_amounts(self, is_taken: Flags) -> bool:
        return bool((self._amounts[is_taken] > 0).any())

    def taken(self, is_taken: Flags) -> tuple[Sequences, Losses]:
        firsts, lengths, amounts = (
            c[is_taken] for c in (self._firsts, self._lengths, self._amounts)
        )
        parts = [self._symbols[first : first + n] for first, n in zip(firsts, lengths, strict=True)]
        bounds, has_loss = bounds_from(lengths), amounts != 0
        return Sequences(np.concatenate(parts), bounds), Losses(
            bounds[1:][has_loss] - 1, amounts[has_loss]
        )


def fit_each_size(seconds: pa.Table, leg_rows: pa.Table, settings: Settings) -> list[StoredSize]:
    """`seconds` is in the order of trips and seconds."""
    legs = _Legs(seconds["symbol"].to_numpy(), leg_rows)

    def fitter(is_taken: Flags) -> LossFitter:
        sequences, losses = legs.taken(is_taken)
        return LossFitter(sequences, SYMBOLS, losses, settings)

    with serial_blas():
        fits = fitter(legs.folds > 0).fit_each_size()
        folds = [
            fold for fold in np.unique(legs.folds).tolist() if legs.has_amounts(legs.folds != fold)
        ]
        by_bic = min(fits, key=lambda fit: fit.bic)
        validated = fits if settings.risk_class_criterion == "cross_validation" else [by_bic]
        refits: dict[LossHmmFit, dict[int, LossHmmFit]] = {fit: {} for fit in validated}
        scores = dict.fromkeys(validated if folds else [], 0.0)
        for fold in folds:
            training, held_out = fitter(legs.folds != fold), legs.taken(legs.folds == fold)
            for fit in validated:
                refits[fit][fold] = refit = training.fit_like(fit.model)
                scores[fit] += log_likelihood_of(
                    refit.model, *held_out, settings.threads, _UNLIKELY
                )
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
    seconds: pa.Table, leg_rows: pa.Table, models: pa.Table, threads: int | None
) -> pa.Table:
    """Each device's seconds in each class at each symbol, under each fold's model.

    The legs are in the order of their devices. Neither their losses nor a crash's own braking,
    which they leave out, has a say.
    """
    devices, firsts = np.unique(leg_rows["device_number"].to_numpy(), return_index=True)
    legs, bounds = _Legs(seconds["symbol"].to_numpy(), leg_rows), np.append(firsts, len(leg_rows))
    parts = [np.empty((4, 0), dtype=np.int64)]
    times: list[Floats] = [np.empty(0)]
    for stored in models.to_pylist():
        with serial_blas():
            cells = cell_seconds(_restored(stored), legs.taken(legs.folds > 0)[0], bounds, threads)
        device, risk_class, symbol = places = np.nonzero(cells)
        parts.append(
            np.array(
                [np.full(len(device), stored["fold"]), devices[device], risk_class + 1, symbol]
            )
        )
        times.append(cells[places])
    names = ["fold", "device_number", "risk_class", "symbol", "seconds"]
    return pa.table([*np.hstack(parts), np.concatenate(times)], names)


def _restored(stored: dict[str, list[float]]) -> LossHmm:
    classes = len(stored["initial"])
    arrays = {
        field.name: np.reshape(stored[field.name], (classes, -1)) for field in fields(LossHmm)
    }
    behaviors = arrays["behaviors"].reshape(classes, SYMBOLS, SYMBOLS)
    return LossHmm(**arrays | {"initial": arrays["initial"].ravel(), "behaviors": behaviors})
