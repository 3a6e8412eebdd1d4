"""The recommended price beside four plainer ones, on devices that no fit has seen."""

import numpy as np

from lossmart.catalog.analyses.telematics import TelematicsSettings
from lossmart.numerics.arrays import Flags, Floats, Integers, divide_or_zero
from lossmart.numerics.credibility import buhlmann_straub
from lossmart.numerics.scorecard import Scorecard, scorecard
from lossmart.telematics.poisson import Design, fit_poisson
from lossmart.telematics.prices.behaviors import BEHAVIORS
from lossmart.telematics.prices.effects import Exposure, deal_folds
from lossmart.telematics.prices.tariff import fit_tariff

RECOMMENDED = "device_price"
_USUAL_BEHAVIORS = [BEHAVIORS.index(name) for name in ("hard_braking", "speeding")]


def score_prices(
    rows: Exposure, shares: Floats, usual_miles: Floats, settings: TelematicsSettings
) -> Scorecard:
    """Predict each row's claims from the other folds, and from its device's earlier rows.

    The regressions take each row's sampled `shares` as they are, and the log of `usual_miles`.
    """
    folds = deal_folds(rows, settings.validation_folds, settings.seed)
    usual = np.column_stack([np.log(usual_miles), shares[:, _USUAL_BEHAVIORS]])
    predictions: dict[str, Floats] = {}
    for fold in np.unique(folds).tolist():
        is_used = folds != fold
        training = rows.only(is_used)
        expected = {
            RECOMMENDED: _by_tariff(rows, training, settings),
            "flat": rows.miles * training.claims.sum() / training.miles.sum(),
            "glm": _by_regression(rows, shares, is_used),
            "buhlmann_straub": _by_own_claims(rows, training),
            "glm_miles_brakes_speeding": _by_regression(rows, usual, is_used),
        }
        for name, values in expected.items():
            predictions[name] = np.where(is_used, predictions.get(name, 0.0), values)
    return scorecard(
        rows.claims,
        predictions,
        rows.miles,
        rows.devices,
        measure="frequency",
        recommended=RECOMMENDED,
        holdout=f"{len(np.unique(folds))} folds",
        folds=folds,
    )


def _earlier(values: Floats, devices: Integers) -> Floats:
    """Sum each device's rows before this one."""
    before = values.cumsum() - values
    return np.asarray(before - before[np.searchsorted(devices, devices)])


def _by_tariff(rows: Exposure, training: Exposure, settings: TelematicsSettings) -> Floats:
    tariff = fit_tariff(training, settings)
    expected = rows.miles * tariff.rates(rows.scores)
    history = _earlier(rows.claims, rows.devices), _earlier(expected, rows.devices)
    return expected * tariff.experience.modifiers(*history)


def _by_regression(rows: Exposure, covariates: Floats, is_used: Flags) -> Floats:
    is_known = ~np.isnan(covariates)
    means = divide_or_zero(np.nansum(covariates[is_used], axis=0), is_known[is_used].sum(axis=0))
    columns = 1 + covariates.shape[1]
    no_levels = np.empty((len(covariates), 0), dtype=np.int16)
    filled = np.ascontiguousarray(np.where(is_known, covariates, means))
    design = Design(rows.claims, rows.miles, filled, no_levels, columns)
    return fit_poisson(design, is_used, np.ones(columns, dtype=bool)).expected()


def _by_own_claims(rows: Exposure, training: Exposure) -> Floats:
    mean = float(training.claims.sum() / training.miles.sum())
    fit = buhlmann_straub(training.claims, training.miles, training.devices, within_variance=mean)
    claims, miles = _earlier(rows.claims, rows.devices), _earlier(rows.miles, rows.devices)
    own, collective = fit.between_variance * claims, mean * fit.collective_rate
    return rows.miles * (own + collective) / (fit.between_variance * miles + mean)
