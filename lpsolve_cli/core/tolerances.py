"""The thresholds on which two packages must agree. All others stand beside their code."""

# The rounding error of a computed sum Σtᵢ, relative to Σ|tᵢ|. The check forgives this much, so
# presolve and the search for extreme rays take a smaller sum for zero.
SUM_ROUNDING = 1e-14

# Data written to twelve digits can make a feasible model miss by DATA_ROUNDING · Σ|tᵢ| plus the
# floor. The check accepts no smaller miss as proof of infeasibility, so presolve and the simplex
# method offer none. presolve/lines.pxd needs both as C literals; a test keeps them equal.
DATA_ROUNDING, DATA_ROUNDING_FLOOR = 1e-11, 1e-13

# The largest residual of a ray, relative to the ray's objective value. The check refuses a larger
# one, so the interior-point method offers none.
RAY_RESIDUAL = 1e-6

# The largest residual of a ray in one row or column, relative to the Σ|tᵢ| of that row or column.
# The check refuses a larger one, so ray polishing aims below it.
RAY_COMPONENTWISE_RESIDUAL = 1e-12

# The largest of PInfeas, DInfeas and Compl at which crossover usually needs few pivots. The
# interior-point method hands over from here if it stops gaining, and the pipeline takes it up.
NEAR_OPTIMUM = 1e-5
