"""The MPS basis format."""

import os
from collections.abc import Iterator

from lpsolve_cli.files import atomic_write
from lpsolve_cli.model import Model
from lpsolve_cli.result import Basis

FIELD_WIDTH = 8


def write_basis(model: Model, basis: Basis, path: str | os.PathLike[str]) -> None:
    """Write `basis` under the names of `model`.

    Raises ValueError if it is not a basis of a model of that shape.
    """
    if (len(basis.rows), len(basis.columns)) != (model.rows, model.columns):
        raise ValueError(
            f"the basis has {len(basis.rows)} rows and {len(basis.columns)} columns, "
            f"but the model has {model.rows} and {model.columns}"
        )
    basic = basis.rows.count("basic") + basis.columns.count("basic")
    if basic != model.rows:
        raise ValueError(f"a basis needs {model.rows} basic rows and columns, not {basic}")
    with atomic_write(path) as stream:
        stream.writelines(f"{line.rstrip()}\n" for line in _lines(model, basis))


def _lines(model: Model, basis: Basis) -> Iterator[str]:
    """The format lists what differs from basic rows and columns at their lower bounds."""
    yield f"NAME          {model.name}"
    nonbasic_rows = (
        (name, status)
        for name, status in zip(model.row_names, basis.rows, strict=True)
        if status != "basic"
    )
    for column, status in zip(model.column_names, basis.columns, strict=True):
        if status == "basic":
            row, row_status = next(nonbasic_rows)
            yield f" {'XU' if row_status == 'upper' else 'XL'} {column:{FIELD_WIDTH}}  {row}"
        elif status == "upper":
            yield f" UL {column}"
    yield "ENDATA"
