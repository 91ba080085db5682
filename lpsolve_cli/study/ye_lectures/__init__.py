"""The methods of Ye's lectures (2023)."""
