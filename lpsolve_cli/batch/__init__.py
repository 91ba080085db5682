"""Solving many files, and judging the run. docs/batch.md is the manual.

jobs → (pool | cluster) → worker → Outcome → journal, gate → summary, junit
"""
