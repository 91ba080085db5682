"""Running one engine alone."""

import lpsolve_cli


def solve(model, options=None, **settings):
    """With no rescue, so that the status is `stalled` if the engine fails."""
    return lpsolve_cli.solve(model, options, **{"rescue": False} | settings)
