"""The environment of the processes that are ours: the command and its batch workers.

BLAS starts its threads as it loads, which costs more than a small solve, and they would compete
with the factorization's own. The library never applies this to its caller.
"""

ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
