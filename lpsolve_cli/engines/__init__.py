"""The methods that a default solve, `auto` or a rescue can run, and the fast first-order method."""
