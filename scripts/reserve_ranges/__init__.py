"""Fit the recommended reserve's priors on Schedule P, and score it on later years."""
