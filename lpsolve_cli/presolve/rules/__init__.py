"""The reductions, each beside its undo. docs/presolve.md lists them."""
