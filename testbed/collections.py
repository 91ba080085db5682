"""The public models, found through LPSOLVE_DATA."""

import csv
import os
from pathlib import Path
from typing import NamedTuple

DATA = Path(os.environ["LPSOLVE_DATA"]) if os.environ.get("LPSOLVE_DATA") else None
REASON = "set LPSOLVE_DATA to the folder that holds netlib/ and the other public models"


class Entry(NamedTuple):
    name: str
    path: Path
    nonzeros: int
    status: str
    objective: float | None


def entries(collection):
    """The models that a collection's index lists; none without the data."""
    if DATA is None:
        return []
    with (DATA / collection / "index.csv").open() as index:
        return [
            Entry(
                row["name"],
                DATA / collection / f"{row['name']}.mps.gz",
                int(row["nonzeros"]),
                row["status"],
                float(row["objective"]) if row["objective"] else None,
            )
            for row in csv.DictReader(index)
        ]
