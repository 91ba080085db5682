"""Sparse factorizations, which know nothing of the methods that use them."""
