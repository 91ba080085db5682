"""A result's figures for each column and each row, under the names that JSON and CSV share."""

from typing import TYPE_CHECKING, Any

from lpsolve_cli.core.result import Result

if TYPE_CHECKING:
    from lpsolve_cli.core.exact_answer import ExactAnswer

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


def exact_record(exact: "ExactAnswer") -> dict[str, Any]:
    from lpsolve_cli.rational.numerals import fraction_text

    record: dict[str, Any] = {}
    for key in ("objective", "value", "dual", "ray", "conflict"):
        part = getattr(exact, key)
        if isinstance(part, list):
            record[key] = list(map(fraction_text, part))
        else:
            record[key] = None if part is None else fraction_text(part)
    return record
