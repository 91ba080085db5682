"""Potential reduction with products by A and Aᵀ alone, in memory linear in the nonzeros."""
