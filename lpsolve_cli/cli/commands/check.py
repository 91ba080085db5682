"""lpsolve check"""

import sys
from pathlib import Path

import click

from lpsolve_cli.cli.exits import Exit, Failure, leave
from lpsolve_cli.cli.options.changing import Settings, changing_options, load_changed
from lpsolve_cli.cli.options.parameters import Command
from lpsolve_cli.cli.options.reading import Reading, reading_options
from lpsolve_cli.core.decimals import NumberTooLong
from lpsolve_cli.core.model import Model
from lpsolve_cli.report.console.reporter import Reporter, describe_status
from lpsolve_cli.report.console.streams import screen_on
from lpsolve_cli.verify.saved.document import (
    Findings,
    NotAResult,
    SavedResult,
    parse_result,
    relaxation_fault,
)
from lpsolve_cli.verify.saved.floating import audit

EXAMPLES = """\b
Examples:
  lpsolve plan.mps --json plan.json && lpsolve check plan.mps plan.json
  lpsolve check plan.mps rough.json --tol 1e-4
"""


@click.command("check", cls=Command, epilog=EXAMPLES, short_help="Test a saved result again.")
@click.argument("model")
@click.argument("result", metavar="RESULT.json")
@changing_options
@reading_options
@click.option(
    "--tol",
    type=float,
    metavar="T",
    help="The tolerance to hold an optimum to. Default: that of the result's method, "
    "or the result's own if that is tighter.",
)
@click.option(
    "--relax",
    is_flag=True,
    help="Test the result on the LP relaxation of a model with integer columns. "
    "A result that says `relaxed` does not need this.",
)
@click.option("--quiet", "-q", is_flag=True, help="Print only the faults.")
def command(
    model: str,
    result: str,
    reading: Reading,
    settings: Settings,
    tol: float | None,
    relax: bool,
    quiet: bool,
) -> None:
    """Recompute a result's measures, or test its ray, on MODEL.

    Nothing in the result is trusted. Exits 0 if its verdict is proven and its figures are true,
    and 1 if not. A result of --exact is held to no tolerance at all. Either file may be -, for
    standard input.
    """
    if tol is not None and not 0 < tol < 1:
        raise click.UsageError(f"--tol must be above 0 and below 1, not {tol}.")
    if model == result == "-":
        raise click.UsageError("Only one of MODEL and RESULT.json can be standard input.")
    try:
        saved = parse_result(_contents(result), result)
    except NotAResult as error:
        raise Failure(str(error)) from None
    loaded, changes = load_changed(model, reading, settings)
    exact = saved.get("exact") is not None
    findings = _audit_exact(loaded, saved, result) if exact else audit(loaded, saved, tol)
    if not relax and (fault := relaxation_fault(loaded, saved)):
        findings.proof = ""
        findings.faults.append(fault)

    screen = screen_on(sys.stdout)
    if not quiet:
        reporter = Reporter(screen)
        reporter.model(loaded, changes)
        screen.field("Claim", describe_status(saved["status"], loaded))
        if findings.measures:
            reporter.measures(findings.measures, findings.tol)
        if findings.objective:
            screen.field("Objective", findings.objective, "heading")
        if findings.proof:
            screen.field("Proof", findings.proof)
        if findings.unchecked:
            screen.field("Unchecked", ", ".join(findings.unchecked))
    for fault in findings.faults:
        screen.field("Fault", fault, "bad")
    if findings.faults and saved.get("changes") and not settings:
        screen.field("Hint", "the result lists changes to the model; repeat them with --set")
    if not quiet:
        screen.outcome("Check", *(("fails", "bad") if findings.faults else ("holds", "good")))
    leave(Exit.DOES_NOT_HOLD if findings.faults else Exit.OK)


def _audit_exact(model: Model, saved: SavedResult, filename: str) -> Findings:
    from lpsolve_cli.verify.saved.exact import audit_exact

    try:
        return audit_exact(model, saved, filename)
    except (NotAResult, NumberTooLong) as error:
        raise Failure(str(error)) from None


def _contents(path: str) -> bytes:
    return sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
