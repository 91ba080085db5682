"""A paper's table with ours beside it: on the screen a row at a time, and as CSV."""

import csv
from typing import IO, Any

from lpsolve_cli.report.console.screen import Screen, Span
from lpsolve_cli.report.files.cells import to_cell
from lpsolve_cli.reproduce.runs import Cells
from lpsolve_cli.reproduce.tables import PAPER, Table
from lpsolve_cli.system.text import duration, scientific

NAME_WIDTH, CELL_WIDTH = 9, 8
AS_EXPECTED = ("optimal", "infeasible", "finished")


def show_headings(screen: Screen, table: Table) -> None:
    paper, ours = CELL_WIDTH * len(table.paper) - 1, CELL_WIDTH * (len(table.ours) + 1) - 1
    groups = f"{'':<{NAME_WIDTH}} {' Paper ':-^{paper}}   {' Ours ':-^{ours}}"
    screen.line()
    screen.line((groups, "faint"))
    headings = list(table.paper.values()), [*table.ours.values(), "Seconds"]
    screen.line((_line("Model", *headings), "heading"))
    screen.rule(len(_line("", *headings)))


def show_row(screen: Screen, table: Table, row: Cells) -> None:
    paper = [_text(row[PAPER + key]) for key in table.paper]
    ours = [*(_text(row.get(key)) for key in table.ours), duration(row["seconds"])]
    remark: Span = "" if row["status"] in AS_EXPECTED else (f"  {row['status']}", "caution")
    screen.line(_line(row["name"], paper, ours), remark)


def write_rows(table: Table, rows: list[Cells], stream: IO[str]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow([*table.keys, "source"])
    for row in rows:
        writer.writerow([*(to_cell(row.get(key)) for key in table.keys), table.credit])


def _line(name: str, paper: list[str], ours: list[str]) -> str:
    sides = ("".join(f"{cell:>{CELL_WIDTH}}" for cell in side) for side in (paper, ours))
    return f"{name:<{NAME_WIDTH}}" + "  ".join(sides)


def _text(value: Any) -> str:
    return str(value) if isinstance(value, int) else scientific(value)
