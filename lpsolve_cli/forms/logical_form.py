"""The model as pivoting sees it: scaled, with one logical variable for each row's activity."""

from typing import NamedTuple

import numpy as np

from lpsolve_cli.core.certificates import Certificate, DualRay, Point, PrimalRay, Undo
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import SparseMatrix, Vector
from lpsolve_cli.forms.logical_kernels import (
    round_to_powers_of_two,
    scaled_vectors,
    scaled_with_logicals,
)
from lpsolve_cli.forms.scaling import repeat
from lpsolve_cli.forms.scaling_kernels import Equilibrator

GEOMETRIC_PASSES, MAX_NORM_PASSES = 2, 5  # at most
# Scaling by the largest entries alone saves about a tenth of the pivots. But it leaves mixed units
# mixed, and beyond this ratio within a row the small entries would be taken for noise.
WIDEST_ROW = 1e6


class LogicalForm(NamedTuple):
    """Minimise `cost @ x` subject to `matrix @ x = 0` and `lower <= x <= upper`.

    The matrix is [A −I], so the last variables are the rows' activities and their reduced costs
    are the row duals. A value times `x_unit`, or a reduced cost times `z_unit`, is in the model's
    units. The units are powers of two, so that scaling is exact.
    """

    matrix: SparseMatrix
    cost: Vector
    lower: Vector
    upper: Vector
    x_unit: Vector
    z_unit: Vector
    offset: float = 0.0  # of the objective, in the model's units

    @classmethod
    def of(cls, model: Model) -> "LogicalForm":
        rows, columns = model.matrix.shape
        factors = np.ones(rows + columns)
        column_factor, row_factor = factors[:columns], factors[columns:]
        skipped = np.zeros(columns, np.uint8)
        equilibrator = Equilibrator(model.matrix, skipped, row_factor, column_factor)
        repeat(equilibrator.max_norm_pass, MAX_NORM_PASSES)
        if equilibrator.widest_row() > WIDEST_ROW:
            repeat(equilibrator.geometric_pass, GEOMETRIC_PASSES)
            repeat(equilibrator.max_norm_pass, MAX_NORM_PASSES)
        round_to_powers_of_two(factors)
        matrix = scaled_with_logicals(model.matrix, factors)
        cost, lower, upper, x_unit, z_unit = scaled_vectors(model, factors)
        return cls(matrix, cost, lower, upper, x_unit, z_unit, model.sign * model.offset)

    @property
    def structurals(self) -> int:
        return self.matrix.shape[1] - self.matrix.shape[0]

    def scale(self, point: Point) -> tuple[Vector, Vector]:
        """Values and reduced costs of all variables, from a point of the minimising model."""
        n = self.structurals
        x = np.zeros(len(self.cost))
        x[:n] = point.x / self.x_unit[:n]
        x[n:] = (
            self.matrix.matvec(x) if point.activity is None else point.activity / self.x_unit[n:]
        )
        return x, np.concatenate([point.z, point.y]) / self.z_unit

    def unscale(self, certificate: Certificate) -> Certificate:
        """The same certificate in the units of the minimising model."""
        n = self.structurals
        x_unit, activity_unit = self.x_unit[:n], self.x_unit[n:]
        match certificate:
            case Point(x, y, z, basis, activity):
                activity = None if activity is None else activity * activity_unit + 0.0
                return Point(x * x_unit, y * self.z_unit[n:], z * self.z_unit[:n], basis, activity)
            case DualRay(y, basis):
                return DualRay(y * self.z_unit[n:], basis)
            case PrimalRay(d, basis):
                return PrimalRay(d * x_unit, basis)


def logical_form(model: Model) -> tuple[LogicalForm, Undo]:
    form = LogicalForm.of(model)
    return form, form.unscale
