"""Staging a stall, since whether a real one happens turns on the last bits."""

from lpsolve_cli.engines.ipm import path


def stall_below(monkeypatch, error):
    """Make the interior-point path claim nothing, and end once its error is below `error`."""
    whole = path._steps

    def steps(*arguments):
        for step in whole(*arguments):
            yield step._replace(converged=False, ray=None)
            if step.figures.error < error:
                return

    monkeypatch.setattr(path, "_steps", steps)
