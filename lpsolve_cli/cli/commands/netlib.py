"""lpsolve netlib list, lpsolve netlib fetch"""

import sys
from pathlib import Path

import click

from lpsolve_cli.cli.exits import Exit, Failure, leave
from lpsolve_cli.cli.outputs import write_text
from lpsolve_cli.netlib import DEFAULT_SOURCE, INDEX, Entry, read_index
from lpsolve_cli.netlib.fetch import BadCopy, NotThere, SourceError, fetch, is_present
from lpsolve_cli.report.console.streams import complain, screen_on
from lpsolve_cli.report.console.table import print_table
from lpsolve_cli.system.text import count, number

EXAMPLES = """\b
Examples:
  lpsolve netlib fetch
  lpsolve netlib fetch afiro adlittle --to models
  lpsolve netlib list --csv > netlib.csv
  lpsolve batch netlib_data --expect netlib.csv
"""
CREDIT = (
    "netlib.org/lp/data. Exact optima: Koch, The final NETLIB-LP results (2004), "
    "as tabulated by SoPlex. The others are HiGHS's."
)


@click.group("netlib", epilog=EXAMPLES, short_help="List or download the NETLIB models.")
def command() -> None:
    """The NETLIB collection of linear programs."""


@command.command("list")
@click.option("--csv", is_flag=True, help="Print the index as CSV, which --expect reads.")
def list_models(csv: bool) -> None:
    """List the models, with their sizes and optima."""
    if csv:
        write_text("-", lambda stream: stream.write(INDEX.read_text(encoding="ascii")))
        return
    screen = screen_on(sys.stdout)
    headings = ("Name", "Rows", "Columns", "Nonzeros", "Optimum", "Note")
    print_table(screen, headings, map(_row, read_index()), left=(0, 5))
    screen.line()
    screen.field("Optional", "not at the default source, and expected only when present")
    screen.field("Credit", CREDIT)


def _row(entry: Entry) -> list[str]:
    sizes = (entry.rows, entry.columns, entry.nonzeros)
    notes = ["optional"] * entry.optional + ["not exact"] * (not entry.exact)
    return [entry.name, *map(str, sizes), number(entry.objective, 15), ", ".join(notes)]


@command.command("fetch")
@click.argument("names", metavar="[NAME]...", nargs=-1)
@click.option(
    "--from",
    "source",
    metavar="URL|FOLDER",
    help="Where the NAME.mps.gz files are. Default: COIN-OR's Data-Netlib on GitHub.",
)
@click.option(
    "--to",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    default="netlib_data",
    metavar="FOLDER",
    help="Where to put them. Default: netlib_data.",
)
def fetch_models(names: tuple[str, ...], source: str | None, folder: Path) -> None:
    """Download all the models, or those named.

    Each is verified by its SHA-256, and one that is already there is skipped.
    """
    screen, source = screen_on(sys.stdout), source or DEFAULT_SOURCE
    entries = _chosen(names)
    wanted = [entry for entry in entries if not is_present(entry, folder)]
    lacking: list[str] = []
    faults: list[str] = []
    with screen.progress("Fetching", len(wanted)) as advance:
        for entry in wanted:
            try:
                if entry.optional and source == DEFAULT_SOURCE:
                    raise NotThere(f"{entry.name}: the default source lacks it; use --from")
                fetch(entry, source, folder)
            except (NotThere, BadCopy) as fault:
                if isinstance(fault, NotThere) and entry.optional and not names:
                    lacking.append(entry.name)
                else:
                    faults.append(str(fault))
            except SourceError as error:
                raise Failure(str(error)) from None
            advance(entry.name)

    for message in faults:
        complain(message)
    fetched = count(len(wanted) - len(lacking) - len(faults), "model")
    screen.field("Fetched", f"{fetched} to {folder}; {len(entries) - len(wanted)} already there")
    if lacking:
        screen.field("Optional", f"not at this source: {', '.join(lacking)}")
    leave(Exit.BAD_INPUT if faults else Exit.OK)


def _chosen(names: tuple[str, ...]) -> list[Entry]:
    index = {entry.name: entry for entry in read_index()}
    for name in names:
        if name.lower() not in index:
            raise Failure(f"{name}: NETLIB has no such model; see `lpsolve netlib list`")
    return [index[name] for name in dict.fromkeys(map(str.lower, names)) or index]
