"""Safety course discounts and INAR experience rating, after Huang et al."""

from lossmart.discounts._notebook import ClaimForecast, InarFit, fit_inar, forecast_claims
from lossmart.discounts._uptake import UptakeFit, fit_uptake

__all__ = ["ClaimForecast", "InarFit", "UptakeFit", "fit_inar", "fit_uptake", "forecast_claims"]
