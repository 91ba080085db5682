"""`lpsolve check`: the same tests, on a result that was stored as JSON."""
