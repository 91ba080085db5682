"""An exact answer in JSON."""

from typing import Any

from lpsolve_cli.core.exact_answer import ExactAnswer
from lpsolve_cli.rational.numerals import fraction_text


def exact_record(exact: ExactAnswer) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key in ("objective", "value", "dual", "ray", "conflict"):
        part = getattr(exact, key)
        if isinstance(part, list):
            record[key] = list(map(fraction_text, part))
        else:
            record[key] = None if part is None else fraction_text(part)
    return record
