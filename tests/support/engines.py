"""Running one engine alone."""

import lpsolve_cli


def solve(model, **settings):
    """With no rescue, no crossover and no rival, so that the answer is the engine's own."""
    method = "simplex" if "start" in settings else "ipm"
    return lpsolve_cli.solve(
        model, **{"method": method, "rescue": False, "vertex": False} | settings
    )
