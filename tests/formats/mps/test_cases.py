"""Every file in tests/data/cases, through the command."""

import json
import re

import pytest

from tests.support.command import lpsolve
from tests.support.mps import CASE_INDEX, CASES

EXIT_CODES = {"optimal": 0, "error": 2, "infeasible": 3, "unbounded": 4}
# Where the index allows either of two outcomes, this is ours.
SETTLED = {"duplicate_entries": "optimal", "no_endata": "error"}


def test_the_index_lists_every_file():
    assert {path.stem for path in CASES.glob("*.mps")} == set(CASE_INDEX)


@pytest.mark.parametrize("name", CASE_INDEX)
def test_case(name):
    row, path = CASE_INDEX[name], CASES / f"{name}.mps"
    status = SETTLED.get(name, row["status"])
    assert status in row["status"].split("|")
    done = lpsolve(path, "--quiet", "--relax", "--json", "-")
    assert done.exit_code == EXIT_CODES[status]
    if status == "error":
        assert re.match(rf"{re.escape(str(path))}:{row['line'] or '[0-9]+'}: \S", done.stderr)
        return
    result = json.loads(done.stdout)
    assert result["status"] == status
    if status == "optimal":
        assert result["objective"] == pytest.approx(float(row["objective"]), rel=1e-7, abs=1e-7)
    for warning in result["warnings"]:
        assert done.stderr.count(warning) == 1
        assert_the_named_option_works(path, warning)


def assert_the_named_option_works(path, warning):
    option = re.search(r"\((--assume \S+|--[a-z-]+)( [A-Z]+)? [^()]*\)$", warning)
    arguments = option[1].split()
    if option[2]:  # it takes a name, and the warning quotes one
        arguments.append(re.search(r"'(.*?)'", warning)[1])
    done = lpsolve(path, "--quiet", "--relax", *arguments)
    assert warning not in done.stderr and "Usage:" not in done.stderr
    assert (done.exit_code == 2) == (arguments == ["--strict"])
