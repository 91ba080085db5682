"""The dialect cases, and ways to read and write text."""

import csv
import io
from pathlib import Path

from lpsolve_cli import read_model, read_mps, write_model, write_mps
from lpsolve_cli.rational.model import rational_model

CASES = Path(__file__).parents[1] / "data" / "cases"
with (CASES / "index.csv").open(encoding="utf-8") as index:
    CASE_INDEX = {row["name"]: row for row in csv.DictReader(index)}
READABLE = [
    name for name, row in CASE_INDEX.items() if row["status"] != "error" and name != "no_endata"
]


def case(name):
    return (CASES / f"{name}.mps").read_bytes()


def read_text(text, **keywords):
    data = text.encode() if isinstance(text, str) else text
    return read_mps(io.BytesIO(data), filename="m.mps", **keywords)


def written(model):
    stream = io.BytesIO()
    write_mps(model, stream)
    return stream.getvalue()


def read_lp(text, **keywords):
    """Read with the format left for the content to decide."""
    data = text.encode() if isinstance(text, str) else text
    return read_model(io.BytesIO(data), filename="m.lp", **keywords)


def written_lp(model):
    stream = io.BytesIO()
    write_model(model, stream, format="lp")
    return stream.getvalue()


def exactly(model):
    """The numbers and the sense, as an exact solve takes them."""
    rational = rational_model(model)
    return sorted(rational.entries), rational[1:8]
