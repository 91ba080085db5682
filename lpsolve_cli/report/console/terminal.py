"""The screen of a person at a terminal. Nothing else imports rich, and a pipe never loads this."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from rich.console import Console
from rich.text import Text

from lpsolve_cli.report.console.screen import Screen, Style
from lpsolve_cli.system.text import printable

# The terminal's own palette, so that light and dark themes both work. Rich honours NO_COLOR.
STYLES = {
    "": "",
    "label": "cyan",
    "heading": "bold",
    "faint": "dim",
    "good": "green",
    "bad": "red",
    "caution": "yellow",
}
MARKS = {"good": "✓", "bad": "✗"}


class Terminal(Screen):
    is_terminal = True

    def __init__(self, stream: IO[str]) -> None:
        super().__init__(stream)
        self._console = Console(file=stream, markup=False, emoji=False, highlight=False)
        self._unicode = self._console.encoding.startswith("utf")
        self.width = self._console.width

    def outcome(self, label: str, text: str, style: Style) -> None:
        mark = MARKS.get(style) if self._unicode else None
        self.field(label, f"{text} {mark}" if mark else text, style)

    def rule(self, width: int) -> None:
        self.line((("─" if self._unicode else "-") * min(width, self.width), "faint"))

    @contextmanager
    def progress(self, label: str, total: int, done: int = 0) -> Iterator[Callable[[str], None]]:
        from rich import progress
        from rich.table import Column

        # Short of 80 columns, or an echoed ^C would wrap the line and leave the bar behind.
        latest = Column(width=20, no_wrap=True, overflow="crop")
        bar = progress.Progress(
            progress.TextColumn("{task.description:<10}", style=STYLES["label"], markup=False),
            progress.BarColumn(bar_width=24),
            progress.MofNCompleteColumn(),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.fields[name]}", "dim", markup=False, table_column=latest),
            console=self._console,
            transient=True,
            refresh_per_second=4,
        )
        task = bar.add_task(label, total=total, completed=done, name="")
        with bar:
            yield lambda name: bar.update(task, advance=1, name=printable(name))

    def _print(self, spans: list[tuple[str, str]]) -> None:
        line = Text.assemble(*((text, STYLES[style]) for text, style in spans))
        line.rstrip()
        self._console.print(line, soft_wrap=True)
