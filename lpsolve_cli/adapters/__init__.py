"""The solver behind the interfaces of SciPy, PuLP and Pyomo."""
