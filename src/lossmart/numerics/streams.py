"""Random streams that depend on a name, never on the order or the thread of the work."""

import hashlib
import json

import numpy as np


def random_stream(seed: int, *name: str) -> np.random.Generator:
    """Return a named piece of work's stream, so that adding an insurer moves no other's draws."""
    digest = hashlib.sha256(json.dumps(name).encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest)])
