"""The methods of Miao's thesis (2002)."""
