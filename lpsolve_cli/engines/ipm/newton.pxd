from lpsolve_cli.linalg.team cimport Span

# D(η, weight · change), with its side for the KKT system and that system's solution (dx, dy).
ctypedef struct Aim:
    const double* change  # indexed as x is
    double weight
    double eta
    double* side
    double* solution

# What one part of a job takes: a share of each run of the columns, and of the rows.
ctypedef struct Share:
    Span free
    Span boxed
    Span nonnegative
    Span rows
