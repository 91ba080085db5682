"""The paper's form of a problem, and its points."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.sparse import Mask, SparseMatrix, Vector
from lpsolve_cli.forms.standard_form import StandardForm
from lpsolve_cli.linalg.vectors import dot


class PlainForm(NamedTuple):
    """Minimise cᵀx subject to Ax = b, with x ≥ 0 where `signed`.

    A point has Aᵀy + z = c when it is feasible, and z = 0 on the free columns always.
    """

    matrix: SparseMatrix
    b: Vector
    c: Vector
    signed: Mask

    @classmethod
    def of(cls, form: StandardForm) -> PlainForm:
        """Each upper bound becomes a row and a slack, after the form's own rows and columns."""
        (rows, columns), boxed, old = form.matrix.shape, form.boxed, form.matrix
        new_rows = np.arange(rows, rows + boxed, dtype=np.int32)
        ends = np.concatenate([old.indptr[1:][form.boxed_columns], np.full(boxed, old.nnz)])
        lengths = np.concatenate([[0], old.column_lengths(), np.ones(boxed, dtype=np.int32)])
        lengths[1:][form.boxed_columns] += 1
        matrix = SparseMatrix(
            (rows + boxed, columns + boxed),
            np.cumsum(lengths, dtype=np.int32),
            np.insert(old.indices, ends, np.tile(new_rows, 2)),
            np.insert(old.data, ends, 1.0),
        )
        b, c = np.concatenate([form.b, form.upper]), np.concatenate([form.c, np.zeros(boxed)])
        return cls(matrix, b, c, np.arange(columns + boxed) >= form.free)

    def residuals(self, point: Point) -> tuple[Vector, Vector]:
        """b − Ax and c − Aᵀy − z."""
        x, y, z = point[:3]
        return self.b - self.matrix.matvec(x), self.c - self.matrix.rmatvec(y) - z

    def mu(self, point: Point) -> float:
        return dot(point.x, point.z) / max(int(self.signed.sum()), 1)

    def x_weights(self, point: Point) -> Vector:
        """The X of Z dx + X dz = r. A free column's equation is dz = 0."""
        return np.where(self.signed, point.x, 1.0)
