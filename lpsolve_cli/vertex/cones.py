"""The cones of rays that prove a model infeasible or unbounded, and their extreme rays.

An extreme ray needs every one of its nonzeros. For Farkas rays, Gleeson and Ryan showed that
those are exactly the irreducible infeasible sets.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lpsolve_cli.core.certificates import DualRay, PrimalRay
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import SparseMatrix, Vector
from lpsolve_cli.core.tolerances import SUM_ROUNDING
from lpsolve_cli.engines.protocol import Engine, Run, Step, candidate_step
from lpsolve_cli.engines.simplex.crossover import push_to_basis
from lpsolve_cli.engines.simplex.dualised import multipliers_matrix
from lpsolve_cli.engines.simplex.rays import REFINEMENTS
from lpsolve_cli.engines.simplex.refinement import solve_duals, solve_values
from lpsolve_cli.engines.simplex.simplex import Simplex, Stalled
from lpsolve_cli.engines.simplex.tableau import Tableau
from lpsolve_cli.forms.logical_form import LogicalForm, logical_form
from lpsolve_cli.forms.scaling import power_of_two
from lpsolve_cli.forms.standard_form import with_row_variables

TOLERANCES = (1e-10, 1e-12, 1e-14)
RESCALINGS = 3
LARGEST_ENTRY = 2.0**6  # of a ray while pivoting, which gives the tolerance its meaning
LARGEST_GAIN = 2.0**6
NOISE_LEVELS = (1e-11, 1e-14, 1e-17, 1e-20, 1e-25)  # relative to the largest entry


class Budget(NamedTuple):
    """For one run of the simplex method, which has stalled if it needs more."""

    pivots: int | None = None
    work: float = math.inf


UNLIMITED = Budget()


class Cone:
    """The rays r with `matrix @ r = 0`, each entry of an allowed sign, and a positive gain.

    A ray has an entry for each variable of a LogicalForm. `gains[0]` is the gain from a unit rise
    of each entry and `gains[1]` from a unit fall, −∞ where that is not allowed. Splitting entries
    by sign and fixing the total gain gives a linear program whose vertices are the extreme rays.
    """

    def __init__(self, matrix: SparseMatrix, gains: Vector, limits: Limits) -> None:
        self._matrix, self._magnitudes = matrix, matrix._replace(data=np.abs(matrix.data))
        falls, self._entry = np.nonzero(np.isfinite(gains))
        gain = gains[falls, self._entry]
        # A huge bound must not swamp the rest of its column.
        excess = np.maximum(np.abs(gain) / LARGEST_GAIN, 1.0)
        self._unit = np.where(falls, -1.0, 1.0) / power_of_two(excess)
        split = matrix.take_columns(self._entry)
        split = split._replace(data=split.data * np.repeat(self._unit, split.column_lengths()))
        self._gain = gain * np.abs(self._unit)
        program = with_row_variables(split.with_row(self._gain))

        self._parts, variables = len(gain), program.shape[1]
        cost, lower, upper = np.zeros((3, variables))
        upper[: self._parts] = np.inf
        ones = np.ones(variables)
        self._tableau = Tableau(LogicalForm(program, cost, lower, upper, ones, ones), limits)

    @property
    def pivots(self) -> int:
        return self._tableau.pivots

    def extreme_ray_near(self, ray: Vector) -> Vector:
        """An extreme ray among the nonzeros of `ray`, or beside them if the ray is inexact."""
        parts = np.maximum(ray[self._entry] / self._unit, 0.0)
        parts *= LARGEST_ENTRY / parts.max()
        self._fix_gain(float(parts @ self._gain))
        x = self._tableau.form.lower.copy()
        x[: self._parts] = parts
        self._tableau.form.cost[:], self._tableau.form.upper[: self._parts] = 0.0, np.inf
        for _ in push_to_basis(self._tableau, x, np.zeros_like(x)):
            self._tableau.limits.check()
        return self._settle()

    def least_norm_ray(self, weights: Vector, budget: Budget = UNLIMITED) -> Vector:
        """The extreme ray with the least weighted 1-norm for its gain, which tends to be sparse.

        The dual simplex method grows it from nothing, so that a sparse ray is found quickly in a
        model of any size. An infinite weight keeps an entry at zero.
        """
        tableau = self._tableau
        cost = weights[self._entry] * np.abs(self._unit)
        tableau.form.cost[: self._parts] = np.where(np.isinf(cost), 0.0, cost)
        tableau.form.upper[: self._parts] = np.where(np.isinf(cost), 0.0, np.inf)
        tableau.values[:], tableau.edge_weights[:] = 0.0, 1.0
        tableau.set_basis(np.empty(0, dtype=np.int32), 1.0)
        self._fix_gain(1.0)
        return self._settle(budget)

    def separator(self, entry: int) -> Vector:
        """Multipliers u of the matrix's rows that single out one nonzero of the last ray.

        At each other nonzero j, uᵀ(column j) is the gain from a unit change of entry j.
        """
        tableau = self._tableau
        parts = np.flatnonzero(self._entry == entry)
        unit = np.zeros(tableau.variables)
        unit[parts[tableau.values[parts].argmax()]] = 1.0
        row = solve_duals(tableau, unit, REFINEMENTS)
        return -row[:-1] / (row[-1] or math.inf)

    def _fix_gain(self, gain: float) -> None:
        if not gain > 0:
            raise Stalled("the ray's margin is lost in rounding")
        self._tableau.form.lower[-1] = self._tableau.form.upper[-1] = gain

    def _settle(self, budget: Budget = UNLIMITED) -> Vector:
        """Pivot to an optimal vertex, and drop the entries that only make up for rounding.

        Size alone cannot tell those (from 0.1 + 0.2 − 0.3, say) from the faint end of a long chain.
        But without the latter, some row would be left unbalanced.
        """
        for tolerance in TOLERANCES:
            ray = self._optimal_ray(tolerance, budget)
            for level in NOISE_LEVELS:
                kept = np.where(np.abs(ray) > level * np.abs(ray).max(), ray, 0.0)
                terms = self._magnitudes.matvec(np.abs(kept))
                if (np.abs(self._matrix.matvec(kept)) <= SUM_ROUNDING * terms).all():
                    return kept
        return kept  # the check may still find it near enough

    def _optimal_ray(self, tolerance: float, budget: Budget) -> Vector:
        tableau = self._tableau
        parts = tableau.values[: self._parts]
        for _ in range(RESCALINGS):
            most_work = tableau.work() + budget.work
            for _ in Simplex(tableau, rays=False).optimise(tolerance, most_pivots=budget.pivots):
                tableau.limits.check()
                if tableau.work() > most_work:
                    raise Stalled("the search has had its share of the work")
            size = parts.max(initial=0.0) / LARGEST_ENTRY
            if not 0 < size < math.inf:
                raise Stalled("there is no ray")
            if 0.1 < size < 10:
                break
            self._fix_gain(tableau.form.lower[-1] / size)
        solve_values(tableau, tableau.values, REFINEMENTS)
        ray = np.zeros(self._matrix.shape[1])
        np.add.at(ray, self._entry, np.maximum(parts, 0.0) * self._unit)
        return ray


def farkas_cone(form: LogicalForm, limits: Limits) -> Cone:
    """Multipliers z of the columns and y of the rows, with z + Aᵀy = 0 and a positive margin."""
    return Cone(multipliers_matrix(form), np.array([form.lower, -form.upper]), limits)


def recession_cone(form: LogicalForm, limits: Limits) -> Cone:
    """Directions that meet no bound and lower the cost."""
    unblocked = np.isinf([form.upper, form.lower])
    return Cone(form.matrix, np.where(unblocked, [-form.cost, form.cost], -np.inf), limits)


def _to_extreme_ray(form: LogicalForm, run: Run) -> Iterator[Step]:
    """Offer an extreme ray near the run's start, which is a ray."""
    n, start = form.structurals, run.start
    assert isinstance(start, DualRay | PrimalRay)
    if isinstance(start, DualRay):
        cone, ray = farkas_cone(form, run.limits), -form.matrix.rmatvec(start.y / form.z_unit[n:])
    else:
        cone, ray = recession_cone(form, run.limits), np.zeros(len(form.cost))
        ray[:n] = start.d / form.x_unit[:n]
        ray[n:] = form.matrix.matvec(ray)
    try:
        extreme = cone.extreme_ray_near(ray)
    except Stalled:
        return
    finally:
        run.pivots += cone.pivots
    yield candidate_step(
        "crossover", DualRay(extreme[n:]) if isinstance(start, DualRay) else PrimalRay(extreme[:n])
    )


TO_EXTREME_RAY = Engine(logical_form, _to_extreme_ray, None)
