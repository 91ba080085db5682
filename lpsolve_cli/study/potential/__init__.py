"""The published first-order methods, for any smooth convex function over Ax = b, x ≥ 0."""
