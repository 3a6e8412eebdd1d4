"""Safety course discounts and INAR experience rating, after Huang et al."""

from lossmart.discounts.forecast import ClaimForecast, forecast_claims
from lossmart.discounts.inar import InarFit, fit_inar
from lossmart.discounts.uptake import UptakeFit, fit_uptake

__all__ = ["ClaimForecast", "InarFit", "UptakeFit", "fit_inar", "fit_uptake", "forecast_claims"]
