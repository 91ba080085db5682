"""The three things that can prove a verdict. Every transformation can undo all three."""

from typing import NamedTuple

from lpsolve_cli.sparse import Vector


class Point(NamedTuple):
    """Values x, row duals y and reduced costs z, with c − Aᵀy − z ≈ 0."""

    x: Vector
    y: Vector
    z: Vector


class DualRay(NamedTuple):
    """Row multipliers, leaning as when minimising, that prove the constraints inconsistent."""

    y: Vector


class PrimalRay(NamedTuple):
    """A direction over the columns that meets no bound and improves the objective."""

    d: Vector


Evidence = Point | DualRay | PrimalRay
