"""Safety course discounts and INAR experience rating, after Huang et al."""

from lossmart.discounts.notebook import ClaimForecast, InarFit, fit_inar, forecast_claims
from lossmart.discounts.uptake import UptakeFit, fit_uptake

__all__ = ["ClaimForecast", "InarFit", "UptakeFit", "fit_inar", "fit_uptake", "forecast_claims"]
