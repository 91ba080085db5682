"""The optimality conditions of a standard form, laid out for the steps, and the way back."""

import math

import numpy as np

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.sparse import Indices, Mask, SparseMatrix, Vector
from lpsolve_cli.engines.first_order.side import Operator, Side
from lpsolve_cli.engines.protocol import Figures, Run
from lpsolve_cli.forms.standard_form import StandardForm
from lpsolve_cli.linalg.lines import Lines
from lpsolve_cli.linalg.team import Team
from lpsolve_cli.linalg.vectors import dot, norm

SCALING_PASSES = 2
START = 0.2  # relative to the typical entry of b or c


class Conditions:
    """Two sides, and the complementarity that joins them:

        primal    Ax − b − p = 0             with p ≥ 0 on the inequalities, 0 ≤ x ≤ upper
        dual      c − Aᵀy − s + v = 0        with y ≥ 0 on the inequalities, s ≥ 0, v ≥ 0
        xᵀs + (upper − x)ᵀv + yᵀp = 0

    The form's one-sided slack columns become p, their rows turned to read ≥. Rows and columns are
    scaled, and sorted by length within each kind.
    """

    def __init__(self, form: StandardForm, depth: int, run: Run) -> None:
        self._form, self._tolerance = form, run.options.tolerance
        self._columns, self._rows, sign, equations = _arrange(form)
        by_row = form.matrix.take_columns(self._columns).transpose().take_columns(self._rows)
        row_factor, column_factor = _euclidean_factors(by_row)
        row_factor *= sign
        by_row.data[:] *= np.repeat(row_factor, by_row.column_lengths())
        by_row.data[:] *= column_factor[by_row.indices]
        run.matvecs += 2 * SCALING_PASSES
        run.limits.check()

        self._boxed = boxed = form.boxed_columns
        b, c = form.b[self._rows] * row_factor, form.c[self._columns] * column_factor
        upper = form.upper[self._columns[boxed] - form.free] / column_factor[boxed]
        b_size = root_mean_square(b) or (float(np.median(upper)) if form.boxed else 1.0)
        c_size = root_mean_square(c) or 1.0
        self._b, self._c, self._upper = b / b_size, c / c_size, upper / b_size
        self._x_factor, self._y_factor = column_factor * b_size, row_factor * c_size
        self._objective_unit = form.objective_unit * b_size * c_size

        # Residuals times these are relative to the unscaled b and c, as in the check.
        b_norm = np.hypot(norm(form.b * form.b_unit), norm(form.upper * form.x_unit[boxed]))
        c_norm = norm(form.c * form.c_unit)
        self._row_unit = form.b_unit[self._rows] * b_size / row_factor / (1 + b_norm)
        self._column_unit = form.c_unit[self._columns] * c_size / column_factor / (1 + c_norm)
        self._b_norm, self._c_norm = norm(self._b), norm(self._c)

        self.team, m, n = Team(run.limits), len(b), len(c)
        lines = Lines(by_row), Lines(by_row.transpose())
        a, a_transposed = (Operator(each, 1, self.team) for each in lines)
        self.primal = Side(a, a_transposed, -self._b, (form.free, form.boxed, equations, 0), depth)
        a, a_transposed = (Operator(each, -1, self.team) for each in lines)
        self.dual = Side(a_transposed, a, self._c, (equations, 0, form.free, form.boxed), depth)
        self._x, self._p = np.split(self.primal.values, [n])
        self._y, self._s, self._v = np.split(self.dual.values, [m, m + n - form.free])
        self.pairs = len(self._p) + len(self._s) + len(self._v)
        self._noisy: Mask | None = None  # of the boxed columns, by the last `measure`
        self._start()

    def _start(self) -> None:
        """Every pair has the same product, unless a narrow box makes it less."""
        for side in (self.primal, self.dual):
            side.values[side.free :] = START
        self._x[self._boxed] = np.minimum(START, self._upper / 2)
        self.primal.rooms[:] = self._upper - self._x[self._boxed]
        self._v[:] = np.minimum(START, START**2 / self.primal.rooms)

    def linearise(self) -> float:
        """Make the complementarity row for the present point (x̂, ŷ), and return its value there.

        The row is the duality gap less ŷ and x̂ times the two residuals, so it changes no solution.
        """
        primal, dual = self.primal, self.dual
        m, n, end_of_s = primal.rows, primal.columns, dual.size - dual.twins
        primal.prices[:n], primal.prices[n:] = dual.activities, self._y[dual.free :]
        dual.prices[:m], dual.prices[m:end_of_s] = primal.activities, self._x[primal.free :]
        dual.prices[end_of_s:] = primal.rooms
        return dot(primal.prices[n:], self._p) + dot(dual.prices[m:], dual.values[m:])

    def measure(self) -> tuple[Figures, float]:
        """The figures of x and y, and the larger relative violation in the scaled space.

        A wrong-signed reduced cost may count as a multiplier of the upper bound, however far off
        that is. But such noise never cancels in the gap, which then grows with the model's size.
        So once the gap alone holds out, the noise may count as dual infeasibility instead.
        """
        scaled_primal, pinfeas, _ = self.primal.violations(self._row_unit, self._upper, False)
        scaled_dual, dinfeas, bounds = self.dual.violations(self._column_unit, self._upper, False)
        figures, self._noisy = self._figures(pinfeas, dinfeas, bounds), None
        if self._form.boxed and self._only_the_gap_is_left(figures):
            reduced_costs = self.dual.activities[self._boxed]
            noisy = (reduced_costs < 0) & (self.primal.rooms > self._v)
            noise = reduced_costs * noisy
            dinfeas = math.hypot(dinfeas, norm(noise * self._column_unit[self._boxed]))
            other = self._figures(pinfeas, dinfeas, bounds + dot(noise, self._upper))
            if other.error < figures.error:
                figures, self._noisy = other, noisy
                scaled_dual = math.hypot(scaled_dual, norm(noise))
        return figures, max(scaled_primal / (1 + self._b_norm), scaled_dual / (1 + self._c_norm))

    def _only_the_gap_is_left(self, figures: Figures) -> bool:
        """The residuals are small, and the objective is right by an estimate free of that noise."""
        if not max(figures.pinfeas, figures.dinfeas) <= self._tolerance < figures.compl:
            return False
        products = dot(self._y[self.primal.equations :], self._p)
        bound = abs(dot(self._y, self.primal.activities) - products) + products
        bound += dot(self._x[self.primal.free :], self._s) + dot(self.primal.rooms, self._v)
        return self._objective_unit * bound <= self._tolerance * (1 + abs(figures.objective))

    def _figures(self, pinfeas: float, dinfeas: float, bounds: float) -> Figures:
        objective = self._objective_unit * dot(self._c, self._x) + self._form.offset
        dual_objective = self._objective_unit * (dot(self._b, self._y) - bounds) + self._form.offset
        compl = abs(objective - dual_objective) / (1 + abs(objective))
        return Figures(objective, dual_objective, pinfeas, dinfeas, compl)

    def ray_strengths(self) -> tuple[float, float]:
        """Objective value over residual, for y and for x taken as rays."""
        y_residual, _, bounds = self.dual.violations(self._column_unit, self._upper, True)
        x_residual = self.primal.violations(self._row_unit, self._upper, True)[0]
        x_residual += norm(self._x[self._boxed])
        y_value, x_value = dot(self._b, self._y) - bounds, -dot(self._c, self._x)
        return y_value / (y_residual + 1e-100), x_value / (x_residual + 1e-100)

    def point(self) -> Point:
        form, equations = self._form, self.primal.equations
        x, y, z = np.empty(form.columns), np.empty(form.rows), np.empty(form.columns)
        x[self._columns], y[self._rows] = self._x * self._x_factor, self._y * self._y_factor
        size = self._objective_unit / form.objective_unit
        z[self._columns] = self.dual.activities * size / self._x_factor
        if self._noisy is not None:
            z[self._columns[self._boxed][self._noisy]] = 0.0
        slacks, factor = form.slack_columns[self._rows[equations:]], abs(self._y_factor[equations:])
        x[slacks], z[slacks] = self._p * size / factor, self._y[equations:] * factor
        return Point(x, y, z)


def _arrange(form: StandardForm) -> tuple[Indices, Indices, Vector, int]:
    """The columns that stay and the rows, in order; the rows' signs; the number of equations."""
    matrix, end_of_boxed = form.matrix, form.free + form.boxed
    is_inequality = form.slack_columns >= end_of_boxed
    slacks = form.slack_columns[is_inequality]
    sign = np.ones(form.rows)
    sign[is_inequality] = -matrix.data[matrix.indptr[slacks]]
    kind = np.repeat([0, 1, 2], [form.free, form.boxed, form.columns - end_of_boxed])
    kind[slacks] = 3
    columns = np.lexsort((matrix.column_lengths(), kind))[: form.columns - len(slacks)]
    rows = np.lexsort((np.bincount(matrix.indices, minlength=form.rows), is_inequality))
    return columns.astype(np.int32), rows.astype(np.int32), sign[rows], form.rows - len(slacks)


def _euclidean_factors(by_row: SparseMatrix) -> tuple[Vector, Vector]:
    """Ruiz's passes in the 2-norm, which leave the largest singular value near 1."""
    squares = by_row._replace(data=np.square(by_row.data))
    columns, rows = (np.ones(length) for length in by_row.shape)  # the factors, squared
    for _ in range(SCALING_PASSES):
        for factors, sums in ((rows, squares.rmatvec(columns)), (columns, squares.matvec(rows))):
            factors /= np.sqrt(np.where(sums > 0, sums * factors, 1.0))
    return np.sqrt(rows), np.sqrt(columns)


def root_mean_square(values: Vector) -> float:
    return norm(values) / max(len(values), 1) ** 0.5
