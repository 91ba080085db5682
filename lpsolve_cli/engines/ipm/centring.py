"""Mehrotra's way of making a least-squares point interior."""

from lpsolve_cli.core.sparse import Vector
from lpsolve_cli.linalg.vectors import dot


def move_inside(left: Vector, right: Vector, least: float) -> float:
    """Shift both until they are positive and balanced. Returns their mean product."""
    left += max(-1.5 * left.min(), 0.0) + least
    right += max(-1.5 * right.min(), 0.0) + least
    half_product = 0.5 * dot(left, right)
    left_shift, right_shift = half_product / right.sum(), half_product / left.sum()
    left += left_shift
    right += right_shift
    return dot(left, right) / len(left)
