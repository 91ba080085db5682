# cython: language_level=3, boundscheck=False
"""Vector operations with no temporaries, and sums in a fixed order. A `team` shares the work."""

import cython
from cython import address, double, p_const_double, p_double
from cython.cimports.libc.math import INFINITY, fabs, sqrt
from cython.cimports.lpsolve_cli.core.views import ConstDoubles, Doubles
from cython.cimports.lpsolve_cli.linalg.team import RESULTS, Span, Team, parts_for, span
from cython.cimports.lpsolve_cli.linalg.vectors import Operands


def dot(a: ConstDoubles, b: ConstDoubles, team: Team | None = None) -> float:
    if team is None:
        return inner(address(a[0]), address(b[0]), 0, a.shape[0])
    given: Operands = _operands(a, b, address(team.results[0][0]))
    team.share(_dot, address(given), given.parts)
    return team.total(0, given.parts)


def norm(a: ConstDoubles) -> float:
    return sqrt(inner(address(a[0]), address(a[0]), 0, a.shape[0]))


def largest(a: ConstDoubles, team: Team | None = None) -> float:
    """The largest magnitude. NaN counts as infinite, so that a failed solve never looks exact."""
    if team is None:
        return extreme(address(a[0]), 0, a.shape[0])
    given: Operands = _operands(a, a, address(team.results[0][0]))
    team.share(_largest, address(given), given.parts)
    return team.peak(0, given.parts)


def add_multiple(target: Doubles, factor: double, source: ConstDoubles) -> None:
    for i in range(target.shape[0]):
        target[i] += factor * source[i]


def axpby(target: Doubles, scale: double, factor: double, source: ConstDoubles, team: Team) -> None:
    """target ← scale · target + factor · source."""
    given: Operands = _operands(source, source, address(target[0]))
    given.a_weight, given.b_weight = factor, scale
    team.share(_axpby, address(given), given.parts)


def assign(target: Doubles, factor: double, source: ConstDoubles, team: Team) -> None:
    """target ← factor · source."""
    given: Operands = _operands(source, source, address(target[0]))
    given.a_weight = factor
    team.share(_assign, address(given), given.parts)


def readable(vector: ConstDoubles) -> p_const_double:
    """The array's memory, which the caller must keep alive."""
    return address(vector[0])


def writable(vector: Doubles) -> p_double:
    return address(vector[0])


def inner(
    a: p_const_double, b: p_const_double, begin: cython.Py_ssize_t, end: cython.Py_ssize_t
) -> double:
    sums = cython.declare(double[8], [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0])
    while begin + 8 <= end:
        for lane in range(8):
            sums[lane] += a[begin + lane] * b[begin + lane]
        begin += 8
    total = (sums[0] + sums[2] + sums[4] + sums[6]) + (sums[1] + sums[3] + sums[5] + sums[7])
    for i in range(begin, end):
        total += a[i] * b[i]
    return total


def extreme(a: p_const_double, begin: cython.Py_ssize_t, end: cython.Py_ssize_t) -> double:
    peak = 0.0
    for i in range(begin, end):
        if not fabs(a[i]) <= peak:  # seldom, so it costs less than a chain of maxima
            if not fabs(a[i]) < INFINITY:
                return INFINITY
            peak = fabs(a[i])
    return peak


@cython.cfunc
@cython.exceptval(check=False)
def _operands(a: ConstDoubles, b: ConstDoubles, out: cython.p_double) -> Operands:
    return Operands(a.shape[0], parts_for(a.shape[0] / 2), address(a[0]), address(b[0]), 0, 0, out)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _dot(context: cython.p_void, part: cython.int, thread: cython.int) -> cython.void:
    given = cython.cast(cython.pointer[Operands], context)
    own: Span = span(given.length, part, given.parts)
    given.out[part * RESULTS] = inner(given.a, given.b, own.begin, own.end)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _largest(context: cython.p_void, part: cython.int, thread: cython.int) -> cython.void:
    given = cython.cast(cython.pointer[Operands], context)
    own: Span = span(given.length, part, given.parts)
    given.out[part * RESULTS] = extreme(given.a, own.begin, own.end)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _axpby(context: cython.p_void, part: cython.int, thread: cython.int) -> cython.void:
    given: Operands = cython.cast(cython.pointer[Operands], context)[0]
    own: Span = span(given.length, part, given.parts)
    for i in range(own.begin, own.end):
        given.out[i] = given.b_weight * given.out[i] + given.a_weight * given.a[i]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _assign(context: cython.p_void, part: cython.int, thread: cython.int) -> cython.void:
    given: Operands = cython.cast(cython.pointer[Operands], context)[0]
    own: Span = span(given.length, part, given.parts)
    for i in range(own.begin, own.end):
        given.out[i] = given.a_weight * given.a[i]
