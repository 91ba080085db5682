"""Examples 2.2 to 2.4 of Gonzalez-Lima, Wei and Wolkowicz: where the normal equations go wrong.

As in the paper, the normal equations are solved with 6 or 8 digits. The reference is Newton's full
system in rational arithmetic.
"""

from decimal import Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pytest

from lpsolve_cli.core.certificates import Point
from lpsolve_cli.core.options import Options
from lpsolve_cli.core.sparse import SparseMatrix
from lpsolve_cli.engines.protocol import Run
from lpsolve_cli.forms.plain_form import PlainForm
from lpsolve_cli.study.stable.factored import Factored
from lpsolve_cli.study.stable.iterative import Iterative
from lpsolve_cli.study.stable.null_space import Basis, NullSpace


class Example(NamedTuple):
    a: list
    b: list
    c: list
    x: list
    y: list  # where the paper omits it, recovered from the dual residual
    z: list
    centring: float
    digits: int
    published_dx: list

    def plain(self):
        b, c = np.array(self.b, float), np.array(self.c, float)
        return PlainForm(SparseMatrix.from_array(self.a), b, c, np.ones(len(c), bool))

    def point(self):
        return Point(*(np.array(part) for part in (self.x, self.y, self.z)))

    def target(self):
        return self.centring * np.dot(self.x, self.z) / len(self.x)

    def as_numbers(self, kind):
        """A, x, z, the residuals and the wanted change of the products."""
        a, b, c, x, y, z = (np.vectorize(kind, [object])(np.array(v, float)) for v in self[:6])
        return a, x, z, b - a @ x, c - a.T @ y - z, kind(self.target()) - x * z


EXAMPLES = {
    "2.2": Example(
        [[1, 1]], [1], [-1, 1],
        [9.183012e-1, 1.356397e-8], [-1.163398], [2.193642e-8, 1.836603],
        0.1, 6, [8.16989e-2, -1.35442e-8],
    ),
    "2.3": Example(
        [[1, 0, 1, 0], [0, 2, 0, -1]], [2, 0], [1, 1, 1, 1],
        [9.9985999e-1, 2.3975770e-4, 9.9983748e-1, 1.7333628e-4],
        [0.99982, 1.92e-4],
        [1.3758855e-4, 9.9979802e-1, 2.8397156e-4, 1.0001754],
        1.0, 8, [1.92649415e-4, -1.19476143e-4, 1.098805846e-4, 6.722683477e-5],
    ),
    "2.4": Example(
        [[1, 0, 1, 0], [2, 2, 2, -1]], [2, 4], [1, 1, 1, 1],
        [9.9985681e-1, 8.1713298e-5, 1.0001432, 1.634266e-4],
        [0.99942227, 1.9159425e-4],
        [1.9454628e-4, 9.9961681e-1, 1.9454628e-4, 1.0001916],
        1.0, 8, [1.16701057e-4, 2.39921125e-5, -1.16711057e-4, 4.79842209e-5],
    ),
}  # fmt: skip


def eliminate(matrix, side):
    """Gaussian elimination in the entries' own arithmetic."""
    rows = np.column_stack([matrix, side])
    for k in range(len(side)):
        pivot = k + np.argmax(abs(rows[k:, k]))
        rows[[k, pivot]] = rows[[pivot, k]]
        rows[k] = rows[k] / rows[k, k]
        for i in set(range(len(side))) - {k}:
            rows[i] = rows[i] - rows[i, k] * rows[k]
    return rows[:, -1]


def normal_equations(example, kind):
    """dx by the paper's (2.11). With fractions it is exact."""
    a, x, z, primal, dual, change = example.as_numbers(kind)
    d = x / z
    dy = eliminate((a * d) @ a.T, primal + a @ (d * dual - change / z))
    return (d * (a.T @ dy) - d * dual + change / z).astype(float)


def by_reduction(variant, example):
    run = Run(Options())
    space = NullSpace(Basis(example.plain(), run.limits), np.ones(len(example.x), bool))
    return variant(space, run).linearise(example.point())


def by_lsqr(example):
    return by_reduction(Iterative, example)


def by_lu(example):
    return by_reduction(Factored, example)


def stable(example, linearise):
    return linearise(example).direction(example.target() - np.multiply(example.x, example.z)).x


def error(found, exact):
    return np.abs(found - exact).max() / np.abs(exact).max()


def rounded(digits):
    """Arithmetic in which a singular system gives NaN."""
    return localcontext(prec=digits, traps=[])


def short(value):
    return +Decimal(value)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_reference_is_the_published_direction(name):
    example = EXAMPLES[name]
    assert error(np.array(example.published_dx), normal_equations(example, Fraction)) < 1e-5


@pytest.mark.parametrize("linearise", [by_lsqr, by_lu])
@pytest.mark.parametrize("name", EXAMPLES)
def test_the_stable_direction_is_accurate_where_the_normal_equations_are_not(name, linearise):
    example = EXAMPLES[name]
    exact = normal_equations(example, Fraction)
    with rounded(example.digits):
        assert not error(normal_equations(example, short), exact) < 1e-4
    assert error(stable(example, linearise), exact) < 1e-7


@pytest.mark.parametrize("name", ["2.2", "2.4"])
def test_the_advantage_holds_with_equally_short_arithmetic(name):
    """Not so in example 2.3, where the two then lose the same digits."""
    example = EXAMPLES[name]
    exact = normal_equations(example, Fraction)
    with rounded(example.digits):
        a, x, z, primal, dual, change = example.as_numbers(short)
        corner = np.full((len(a), len(a)), short(0))
        matrix = np.block([[np.diag(z), -(a * x).T], [a, corner]])
        dx = eliminate(matrix, np.concatenate([change - x * dual, primal]))[: len(x)]
        assert error(dx.astype(float), exact) < 1e-3
        assert not error(normal_equations(example, short), exact) < 1


@pytest.mark.parametrize("linearise", [by_lsqr, by_lu])
def test_double_precision_fails_the_same_way_nearer_the_boundary(linearise):
    example = EXAMPLES["2.2"]
    x, z = np.multiply(example.x, [1, 2**-33]), np.multiply(example.z, [2**-33, 1])
    example = example._replace(x=x, z=z)
    exact = normal_equations(example, Fraction)
    assert error(normal_equations(example, np.float64), exact) > 0.1
    assert error(stable(example, linearise), exact) < 1e-12
