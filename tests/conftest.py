import os

# Tests run in parallel processes, and no model here is large enough to gain from BLAS threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
