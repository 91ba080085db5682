"""Puts a saved exact result to the check, and holds its doubles to its fractions."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from lpsolve_cli.core.exact_answer import ExactAnswer
from lpsolve_cli.core.model import Model
from lpsolve_cli.core.result import Status
from lpsolve_cli.rational.model import RationalModel, rational_model
from lpsolve_cli.rational.numerals import nearest_double, objective_text, parse_fraction
from lpsolve_cli.verify import exact as check
from lpsolve_cli.verify.proofs import describe_exact_proof
from lpsolve_cli.verify.saved.document import (
    Findings,
    NotAResult,
    SavedResult,
    Unproven,
    lookup,
    require_same_model,
    show,
    unchecked_parts,
)

MEASURES = ("pinfeas", "dinfeas", "compl", "worst_violation")


def audit_exact(model: Model, saved: SavedResult, filename: str) -> Findings:
    """Raises NotAResult for a number that cannot be read, and NumberTooLong for the model's."""
    findings, status = Findings(0.0, unchecked=unchecked_parts(saved)), Status(saved["status"])
    if lookup(saved, "exact.conflict") is not None:
        findings.unchecked.append("the size of the conflict")
    try:
        require_same_model(model, saved)
        if not status.is_verdict:
            raise Unproven(f"{status} is not a verdict, so there is nothing to prove")
        exact, rational = _read(model, saved), rational_model(model)
        if fault := check.fault(rational, status, *exact[:4]):
            raise Unproven(fault)
        findings.proof = describe_exact_proof(status, exact.ray is not None)
        findings.objective = "" if exact.objective is None else objective_text(exact.objective)
        findings.faults += _false_doubles(rational, saved, exact)
    except Unproven as gap:
        findings.faults.append(str(gap))
    except (_Unreadable, OverflowError) as error:
        raise NotAResult(f"{filename}: {error}") from None
    return findings


class _Unreadable(Exception):
    pass


def _read(model: Model, saved: SavedResult) -> ExactAnswer:
    def fractions(key: str, length: int) -> list[Fraction] | None:
        entries = lookup(saved, f"exact.{key}")
        if entries is None:
            return None
        if not isinstance(entries, list) or len(entries) != length:
            raise Unproven(
                f"exact.{key} is not a list of the {length} entries that the model needs"
            )
        return [_number(text, f"entry {k} of exact.{key}") for k, text in enumerate(entries, 1)]

    objective = lookup(saved, "exact.objective")
    return ExactAnswer(
        None if objective is None else _number(objective, "exact.objective"),
        fractions("value", model.columns),
        fractions("dual", model.rows),
        fractions("ray", model.rows if saved["status"] == Status.INFEASIBLE else model.columns),
    )


def _number(text: Any, place: str) -> Fraction:
    if not isinstance(text, str):
        raise _Unreadable(f'{place} is {show(text)}, not a string such as "7/20"')
    try:
        return parse_fraction(text, check.MOST_DIGITS)
    except ValueError as error:
        raise _Unreadable(f"{place}: {error}") from None


def _false_doubles(model: RationalModel, saved: SavedResult, exact: ExactAnswer) -> Iterable[str]:
    """Scripts read the doubles, so each that is stated must be the one nearest to its fraction."""

    def ratios(fractions: list[Fraction] | None) -> list[check.Ratio]:
        return [fraction.as_integer_ratio() for fraction in fractions or ()]

    optimum = [] if exact.objective is None else [exact.objective.as_integer_ratio()]
    truths = {"objective": optimum, "dual_objective": optimum}
    truths |= {measure: [(0, 1)] * len(optimum) for measure in MEASURES}
    truths |= {"columns.value": ratios(exact.value), "rows.dual": ratios(exact.dual)}
    truths |= {"ray": ratios(exact.ray), "rows.activity": [], "columns.reduced_cost": []}
    if exact.value is not None:
        truths["rows.activity"] = check.activities(model, exact.value)
    if exact.dual is not None:
        truths["columns.reduced_cost"] = check.reduced_costs(model, model.cost, exact.dual)

    for path, truth in truths.items():
        if (stated := lookup(saved, path)) is None:
            continue
        entries = stated if isinstance(stated, list) else [stated]
        if len(entries) != len(truth):
            yield f"it states a {path} that the exact answer does not have"
            continue
        for position, (entry, ratio) in enumerate(zip(entries, truth, strict=True), 1):
            if entry is not None and entry != (true := nearest_double(*ratio)):
                place = f"entry {position} of {path}" if entries is stated else path
                yield f"it states {entry!r:.60} for {place}, but the fractions give {true!r}"
                break
