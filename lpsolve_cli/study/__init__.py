"""The papers' methods as published, for study. Nothing that runs by default imports them."""

STEP_LIMIT = (
    20_000  # for the methods of many short steps; a small model takes some seconds for these
)
