"""The NETLIB collection: its index, and fetching its models."""

import csv
from pathlib import Path
from typing import NamedTuple

INDEX = Path(__file__).with_name("index.csv")
DEFAULT_SOURCE = (
    "https://raw.githubusercontent.com/coin-or-tools/Data-Netlib/"
    "f1cc423067407d55d579c9c35fb01edf860dbc24"
)


class Entry(NamedTuple):
    name: str
    rows: int
    columns: int
    nonzeros: int
    objective: float
    exact: bool  # the objective was found in rational arithmetic
    optional: bool  # the default source lacks it
    size: int  # of the compressed file, in bytes
    sha256: str

    @property
    def filename(self) -> str:
        return f"{self.name}.mps.gz"


def read_index() -> list[Entry]:
    with INDEX.open(encoding="ascii", newline="") as stream:
        return [
            Entry(
                row["name"],
                int(row["rows"]),
                int(row["columns"]),
                int(row["nonzeros"]),
                float(row["objective"]),
                row["reference"] == "exact",
                row["optional"] == "yes",
                int(row["bytes"]),
                row["sha256"],
            )
            for row in csv.DictReader(stream)
        ]
