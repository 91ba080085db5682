"""What a basis tells: sensitivity ranges, and extreme rays."""

from lpsolve_cli.formats.basis import write_basis

__all__ = ["write_basis"]
