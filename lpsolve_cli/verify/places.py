"""The names of the check's places."""

from lpsolve_cli.core.model import Model


def named(model: Model, place: int) -> str:
    """A place is a column's number, or a row's after all the columns."""
    if place < model.columns:
        return f"column {model.column_names[place]}"
    return f"row {model.row_names[place - model.columns]}"
