"""Sample files in LP format, and seeded mutants of them."""

from pathlib import Path

from tests.formats.mps.generators import SHORT_NAMES, awkward_model, mutated
from tests.support.mps import written_lp

SAMPLES = {
    path.stem: path.read_bytes() for path in sorted(Path(__file__).parent.glob("samples/*.lp"))
}
# fmt: off
WORDS = [
    b"max", b"\nst\n", b"\nbounds\n", b"\nbin\n", b"\nint\n", b"\nend\n", b"\nsos\n", b"free",
    b"\nuser cuts\n", b" subject to ", b" bounds ", b"/2", b"//", b"#", b"-y", b"~objective_1",
    b"\n\\* constant term = 0.10000000000000000001 *\\\n",
    b"+", b"-", b"*", b"^", b"[", b"]", b"(", b")", b"<=", b">", b"=", b"=<", b"->", b":", b";",
    b"\\", b"x", b"r:", b"x(" * 200, b"~range_1", b"~constant", b".", b"1e", b"+ 1e308", b"1e999",
    b"4e-324", b"-inf", b"nan", b"1e20", b"-0", b"1e-99999999999999999999", b"9" * 40,
    b"+ 0." + b"3" * 40, b"x" * 5000, b"\0", b"\x1a", b"\x1b[2J", b"\xff", b"\xc2\xa0", b"\t",
    b"\r", b"\n", "≤".encode(), b"".join(b"+ v%d\n" % k for k in range(600)),
]
LEGAL_NAMES = [
    "x", "y1", "e_1", "Ex", "x(1,2)", "a.b", "_1", "$", "a#", "x,1", "obj", "R1", "n" * 254,
]
AWKWARD_NAMES = [
    *SHORT_NAMES, "", "a b", "a_b", "a-b", "a/2", "a;", "(a", "end", "St", "free", "inflow", "nano",
    "~range_1", "~constant", "~empty", "n" * 300, "n" * 301, "Köln", "−x",
    "a|b", "#a", "%", "//a", "~objective_1",
    "e1", "E", "\\", "\ud800", "\u0301",
]
# fmt: on


def lp_text(rows, objective="x"):
    """The rows start on line 4."""
    return f"Maximize\n obj: {objective}\nSubject To\n {rows}\nEnd\n"


def mutant(rng):
    samples = list(SAMPLES.values())
    data = rng.choice(samples) if rng.random() < 0.7 else written_lp(awkward_model(rng))
    return mutated(rng, data, WORDS, samples)
