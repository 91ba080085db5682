"""The published first-order methods, for any smooth convex function on the simplex."""
