"""From a Model to a checked Result. `solving.py` is the place to start reading."""

from lpsolve_cli.pipeline.solving import solve

__all__ = ["solve"]
