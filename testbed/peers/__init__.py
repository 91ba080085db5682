"""Other solvers, to judge ours by."""
