"""Running one engine alone."""

import lpsolve_cli


def solve(model, options=None, **settings):
    """With no rescue and no crossover, so that the answer is the engine's own."""
    return lpsolve_cli.solve(model, options, **{"rescue": False, "vertex": False} | settings)
