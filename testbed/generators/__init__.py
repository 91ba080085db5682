"""Seeded models."""
