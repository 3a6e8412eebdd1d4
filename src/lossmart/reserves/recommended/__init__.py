"""The recommended reserve: a blend of credibility-weighted methods, with calibrated errors."""
