"""The fitted rule that turns a device's driving and claims into its claim rate."""

from dataclasses import dataclass, field, replace

import numpy as np

from lossmart.catalog.analyses.telematics import TelematicsSettings
from lossmart.numerics.arrays import Floats
from lossmart.telematics.prices.effects import (
    Evidence,
    Exposure,
    deal_folds,
    fit_effects,
    held_out_evidence,
)
from lossmart.telematics.prices.experience import Experience, fit_experience


@dataclass(frozen=True, eq=False)
class Tariff:
    #: Claims a mile where every score is 0.
    base_rate: float
    #: After the shrinkage that `evidence` demands.
    effects: Floats
    evidence: Evidence = field(default_factory=Evidence)
    experience: Experience = field(default_factory=Experience)

    def rates(self, scores: Floats) -> Floats:
        return np.asarray(self.base_rate * np.exp(scores @ self.effects))


def has_enough_claims(rows: Exposure, settings: TelematicsSettings) -> bool:
    devices = np.unique(rows.devices[rows.claims > 0])
    return len(devices) >= settings.min_devices_with_claims


def fit_tariff(rows: Exposure, settings: TelematicsSettings) -> Tariff:
    """Fit to these rows alone, the choice of shrinkage included. With few claims it is flat."""
    claims, level = rows.claims.sum(), settings.significance_level
    if not has_enough_claims(rows, settings):
        flat = claims / rows.miles.sum() if claims else 0.0
        return Tariff(float(flat), np.zeros(rows.scores.shape[1]))
    folds = deal_folds(rows, settings.validation_folds, settings.seed)
    evidence = held_out_evidence(rows, folds, settings.behavior_prior_sd, level)
    effects = evidence.weight * fit_effects(rows, settings.behavior_prior_sd).values
    weights = rows.miles * np.exp(rows.scores @ effects)
    base_rate = float(claims / weights.sum())
    actual = np.bincount(rows.devices, rows.claims).astype(float)
    expected = np.bincount(rows.devices, base_rate * weights).astype(float)
    experience = fit_experience(actual, expected, level)
    if not settings.price_own_claims:
        experience = replace(experience, weight=0.0)
    return Tariff(base_rate, effects, evidence, experience)
