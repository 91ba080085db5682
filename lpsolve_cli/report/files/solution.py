"""Solution files: .csv and .xlsx with every figure, or .sol and .miplib with `name value` lines."""

import csv
from collections.abc import Iterable
from itertools import repeat
from typing import IO, Any

import numpy as np

from lpsolve_cli.core.result import Result, Status
from lpsolve_cli.formats.sink import distinct
from lpsolve_cli.report.files.cells import to_cell
from lpsolve_cli.report.files.fields import column_fields, row_fields
from lpsolve_cli.system.files import atomic_write
from lpsolve_cli.system.text import printable

CSV_COLUMNS = (
    *("name", "value", "reduced_cost", "activity", "dual"),
    *("status", "cost_low", "cost_high", "rhs_low", "rhs_high"),
)


def write_solution(result: Result, path: str) -> None:
    """Without a point the file has no values, so that an older solution cannot pass for this."""
    if path.lower().endswith(".xlsx"):
        from lpsolve_cli.report.files.workbook import write_workbook

        write_workbook(result, path)
        return
    with atomic_write(path) as stream:
        writers = {"csv": _write_csv, "miplib": _write_miplib}
        writers.get(path.lower().rpartition(".")[2], _write_sol)(result, stream)


def _write_csv(result: Result, stream: IO[str]) -> None:
    kinds = {"column": column_fields(result), "row": row_fields(result)}
    header = [key for key in CSV_COLUMNS if any(key in fields for fields in kinds.values())]
    writer = csv.writer(stream, lineterminator="\n")
    # Only a run without an optimum has the last column, which gives its status in every line.
    status = [] if result.status == Status.OPTIMAL else [result.status]
    writer.writerow(["kind", *header, *["solve_status"] * len(status)])
    if result.x is None:
        writer.writerow(["none", *[""] * len(header), *status])
        return
    for kind, fields in kinds.items():
        columns = [_cells(fields.get(key), len(fields["name"])) for key in header]
        writer.writerows((kind, *row, *status) for row in zip(*columns, strict=True))


def _cells(values: Any, length: int) -> Iterable[object]:
    if values is None:
        return repeat("", length)
    return values.tolist() if isinstance(values, np.ndarray) else map(to_cell, values)


def _write_miplib(result: Result, stream: IO[str]) -> None:
    """MIPLIB's form, which HiGHS knows by its first word. Only an optimum gets that word."""
    if result.status == Status.OPTIMAL:
        stream.write(f"=obj= {result.objective}\n")
    # HiGHS ends a name at a space. When it writes a model, it puts underscores in their place.
    names = list(map(printable, result.model.column_names))
    words, _ = distinct(names, lambda name: " " not in name, lambda name: name.replace(" ", "_"))
    _write_values(result, map(bytes.decode, words), stream)


def _write_sol(result: Result, stream: IO[str]) -> None:
    _write_values(result, map(printable, result.model.column_names), stream)


def _write_values(result: Result, names: Iterable[str], stream: IO[str]) -> None:
    if result.status != Status.OPTIMAL:
        stream.write(f"# {result.status}: this is not an optimal solution\n")
    if result.x is not None:
        for name, value in zip(names, result.x.tolist(), strict=True):
            stream.write(f"{name} {value!r}\n")
