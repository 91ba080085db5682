"""Any linear program as one whose optimal value, and a central pair, are known."""

import numpy as np
from scipy import sparse

from lpsolve_cli.core.certificates import DualRay, PrimalRay
from lpsolve_cli.core.limits import Limits
from lpsolve_cli.core.sparse import SparseMatrix, Vector
from lpsolve_cli.forms.plain_form import PlainForm
from lpsolve_cli.forms.standard_form import StandardForm

RAY_RATIO = 1e-6  # τ over κ, below which the point may be a ray


class Embedding:
    """Minimise cᵀx subject to `matrix` x = b and x ≥ 0. The optimal value is 0, and x = e is
    feasible, as is the dual slack s = e.

    It is the self-dual model of Ye, Todd and Mizuno. With equations written as two inequalities
    and free columns as differences, the given LP is Gv ≥ h, v ≥ 0, with costs g. Then x = (u, w),
    where u = (y, v, τ, θ) has N entries, and w = Mu + (0, 0, 0, N) with the skew matrix

              ⎛  0    G   −h   · ⎞
        M  =  ⎜ −Gᵀ   0    g   r ⎟        r is what makes u = e give w = e, and the cost is Nθ.
              ⎜  hᵀ  −gᵀ   0   · ⎟
              ⎝  ·   −rᵀ   ·   0 ⎠
    """

    def __init__(self, form: StandardForm, limits: Limits) -> None:
        """The matrix is four times the model's, so the limits are checked after each copy."""
        self._form, plain = form, PlainForm.of(form)
        self._b, self._c = plain.b, plain.c
        a = plain.matrix.to_scipy()
        a = sparse.hstack([a, -a[:, : form.free]])
        rows = sparse.vstack([a, -a])
        h, g = np.append(plain.b, -plain.b), np.append(plain.c, -plain.c[: form.free])
        limits.check()
        skew = sparse.bmat([[None, rows], [-rows.T, None]])
        limits.check()
        skew = _bordered(skew, np.append(-h, g))
        limits.check()
        skew = _bordered(skew, 1 - skew @ np.ones(skew.shape[0]))
        limits.check()
        self._half = size = skew.shape[0]
        whole = sparse.hstack([skew, -sparse.eye(size)])
        limits.check()
        self.matrix = SparseMatrix.from_array(whole)
        self.b, self.c = np.zeros(size), np.zeros(2 * size)
        self.b[-1], self.c[size - 1] = -size, size

    def solution(self, x: Vector) -> tuple[Vector, Vector]:
        """The x and y of the standard form that x stands for."""
        y, v, tau, _ = self._parts(x)
        return v[: self._form.columns] / tau, y[: self._form.rows] / tau

    def ray(self, x: Vector) -> DualRay | PrimalRay | None:
        y, v, tau, kappa = self._parts(x)
        if tau > RAY_RATIO * kappa:
            return None
        if self._b @ y > -self._c @ v:
            return DualRay(y[: self._form.rows])
        return PrimalRay(v[: self._form.columns])

    def _parts(self, x: Vector) -> tuple[Vector, Vector, float, float]:
        """y and v, rejoined, then τ and its slack κ."""
        rows, columns = len(self._b), len(self._c)
        up, down, v, negated = np.split(x[: self._half - 2], np.cumsum([rows, rows, columns]))
        v = v.copy()
        v[: self._form.free] -= negated
        return up - down, v, x[self._half - 2], x[-2]


def _bordered(skew: sparse.csc_array, column: Vector) -> sparse.csc_array:
    border = sparse.csc_array(column[:, None])
    return sparse.csc_array(sparse.bmat([[skew, border], [-border.T, None]]))
