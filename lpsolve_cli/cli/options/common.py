"""Options that several commands take, each declared once, for use in a `section`."""

from lpsolve_cli.cli.options.parameters import amount, option

RELAX = option(
    "--relax",
    is_flag=True,
    help="Take the LP relaxation of a model with integer columns, which is otherwise refused.",
)
# The commands that analyse a model end their own section with these.
ANALYSIS = (
    option("--json", metavar="FILE", help="Write the answer; - is standard output."),
    RELAX,
    option("--time-limit", type=amount, metavar="SECONDS", help="Stop after this long."),
    option("--quiet", "-q", is_flag=True, help="Print only the answer, not the progress."),
)
