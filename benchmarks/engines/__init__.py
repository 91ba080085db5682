"""One method or stage at a time."""

ALONE = {
    "method": "ipm",
    "rescue": False,
    "vertex": False,
}  # so that the answer is the engine's own
