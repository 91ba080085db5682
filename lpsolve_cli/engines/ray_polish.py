# cython: language_level=3
"""Ray polishing: make a rough ray exact. Drop its noise, and project what is left.

Both kinds of ray are a vector v whose entries, and whose products aᵀv with the lines (rows or
columns) of a matrix, must have allowed signs. The check measures aᵀv relative to Σ|aᵢvᵢ|, so all
changes here are relative to the entries: a tiny entry stays tiny, and a zero stays zero.
"""

from collections.abc import Iterator

import cython
import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.lpsolve_cli.core.views import ConstBytes, ConstDoubles, ConstInts, Doubles

from lpsolve_cli import verify
from lpsolve_cli.core.certificates import DualRay, PrimalRay
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.sparse import SparseMatrix, Vector
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.engines.ray_projection import by_conjugate_gradients, by_factorization

NOISY = cython.declare(cython.double, 1e-3)  # a wrong aᵀv above NOISY · Σ|aᵢvᵢ| is all noise
SWEEPS = 50
PROJECTIONS = 4
CLEAR = 100  # times the largest residual
VANISHED = 1e-3  # an entry that a projection shrinks by this factor is set to zero
LEAST_STEPS = 500  # conjugate-gradient steps; or in all, half the products made so far


class RayPolisher:
    """For the rays of one kind on one model. Each column of `_lines` is a line."""

    def __init__(self, model: Model, kind: type[DualRay | PrimalRay], run: Run) -> None:
        self._model, self._kind, self._run = model, kind, run
        self._near_misses = 0
        self._measure = verify.dual_ray if kind is DualRay else verify.primal_ray
        rows = np.isfinite([model.row_lower, model.row_upper])
        columns = np.isfinite([model.column_lower, model.column_upper])
        # Whether each entry, and each product, may be positive; and whether it may be negative.
        if kind is DualRay:
            self._lines, self._signs, self._product_signs = model.matrix, rows, columns[::-1]
        else:
            self._lines, self._signs = model.matrix.transpose(), ~columns[::-1]
            self._product_signs = ~rows[::-1]

    def candidates(self, ray: Vector) -> Iterator[Vector]:
        """Ever more exact rays. Projections cost more, so they come ever more seldom."""
        ray = self.denoised(ray)
        yield ray
        if self._measure(self._model, ray).normwise_fault():
            return  # it is wrong by more than rounding
        self._near_misses += 1
        if self._near_misses.bit_count() > 1:
            return
        steps = max(LEAST_STEPS, self._run.matvecs // (4 * PROJECTIONS))
        for _ in range(PROJECTIONS):
            factors = 1 + self._least_change(ray, steps)
            ray = self.denoised(np.where(factors > VANISHED, ray * factors, 0.0))
            if not ray.any():
                return
            yield ray

    def denoised(self, ray: Vector) -> Vector:
        kept = np.where(np.where(ray > 0, *self._signs), ray, 0.0)
        may_rise, may_fall = (signs.view(np.uint8) for signs in self._product_signs)
        for sweep in range(SWEEPS):
            self._run.matvecs += 1
            if not _drop_noise(self._lines, may_rise, may_fall, kept, sweep % 2 == 1):
                break
        return kept

    def _least_change(self, ray: Vector, steps: int) -> Vector:
        """The least change, relative to each entry, that removes the residuals.

        A product of an allowed sign is one more entry, which may change in proportion too.
        """
        used = np.flatnonzero(ray)
        terms = self._lines.transpose().take_columns(used).transpose()
        terms.data[:] *= ray[used][terms.indices]
        ones = np.ones(len(used))
        sizes = terms._replace(data=np.abs(terms.data)).rmatvec(ones)
        binding = (sizes > 0) & ~self._product_signs.all(axis=0)
        lines = terms.take_columns(np.flatnonzero(binding))
        lines.data[:] /= np.repeat(sizes[binding], lines.column_lengths())
        products = lines.rmatvec(ones)
        may_rise, may_fall = self._product_signs[:, binding]
        allowed = np.where(products > 0, may_rise, may_fall)
        change = np.zeros(len(ray))
        if allowed.all():
            return change
        # A product no larger than the residuals is likely to be a zero that fell on the right side.
        allowed &= np.abs(products) > min(CLEAR * np.abs(products[~allowed]).max(), NOISY)
        problem = lines, np.where(allowed, products, 0.0), np.where(allowed, 0.0, -products)
        if self._run.factorizations:
            change[used] = by_factorization(*problem, self._run, self._kind is PrimalRay)
        else:
            change[used] = by_conjugate_gradients(*problem, self._run, steps)
        return change


def _drop_noise(
    lines: SparseMatrix,
    may_rise: ConstBytes,
    may_fall: ConstBytes,
    ray: Doubles,
    backwards: cython.bint,
) -> bool:
    """Zero the entries that push a noisy line the wrong way. Returns whether there were any."""
    start: ConstInts = lines.indptr
    index: ConstInts = lines.indices
    value: ConstDoubles = lines.data
    dropped: cython.bint = False
    count = may_rise.shape[0]
    for turn in range(count):
        line = count - 1 - turn if backwards else turn
        product = terms = 0.0
        for k in range(start[line], start[line + 1]):
            product += value[k] * ray[index[k]]
            terms += fabs(value[k] * ray[index[k]])
        if fabs(product) > NOISY * terms and not (may_rise if product > 0 else may_fall)[line]:
            dropped = True
            for k in range(start[line], start[line + 1]):
                if (value[k] * ray[index[k]] > 0) == (product > 0):
                    ray[index[k]] = 0.0
    return dropped
