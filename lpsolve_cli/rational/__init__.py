"""Long numbers, and a model in fractions. The check and the exact solver both use them."""
