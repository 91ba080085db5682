"""Presolve's inlined thresholds are those of the check."""

from pathlib import Path

from lpsolve_cli.core.tolerances import DATA_ROUNDING, DATA_ROUNDING_FLOOR


def test_the_c_literals_equal_the_shared_tolerances():
    source = (Path(__file__).parents[2] / "lpsolve_cli/presolve/lines.pxd").read_text("utf-8")
    assert f"{DATA_ROUNDING} * magnitude + {DATA_ROUNDING_FLOOR}" in source
