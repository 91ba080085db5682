"""The types that every layer shares. No algorithm is here, and no input or output."""
