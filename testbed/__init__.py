"""Models and other solvers, for both the tests and the benchmarks. It is not shipped."""
