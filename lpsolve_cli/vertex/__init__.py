"""Basic solutions: crossover, sensitivity ranges and conflicts."""

from lpsolve_cli.vertex.basis_file import write_basis
from lpsolve_cli.vertex.stage import move_to_vertex

__all__ = ["move_to_vertex", "write_basis"]
