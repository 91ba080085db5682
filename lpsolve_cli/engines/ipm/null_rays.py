"""Rays that the path cannot reach, because they make every Newton system inconsistent.

Dependent equations that disagree have Aᵀy = 0 with bᵀy > 0. Dependent free columns whose costs
disagree have Ad = 0 with cᵀd < 0. Inverse iteration finds either, if it exists.
"""

from collections.abc import Iterator

import numpy as np

from lpsolve_cli.core.certificates import DualRay, PrimalRay
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.standard_form import StandardForm
from lpsolve_cli.linalg.kkt.system import KKTSystem
from lpsolve_cli.linalg.vectors import largest

SHIFT = 1e-8
ROUNDS = 3
NULL = 1e-11  # the largest image of a null vector whose largest entry is 1


def null_rays(form: StandardForm, kkt: KKTSystem, run: Run) -> Iterator[DualRay | PrimalRay]:
    """Candidates for the check."""
    no_f, no_g = np.zeros(form.columns), np.zeros(form.rows)
    kkt.factorize(np.ones(form.columns), np.full(form.rows, SHIFT))
    y = form.b
    for _ in range(ROUNDS):
        y = kkt.solve(no_f, y)[1]
        y /= largest(y) or 1.0
    run.matvecs += 1
    if y.any() and largest(form.matrix.rmatvec(y)) <= NULL:
        yield DualRay(y)

    if form.free:
        is_free = np.arange(form.columns) < form.free
        kkt.factorize(np.where(is_free, SHIFT, SHIFT**-2), np.ones(form.rows))
        d = -form.c * is_free
        for _ in range(ROUNDS):
            d = kkt.solve(-d, no_g)[0] * is_free
            d /= largest(d) or 1.0
        run.matvecs += 1
        if d.any() and largest(form.matrix.matvec(d)) <= NULL:
            yield PrimalRay(d)
