"""The rays that a step with nothing in its way gives. Each lies on an edge of its cone."""

from collections.abc import Iterator

import numpy as np

from lpsolve_cli.core.certificates import DualRay, PrimalRay
from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.core.tolerances import DATA_ROUNDING
from lpsolve_cli.engines.simplex.refinement import solve_duals, solve_values
from lpsolve_cli.engines.simplex.solution import read_statuses
from lpsolve_cli.engines.simplex.tableau import Tableau

REFINEMENTS = 2
# Of the largest entry. Size alone cannot tell what only makes up for rounding (from 0.1 + 0.2 −
# 0.3, say) from the faint end of a long chain, so the check is offered both readings.
NOISE_LEVELS = (1e-14, 1e-24)


def dual_rays(tableau: Tableau, position: int) -> Iterator[DualRay]:
    """The row of B⁻¹ whose variable no move of the others can bring within its bounds."""
    tableau.store()
    variable = tableau.factors.basis[position]
    cost = np.zeros(tableau.variables)
    cost[variable] = -1.0 if tableau.values[variable] < tableau.lowers[variable] else 1.0
    y = solve_duals(tableau, cost, REFINEMENTS)
    n, basis = tableau.form.structurals, read_statuses(tableau)
    y[(tableau.positions[n:] >= 0) & (cost[n:] == 0)] = 0.0
    return (DualRay(ray, basis) for ray in _without_noise(y))


def is_residue(tableau: Tableau, position: int) -> bool:
    """Whether that row's variable is out of bounds by no more than rounding in the data."""
    variable, n = tableau.factors.basis[position], tableau.form.structurals
    value, lower, upper = tableau.values[variable], tableau.lowers, tableau.uppers
    y = tableau.factors.solved(np.arange(tableau.size) == position, transposed=True)
    terms = np.abs(y * tableau.values[n:]).sum()
    return bool(max(lower[variable] - value, value - upper[variable]) <= DATA_ROUNDING * terms)


def primal_rays(tableau: Tableau, entering: int) -> Iterator[PrimalRay]:
    """The edge along which a variable lowers the cost without end."""
    d = np.zeros(tableau.variables)
    d[entering] = -np.sign(tableau.reduced_costs[entering])
    solve_values(tableau, d, REFINEMENTS)
    n, basis = tableau.form.structurals, read_statuses(tableau)
    return (PrimalRay(ray, basis) for ray in _without_noise(d[:n]))


def _without_noise(ray: Vector) -> Iterator[Vector]:
    sizes, count = np.abs(ray), 0
    for level in NOISE_LEVELS:
        kept = sizes > level * sizes.max(initial=0.0)
        if count < (count := int(kept.sum())):
            yield np.where(kept, ray, 0.0)
