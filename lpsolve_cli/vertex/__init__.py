"""Basic solutions: crossover, sensitivity ranges and conflicts."""

from lpsolve_cli.vertex.basis_file import write_basis

__all__ = ["write_basis"]
