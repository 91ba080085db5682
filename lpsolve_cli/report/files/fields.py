"""A result's figures for each column and each row, under the names that JSON and CSV share."""

from typing import Any

from lpsolve_cli.core.result import Result

# Each is a vector of numbers, a sequence of words, or None if the result has none.
Fields = dict[str, Any]


def column_fields(result: Result) -> Fields:
    fields: Fields = {
        "name": result.model.column_names,
        "value": result.x,
        "reduced_cost": result.z,
    }
    if result.basis:
        fields["status"] = result.basis.columns
    if result.ranging:
        fields.update(cost_low=result.ranging.cost_low, cost_high=result.ranging.cost_high)
    return fields


def row_fields(result: Result) -> Fields:
    fields: Fields = {"name": result.model.row_names, "activity": result.activity, "dual": result.y}
    if result.basis:
        fields["status"] = result.basis.rows
    if result.ranging:
        fields.update(rhs_low=result.ranging.rhs_low, rhs_high=result.ranging.rhs_high)
    return fields
