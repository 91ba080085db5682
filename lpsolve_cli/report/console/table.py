"""Tables whose rows are all known. No cell is ever cut short."""

from collections.abc import Collection, Iterable, Sequence

from lpsolve_cli.report.console.screen import Screen, Span, Style
from lpsolve_cli.system.text import display_width, printable

NARROWEST_NAME = 6


def print_table(
    screen: Screen,
    headings: Sequence[str],
    rows: Iterable[Sequence[Span]],
    left: Collection[int] = (0,),
) -> None:
    """Columns are set right, but for those in `left`. The first holds names.

    In a pipe each row is one line. On a terminal that is too narrow, a long name takes a line of
    its own above its figures.
    """
    head: list[tuple[str, Style]] = [(printable(heading), "heading") for heading in headings]
    body = [[_cell(span) for span in row] for row in rows]
    widths = [
        max(display_width(text) for text, _ in cells) for cells in zip(head, *body, strict=True)
    ]
    gaps = len(widths) - 1
    gap = 2 if sum(widths) + 2 * gaps <= screen.width else 1
    if screen.is_terminal:
        room = screen.width - sum(widths[1:]) - gap * gaps
        widths[0] = min(widths[0], max(room, NARROWEST_NAME, display_width(head[0][0])))

    for row in (head, *body):
        if display_width(row[0][0]) > widths[0]:
            screen.line(row[0])
            row[0] = ("", "")
        spans: list[Span] = []
        for column, (text, style) in enumerate(row):
            padding = " " * (widths[column] - display_width(text))
            spans += [(text + padding if column in left else padding + text, style), " " * gap]
        screen.line(*spans[:-1])
        if row is head:
            screen.rule(sum(widths) + gap * gaps)


def least_width(headings: Sequence[str], rows: Iterable[Sequence[Span]]) -> int:
    """The columns of a terminal that it takes to keep each row on one line."""
    columns = zip(headings, *rows, strict=True)
    return sum(1 + max(display_width(_cell(span)[0]) for span in cells) for cells in columns) - 1


def _cell(span: Span) -> tuple[str, Style]:
    return (printable(span), "") if isinstance(span, str) else (printable(span[0]), span[1])
