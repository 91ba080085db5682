"""The step kernels, compiled for AVX-512."""
