"""The three-layer model: a hidden risk class, a behaviour that depends on the last, and a loss."""
