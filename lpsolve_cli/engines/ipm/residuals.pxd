cdef enum:
    SUMS = 6

# What one pass finds: that many sums, then as many peaks.
ctypedef struct Findings:
    double cost
    double dual_value
    double products
    double primal_squares  # unscaled
    double dual_squares
    double dual_ray_value  # the objective value of y as a ray
    double primal_peak
    double dual_peak
    double primal_size
    double dual_size
    double dual_ray_residual  # the largest wrong-signed entry of Aᵀy
    double primal_ray_residual
