"""The words that mean something in LP format."""

SECTIONS = {
    spelling: section
    for section, spellings in {
        "maximize": "maximize, maximise, maximum, max",
        "minimize": "minimize, minimise, minimum, min",
        "rows": "subject to, such that, s.t., s.t, st., st, lazy constraints",
        "cuts": "user cuts",
        "bounds": "bounds, bound",
        "general": "generals, general, gen",
        "integer": "integers, integer, int",
        "binary": "binaries, binary, bin",
        "end": "end",
        "scenarios": "scenario",
        "semi-continuous columns": "semi-continuous, semis, semi",
        "special ordered sets": "sos",
        "general constraints": "general constraints, general constraint, gencons, genconstrs, g.c.",
        "a piecewise-linear objective": "pwlobj",
        "piecewise-linear constraints": "pwl",
    }.items()
    for spelling in spellings.split(", ")
}
"""From a header to its section. One that is beyond a linear program is called by what it holds."""

LINEAR_SECTIONS = ("objective", "rows", "cuts", "bounds", "general", "integer", "binary")
FIRST_WORDS = frozenset(spelling.split()[0].encode() for spelling in SECTIONS)

# Not every reader takes a row with two sides, or a constant in the objective, so our writer gives
# each a column. GLPK takes no model without a row. Our reader folds these stand-ins away again.
RANGE_PREFIX, CONSTANT, NO_ROW = "~range_", "~constant", "~empty"
OBJECTIVE_PREFIX = "~objective_"  # the free column that holds the value of a further objective
STAND_INS = (RANGE_PREFIX, CONSTANT, NO_ROW, OBJECTIVE_PREFIX)
