"""Equations that repeat the others but for rounding, as when a total is written to twelve digits.

They disagree by less than any tolerance, so no method notices. Finding them takes a factorization,
which is spent only on data that look rounded.
"""

from typing import TYPE_CHECKING

import numpy as np

from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.core.tolerances import SUM_ROUNDING
from lpsolve_cli.linalg.vectors import dot, largest
from lpsolve_cli.presolve.shortfalls import Shortfall, rounded_totals

if TYPE_CHECKING:
    from lpsolve_cli.linalg.kkt.system import Tally

MOST_NONZEROS = 100_000  # in a larger model, a warning is not worth a factorization
SHIFT, ROUNDS = 1e-10, 3  # of inverse iteration
DEPENDENT = 1e-11  # the most that a blend of unit rows may leave of a column


def rounded_equation(model: Model, x: Vector, limits: Limits, tally: "Tally") -> list[Shortfall]:
    """An equation that the others contradict, if there is one. `x` nearly meets them all."""
    if model.nonzeros > MOST_NONZEROS or not (rounded := rounded_totals(model)):
        return []
    from lpsolve_cli.linalg.kkt.system import KKTSystem

    rows = np.flatnonzero(model.row_lower == model.row_upper)
    by_row = model.matrix.transpose().take_columns(rows)
    norms = np.sqrt(by_row._replace(data=by_row.data**2).rmatvec(np.ones(model.columns)))
    norms[norms == 0] = 1.0
    by_row.data[:] /= np.repeat(norms, by_row.column_lengths())
    misses = model.row_lower[rows] / norms - by_row.rmatvec(x)
    terms = by_row._replace(data=np.abs(by_row.data)).rmatvec(np.abs(x))

    kkt = KKTSystem(by_row.transpose(), limits, tally)
    kkt.factorize(np.ones(model.columns), np.full(len(rows), SHIFT))
    blend = misses
    for _ in range(ROUNDS):
        blend = kkt.solve(np.zeros(model.columns), blend)[1]
        blend /= largest(blend) or 1.0
    tally.matvecs += 4
    amount, parts = abs(dot(blend, misses)), np.abs(blend)
    if not (
        largest(by_row.matvec(blend)) <= DEPENDENT and amount > SUM_ROUNDING * dot(parts, terms)
    ):
        return []
    k = int((parts * np.where(np.isin(rows, rounded), 1.0, 1e-3)).argmax())
    return [Shortfall(int(rows[k]), float(amount * norms[k] / parts[k]), is_conflict=False)]
