"""Which program wrote an LP file, as its opening comments tell, and what that settles."""

import re
from typing import NamedTuple

from lpsolve_cli.formats.encoding import decode


class Origin(NamedTuple):
    """`comment` matches a line that the program writes, and `name` each name that it can write."""

    comment: re.Pattern[bytes]
    name: re.Pattern[str]
    lists_unused: bool = False  # whether it gives bounds to a column that it writes nowhere else


NOTHING, ANY_NAME = re.compile("(?!)"), re.compile(".+")
CPLEX_SYMBOLS = "!\"#$%&(),.;?@_`'{}~"
CPLEX_NAME = re.compile(f"[A-Za-z0-9{CPLEX_SYMBOLS}]+")

UNKNOWN = Origin(re.compile(b"(?!)"), NOTHING)
GUROBI = Origin(re.compile(rb"\\ LP format - for model browsing"), ANY_NAME)
HIGHS = Origin(re.compile(rb"\\ File written by HiGHS"), ANY_NAME, lists_unused=True)
CPLEX = Origin(re.compile(rb"\\ENCODING="), CPLEX_NAME)
CBC = Origin(re.compile(rb"\\Problem name:"), CPLEX_NAME, lists_unused=True)  # and our writer
GLPK = Origin(re.compile(rb"\\\* Problem: "), re.compile(f"[A-Za-z0-9{CPLEX_SYMBOLS}/|]+"))
PULP = Origin(re.compile(rb"\\\* (?:\S+ \*\\|Source Pyomo)"), re.compile("[^/]+"))  # and Pyomo
ORIGINS = (GUROBI, HIGHS, CPLEX, CBC, GLPK, PULP)  # an earlier one may write a later one's comment

# The model's name, as CPLEX, Gurobi, Pyomo, GLPK and PuLP give it.
NAME_COMMENT = re.compile(
    rb"\\ ?(?:Problem name:|Model )(.*)|\\\* (?:Source Pyomo model name=|Problem: )?(.*) \*\\\s*"
)


def origin_of(comments: list[tuple[int, bytes]]) -> Origin:
    """`comments` holds the line and text of each that comes before the first header."""
    found = (origin for origin in ORIGINS for _, text in comments if origin.comment.match(text))
    return next(found, UNKNOWN)


def model_name(comments: list[tuple[int, bytes]], first_header: int) -> str:
    for line, text in comments:
        if line < first_header and (found := NAME_COMMENT.fullmatch(text)):
            return decode((found[1] or found[2] or b"").strip())
    return ""
