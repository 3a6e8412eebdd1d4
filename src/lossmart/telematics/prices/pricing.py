"""Each device's relativity, with its interval, its credibility and the factors that make it."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
from scipy import special

from lossmart.catalog.analyses.telematics import TelematicsSettings
from lossmart.numerics.arrays import Columns, Floats, divide_or_zero
from lossmart.numerics.records import to_arrow
from lossmart.numerics.scorecard import Lift, Score, Scorecard
from lossmart.telematics.prices.behaviors import BEHAVIORS, BehaviorModel, Trips, fit_behaviors
from lossmart.telematics.prices.effects import Effects, Exposure, fit_effects
from lossmart.telematics.prices.scoring import score_prices
from lossmart.telematics.prices.tariff import Tariff, fit_tariff, has_enough_claims

# A prior that helps the price would make its interval too narrow where an effect is large.
_VAGUE_PRIOR_SD = 1.0


@dataclass(frozen=True)
class BehaviorEffect:
    behavior: str
    fleet_share: float
    share_sd: float
    #: The log factor for one `share_sd`, in the price.
    effect: float
    #: The same for the sampled share alone, of either sign and without shrinkage.
    one_way_effect: float
    low_effect: float
    high_effect: float


@dataclass(frozen=True)
class PriceModel:
    """What the tables `device_price_summary`, `behavior_effects` and `device_scorecard` hold."""

    driving_slope: float
    driving_z_score: float
    driving_weight: float
    own_claims_variance: float
    own_claims_z_score: float
    own_claims_weight: float
    behaviors: tuple[BehaviorEffect, ...]
    scores: tuple[Score, ...]
    lift: tuple[Lift, ...]


@dataclass(frozen=True, eq=False)
class Prices:
    model: PriceModel
    #: Arrays with a row a device.
    devices: dict[str, Floats]

    def to_arrow(self) -> pa.Table:
        """Return one row: the model, and a list of the devices."""
        columns = {"device": pa.array(np.arange(len(self.devices["relativity"])))}
        for name, values in self.devices.items():
            flat = pa.array(values.ravel(), from_pandas=True)
            columns[name] = flat if values.ndim == 1 else _lists(flat, *values.shape)
        devices = pa.StructArray.from_arrays(list(columns.values()), list(columns))
        model = to_arrow(PriceModel, [self.model])
        return model.append_column("devices", _lists(devices, 1, len(devices)))


@dataclass(frozen=True, eq=False)
class _Devices:
    """Each device's whole sample and whole experience."""

    seconds: Floats
    shares: Floats
    scores: Floats
    miles: Floats
    claims: Floats

    def fleet_mean(self, values: Floats) -> float:
        return float(np.average(values, weights=self.miles)) if self.miles.any() else 1.0


def price_devices(sampled: Columns, exposure: Columns, settings: TelematicsSettings) -> Prices:
    """Price the devices of the working tables `sampled_trips` and `rated_exposure`."""
    counts = np.column_stack([_floats(sampled, name) for name in BEHAVIORS])
    trips = Trips(np.asarray(sampled["device"], np.int64), _floats(sampled, "seconds"), counts)
    behaviors = fit_behaviors(trips)

    device = np.asarray(exposure["device"], np.int64)
    seconds, shares = trips.totals(device, np.asarray(exposure["rated_trips"], np.int64))
    miles, claims = _floats(exposure, "miles"), _floats(exposure, "claims")
    rows = Exposure(device, miles, claims, behaviors.long_run_scores(seconds, shares))
    tariff = fit_tariff(rows, settings)

    count = 1 + max(trips.devices.max(initial=-1), device.max(initial=-1))
    whole = trips.totals(np.arange(count), np.bincount(trips.devices, minlength=count))
    totals = (np.bincount(device, values, count).astype(float) for values in (miles, claims))
    devices = _Devices(*whole, behaviors.long_run_scores(*whole), *totals)
    columns = _prices(devices, tariff, behaviors)

    one_way, bounds = np.full((3, len(BEHAVIORS)), np.nan), np.full((2, count), np.nan)
    card = Scorecard()
    if has_enough_claims(rows, settings):
        # Claims that cluster in some devices say less than their number.
        expected = devices.miles * tariff.rates(devices.scores)
        dispersion = 1 + tariff.experience.fitted_variance * expected @ expected / expected.sum()
        quantiles = -special.ndtri(settings.significance_level / 2) * np.array([[0], [-1], [1]])
        effects, variances = _one_way_effects(rows, behaviors.sampled_scores(shares))
        one_way = effects + quantiles * np.sqrt(dispersion * variances)
        joint = fit_effects(rows, _VAGUE_PRIOR_SD, is_signed=True)
        joint = Effects(joint.values, dispersion * joint.covariance)
        means, variances = _log_moments(devices, tariff, behaviors, joint)
        bounds = np.exp(means + quantiles[1:] * np.sqrt(variances))
        card = score_prices(rows, shares, _floats(exposure, "usual_miles"), settings)
    columns["ci_low"] = np.minimum(bounds[0], columns["relativity"])
    columns["ci_high"] = np.maximum(bounds[1], columns["relativity"])

    figures = np.column_stack([behaviors.means, behaviors.scales, tariff.effects, *one_way])
    terms = tuple(BehaviorEffect(k, *row) for k, row in zip(BEHAVIORS, figures, strict=True))
    model = PriceModel(
        driving_slope=tariff.evidence.slope,
        driving_z_score=tariff.evidence.z_score,
        driving_weight=tariff.evidence.weight,
        own_claims_variance=tariff.experience.fitted_variance,
        own_claims_z_score=tariff.experience.z_score,
        own_claims_weight=tariff.experience.weight,
        behaviors=terms,
        scores=card.scores,
        lift=card.lift,
    )
    return Prices(model, columns)


def _one_way_effects(rows: Exposure, scores: Floats) -> tuple[Floats, Floats]:
    """Return the effect of each column alone, and its variance. A constant column has neither."""
    effects, variances = np.full((2, scores.shape[1]), np.nan)
    for k in np.flatnonzero(np.ptp(scores, axis=0)).tolist():
        fit = fit_effects(replace(rows, scores=scores[:, [k]]), _VAGUE_PRIOR_SD, is_signed=True)
        effects[k], variances[k] = fit.values.item(), fit.covariance.item()
    return effects, variances


def _prices(devices: _Devices, tariff: Tariff, behaviors: BehaviorModel) -> dict[str, Floats]:
    factors = np.exp(devices.scores * tariff.effects)
    expected = devices.miles * tariff.rates(devices.scores)
    modifiers = tariff.experience.modifiers(devices.claims, expected)
    unbalanced = factors.prod(axis=1) * modifiers

    # Each source's credibility counts by the variance among devices that the source stands for.
    driving = tariff.effects @ behaviors.between @ tariff.effects
    sampled = behaviors.resolved_variances(devices.seconds, devices.shares, tariff.effects)
    own = tariff.experience.variance * tariff.experience.credibilities(expected)
    credibilities = divide_or_zero(
        tariff.evidence.weight * sampled + own, np.asarray(driving + tariff.experience.variance)
    )
    return {
        "relativity": unbalanced / devices.fleet_mean(unbalanced),
        "credibility": credibilities.clip(0, 1).round(10),
        "own_claims_factor": modifiers,
        "sampled_shares": devices.shares,
        "long_run_shares": (behaviors.means + behaviors.scales * devices.scores).clip(0, 1),
        "factors": factors,
    }


def _log_moments(
    devices: _Devices, tariff: Tariff, behaviors: BehaviorModel, fit: Effects
) -> tuple[Floats, Floats]:
    """Return the mean and variance of each true log relativity.

    They rest on the effects before any shrinkage, so a flat price still shows what the data allows.
    """
    effects, covariance = fit.values, fit.covariance
    driving = np.exp(devices.scores @ effects)
    driving /= devices.fleet_mean(driving)
    expected = devices.miles * driving * devices.claims.sum() / devices.miles.sum()
    centered = devices.scores - np.average(devices.scores, axis=0, weights=expected)
    of_effects = ((centered @ covariance) * centered).sum(axis=1)
    resolved = behaviors.resolved_variances(devices.seconds, devices.shares, effects)
    of_sample = (effects @ behaviors.between @ effects - resolved).clip(0)
    own_means, of_own_claims = tariff.experience.log_moments(devices.claims, expected)
    # What a short sample misses is part of the variance that the claims show, where they show any.
    means = np.log(driving) + np.where(of_own_claims > of_sample, own_means, -of_sample / 2)
    return means, of_effects + np.maximum(of_sample, of_own_claims)


def _floats(table: Columns, name: str) -> Floats:
    return np.asarray(np.ma.asarray(table[name], dtype=float).filled(np.nan))


def _lists(values: pa.Array, count: int, length: int) -> pa.Array:
    return pa.ListArray.from_arrays(pa.array(np.arange(count + 1) * length, pa.int32()), values)
