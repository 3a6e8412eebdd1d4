"""Fixed effects by pyfixest. It shares no code with the package."""

import warnings

import pyfixest


def in_pyfixest(formula, frame, cluster):
    # It warns of each singleton that it drops.
    with warnings.catch_warnings(action="ignore"):
        return pyfixest.feols(formula, frame, vcov={"CRV1": cluster}, fixef_tol=1e-13)
