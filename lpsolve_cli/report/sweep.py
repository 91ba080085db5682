"""A sweep as a table, as CSV and as JSON."""

import csv
from collections.abc import Iterator
from typing import IO, Any

from lpsolve_cli.core.changes import Change
from lpsolve_cli.core.result import Status
from lpsolve_cli.core.version import SCHEMA
from lpsolve_cli.incremental.sweeps import Sweep, SweepPoint, Switch, stretches
from lpsolve_cli.report.console.reporter import describe_status
from lpsolve_cli.report.console.screen import Screen, Span, status_style
from lpsolve_cli.report.console.table import print_table
from lpsolve_cli.report.files.cells import to_cell
from lpsolve_cli.report.files.json_result import change_records, write_document
from lpsolve_cli.system.text import count, duration, number

DIGITS, SLOPE_DIGITS = 9, 6
MOST_SWITCHES = 4  # on the screen, for each point


def show_sweep(screen: Screen, sweep: Sweep) -> None:
    if sweep.points:
        screen.line()
        headings = (str(sweep.parameter), "Objective", "Slope", "What changes")
        print_table(screen, headings, _lines(sweep.points), left=(0, 3))
    screen.line()
    for status, start, stop in stretches(sweep.points):
        span = f"from {number(start, DIGITS)} to {number(stop, DIGITS)}"
        span = f"at {number(start, DIGITS)}" if start == stop else span
        screen.field(
            "Status", f"{describe_status(status, sweep.model)} {span}", status_style(status)
        )
    if sweep.stopped:
        screen.outcome("Stopped", sweep.message or sweep.stopped, "bad")
    bends = sum(_is_bend(*pair) for pair in zip(sweep.points, sweep.points[1:], strict=False))
    screen.field("Work", f"{count(bends, 'breakpoint')}, {count(sweep.pivots, 'pivot')}")
    screen.field("Time", f"{duration(sweep.seconds)} s")


def write_sweep_json(sweep: Sweep, changes: list[Change], stream: IO[str]) -> None:
    document = {
        "schema": SCHEMA,
        "parameter": sweep.parameter._asdict(),
        "points": [_record(point) for point in sweep.points],
        "stopped": sweep.stopped,
        "message": sweep.message,
        "relaxed": sweep.model.relaxed,
        "changes": change_records(changes),
        "pivots": sweep.pivots,
        "seconds": sweep.seconds,
    }
    write_document(document, stream)


def write_sweep_csv(sweep: Sweep, stream: IO[str]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(SweepPoint._fields)
    for point in sweep.points:
        writer.writerow(map(to_cell, (*point[:-1], ", ".join(map(_in_words, point.switches)))))
    if sweep.stopped:  # or the points so far would pass for the whole sweep
        writer.writerow(sweep.stopped if key == "status" else "" for key in SweepPoint._fields)


def _is_bend(before: SweepPoint, point: SweepPoint) -> bool:
    return before.slope is not None and point.slope is not None


def _record(point: SweepPoint) -> dict[str, Any]:
    keys = ("kind", "name", "from", "to")
    switches = [dict(zip(keys, switch, strict=True)) for switch in point.switches]
    return point._asdict() | {"switches": switches}


def _lines(points: list[SweepPoint]) -> Iterator[list[Span]]:
    """Each switch has a line of its own, so that the table stays narrow."""
    for point in points:
        objective: Span = number(point.objective, DIGITS)
        if point.status != Status.OPTIMAL:
            objective = (point.status, status_style(point.status))
        slope = "" if point.slope is None else number(point.slope, SLOPE_DIGITS)
        words: list[Span] = [_in_words(switch) for switch in point.switches] or [""]
        if len(words) > MOST_SWITCHES:
            words[MOST_SWITCHES - 1 :] = [(f"and {len(words) - MOST_SWITCHES + 1:,} more", "faint")]
        yield [number(point.at, DIGITS), objective, slope, words[0]]
        yield from (["", "", "", more] for more in words[1:])


def _in_words(switch: Switch) -> str:
    if switch.kind == "row" and "basic" in (switch.old, switch.new):
        return f"{switch.name} {'goes slack' if switch.new == 'basic' else 'binds'}"
    if switch.new == "basic":
        return f"{switch.name} enters"
    verb = "leaves for" if switch.old == "basic" else "moves to"
    return f"{switch.name} {verb} {'zero' if switch.new == 'zero' else f'its {switch.new} bound'}"
