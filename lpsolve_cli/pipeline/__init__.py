"""From a Model to a checked Result. Start reading at `solve.py`."""
