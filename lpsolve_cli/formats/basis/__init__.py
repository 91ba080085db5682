"""Basis files: the MPS basis format both ways, and HiGHS's own for reading."""

from lpsolve_cli.formats.basis.reader import read_basis
from lpsolve_cli.formats.basis.writer import write_basis

__all__ = ["read_basis", "write_basis"]
