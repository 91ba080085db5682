"""Changes to a model that are no part of presolve, each beside its undo."""
