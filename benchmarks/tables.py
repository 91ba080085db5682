"""Markdown tables, printed a row at a time, that also line up in a terminal."""

LEAST_WIDTH, LABEL_WIDTH = 7, 16


class Table:
    """Making one prints its heading. The first `labels` columns are text, and the rest numbers."""

    def __init__(self, *headings, labels=1, width=LABEL_WIDTH):
        self._formats = [
            f"<{max(len(text), width)}" if k < labels else f">{max(len(text), LEAST_WIDTH)}"
            for k, text in enumerate(headings)
        ]
        print()
        self.row(*headings)
        rules = (
            "-" * (int(form[1:]) + 1) + (":" if ">" in form else "-") for form in self._formats
        )
        print(f"|{'|'.join(rules)}|", flush=True)

    def row(self, *cells):
        padded = (format(str(cell), form) for cell, form in zip(cells, self._formats, strict=True))
        print(f"| {' | '.join(padded)} |", flush=True)
