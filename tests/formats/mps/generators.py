"""Seeded makers of awkward models, numbers and files."""

import bz2
import gzip
import io
import lzma
import math
import re
import struct
import zipfile
from functools import partial

import numpy as np

from lpsolve_cli import Model
from tests.support.mps import CASE_INDEX, case, written

SAMPLES = [case(name) for name in CASE_INDEX]
# fmt: off
WORDS = [
    b"NAME", b"ROWS", b"COLUMNS", b"RHS", b"RANGES", b"BOUNDS", b"ENDATA", b"OBJSENSE", b"OBJNAME",
    b"MAX", b"QUADOBJ", b"SOS", b"*SENSE:Maximize", b"'MARKER'", b"'INTORG'", b"'INTEND'", b"N",
    b"E", b"UP", b"MI", b"FR", b"BV", b"FX", b"SC", b"COST", b"A", b"$", b"$x", b"*", b"#", b"-",
    b".", b"1e", b"1e308", b"-1.7e308", b"1e999", b"4e-324", b"-inf", b"nan", b"1e20", b"-0", b"0",
    b"1d-99999999999999999999", b"9" * 40, b"0." + b"3" * 40, b"x" * 5000, b"\0", b"\x1a",
    b"\x1b[2J", b"\xff", b"\xc3\xa9", b"\x80" * 9, b"\xc2\xa0", b"\t", b"\r", b"\n", b" " * 60,
    b"a b c d e f g h i j k l m n o p q r s t u v w x y z",
]
SHORT_NAMES = [
    "COST", "RHS", "RNG", "BND", "COST_1", "$", "$a", "*", "*b", "#", "ENDATA", "ROWS", "NAME", "1",
    "1.0", "0", "UP", "N", "MARKER", "'MARKER'", "'INTORG'", "x[red]", "=1+1", "\x1b[0m",
    "é", "需要",
]
# fmt: on
SPACED_NAMES = ["a b", "a  b", "1 1", "1 1 1", "US $", "$ 1", "RHS 1", "é è", "UP 1 0"]
LONG_NAMES = ["a_name_past_its_field", "n" * 300, "no\xa0break", "nine_long"]


def zipped(data, names=("model.mps",)):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, data)
    return stream.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": lambda data: bz2.compress(data, 1),
    "xz": lambda data: lzma.compress(data, preset=0),
    "zip": zipped,
}


def number_text(rng):
    """A well-formed number, often of the lengths at which the parser changes method."""
    if rng.random() < 0.2:  # near the midpoint of two doubles
        value = rng.uniform(1, 2) * 2.0 ** rng.randint(-20, 58)
        midpoint = (int(math.ldexp(value, 80)) + int(math.ldexp(math.ulp(value), 79))) * 5**80
        cut = len(str(midpoint)) - rng.choice([16, 17, 18, 19, 70])
        return f"{midpoint // 10 ** max(cut, 0) + rng.randint(0, 1)}e{max(cut, 0) - 80}"
    digits = "".join(rng.choices("0123456789", k=rng.choice([1, 3, 8, 15, 16, 17, 18, 19, 30])))
    point = rng.randint(0, len(digits))
    exponent = rng.choice([0, 0, rng.randint(-25, 25), rng.randint(-340, 270)])
    return (
        rng.choice(["", "+", "-"])
        + (f"{digits[:point]}.{digits[point:]}" if rng.random() < 0.8 else digits)
        + (f"{rng.choice('eEdD')}{exponent:{rng.choice(['', '+03'])}}" if exponent else "")
    )


def awkward_model(rng, names=None, extreme=True):
    """Every kind of bound, numbers that need all their digits, and names that look like syntax."""

    def number():
        if extreme and rng.random() < 0.1:
            value = struct.unpack("d", rng.randbytes(8))[0]
            return value if math.isfinite(value) else 9e19
        scale = 10.0 ** rng.choice([0, 0, 0, -3, 6, 19 if extreme else 1])
        return (
            rng.choice([rng.randint(-3, 3), round(rng.uniform(-9, 9), 2), rng.uniform(-9, 9)])
            * scale
        )

    def interval():
        low, high = sorted([number(), number()])
        ends = [(low, high)] * 3 + [(low, low), (-np.inf, high), (low, np.inf), (-np.inf, np.inf)]
        return rng.choice(ends)

    names = names or SHORT_NAMES + rng.choice([SPACED_NAMES, LONG_NAMES])
    rows, columns = rng.randint(0, 6), rng.randint(0, 6)
    entries = [number() * (rng.random() < 0.4) for _ in range(rows * columns)]
    bounds = [rng.choice([interval(), (0, number()), (0, np.inf)]) for _ in range(columns)]
    return Model(
        np.reshape(entries, (rows, columns)),
        [number() * (rng.random() < 0.6) for _ in range(columns)],
        *np.reshape([interval() for _ in range(rows)], (rows, 2)).T,
        *np.reshape(bounds, (columns, 2)).T,
        sense=rng.choice(["minimize", "maximize"]),
        offset=rng.choice([0, number()]),
        name=rng.choice(["", "plan", "week  12 (draft)"]),
        row_names=rng.sample(names, rows),
        column_names=rng.sample(names, columns),
    )


def mutant(rng):
    data = rng.choice(SAMPLES) if rng.random() < 0.8 else written(awkward_model(rng))
    return mutated(rng, data, WORDS, SAMPLES)


def mutated(rng, data, words, samples):
    """A file with a few bytes, words or lines changed, sometimes packed or encoded as well."""
    by_bytes, by_word = partial(_change_bytes, words), partial(_change_word, words)
    for _ in range(rng.choice([1, 1, 1, 2, 3, 8])):
        data = rng.choice([by_bytes, by_word, by_word, partial(_change_lines, samples)])(rng, data)
    if rng.random() < 0.1:
        wide = [lambda data: data.decode("latin-1").encode(rng.choice(["utf-16", "utf-32-be"]))]
        data = rng.choice([*PACKERS.values(), *wide])(data)
        data = by_bytes(rng, data) if rng.random() < 0.7 else data
    return data


def _change_bytes(new_words, rng, data):
    at = rng.randint(0, len(data))
    new = rng.choice([b"", rng.randbytes(1), b" " * rng.randint(1, 9), rng.choice(new_words)])
    return data[:at] + new + data[at + rng.choice([0, 0, 1, 1, 4, len(data)]) :]


def _change_word(new_words, rng, data):
    parts = re.split(rb"(\S+)", data)
    if words := parts[1::2]:
        at = 2 * rng.randrange(len(words)) + 1
        new = rng.choice([rng.choice(new_words), rng.choice(words), number_text(rng).encode(), b""])
        if rng.random() < 0.3:  # a new name everywhere keeps the file readable
            return data.replace(parts[at], new.ljust(len(parts[at])))
        parts[at] = new.ljust(len(parts[at]))
    return b"".join(parts)


def _change_lines(samples, rng, data):
    lines = data.split(b"\n")
    at = rng.randrange(len(lines))
    line = rng.choice([*lines, rng.choice(rng.choice(samples).split(b"\n"))])
    # Enough new names to make every table grow.
    many = (line.replace(b"    ", b"%4d" % k, 1) + b"%d" % k for k in range(1200))
    new = list(many) if rng.random() < 0.02 and len(line) < 99 else [line] * rng.randint(0, 2)
    lines[at : at + rng.randint(0, 1)] = new
    return b"\n".join(lines)
