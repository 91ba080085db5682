"""Properties that hold for any input. The tests try a few seeds; `make fuzz` tries many."""

import argparse
import random
import time
from contextlib import suppress
from fractions import Fraction
from itertools import count
from pathlib import Path
from unittest import mock

import numpy as np

from lpsolve_cli import MpsError
from lpsolve_cli.formats import source
from lpsolve_cli.formats.mps import records
from lpsolve_cli.rational.model import NumberTooLong, rational_model
from testbed.comparison import differences
from tests.formats.lp import generators as lp
from tests.formats.mps.generators import awkward_model, mutant, number_text
from tests.support.mps import exactly, read_lp, read_text, written, written_lp

KEYWORDS = [{}] * 6 + [
    {"format": "fixed"},
    {"format": "free"},
    {"strict": True},
    {"objective": "COST", "rhs_set": "RHS"},
    {"assume": ["lower-stays-zero", "markers-unbounded", "constant-is-rhs"]},
]


LP_KEYWORDS = [{}] * 6 + [{"format": "lp"}, {"strict": True}]


def outcome(read, data, keywords):
    try:
        return read(data, **keywords)
    except MpsError as error:
        return error


def check_mutant(seed):
    rng = random.Random(seed)
    return check_file(rng, mutant(rng), rng.choice(KEYWORDS), read_text, written)


def check_lp_mutant(seed):
    rng = random.Random(seed)
    return check_file(rng, lp.mutant(rng), rng.choice(LP_KEYWORDS), read_lp, written_lp)


def check_file(rng, data, keywords, read, write):
    """A file gives a safe error or a sound model, wherever the blocks that it is read in end."""
    model = outcome(read, data, keywords)
    with mock.patch.object(source, "BLOCK_SIZE", rng.choice([3, 16, 101]) + len(data) // 100):
        in_pieces = outcome(read, data, keywords)
    assert type(in_pieces) is type(model)
    if isinstance(model, MpsError):
        assert str(model).startswith(f"{model.file}:{model.line}: ") and model.line >= 1
        assert all(line.isprintable() for line in str(model).split("\n"))
        assert len(str(model)) < 4000
        return False
    assert not differences(model, in_pieces) and model.warnings == in_pieces.warnings
    assert all(warning.isprintable() for warning in model.warnings)
    shape, starts, rows, values = model.matrix
    places = np.repeat(np.arange(shape[1]), np.diff(starts)) * shape[0] + rows
    assert values.all() and (np.diff(places) > 0).all() and ((rows >= 0) & (rows < shape[0])).all()
    with suppress(NumberTooLong):
        assert rational_model(model)[:8] == rational_model(in_pieces)[:8]
        back = read(write(model.replace(omissions=())))
        assert exactly(back) == exactly(model)
    return True


def check_round_trip(seed):
    model = awkward_model(random.Random(seed))
    back = read_text(written(model))
    assert not differences(model, back, names=False) and back.name == model.name


def check_lp_round_trip(seed):
    for names in (lp.LEGAL_NAMES, lp.AWKWARD_NAMES):
        model = awkward_model(random.Random(seed), names)
        back = read_lp(written_lp(model), strict=True)
        assert not differences(model, back, names is lp.LEGAL_NAMES) and back.name == model.name


def check_numbers(seed):
    rng = random.Random(seed)
    texts = [number_text(rng) for _ in range(50)]
    records = "".join(f" x{k} c {text}\n" for k, text in enumerate(texts))
    cost = read_text(f"ROWS\n N c\nCOLUMNS\n{records}ENDATA").cost
    assert cost.tolist() == [float(text.lower().replace("d", "e")) for text in texts]


def check_decimals(seed):
    rng = random.Random(seed)
    doubles = [rng.choice([1, rng.uniform(1, 2)]) * 2.0 ** rng.randint(-30, 60) for _ in range(30)]
    texts = [format(value, rng.choice(["", ".16g", ".17g", ".17e"])) for value in doubles]
    texts += [number_text(rng) for _ in range(20)]
    records = "".join(f" x{k} c {text}\n" for k, text in enumerate(texts))
    cost = rational_model(read_text(f"ROWS\n N c\nCOLUMNS\n{records}ENDATA")).cost
    assert cost == [Fraction(text.lower().replace("d", "e")) for text in texts]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=random.randrange(10**9), help="the first seed")
    arguments = parser.parse_args()
    print(f"Fuzzing {Path(records.__file__).parent} from seed {arguments.seed}", flush=True)
    deadline, readable = time.monotonic() + arguments.seconds, 0
    # A sanitiser ends the process on the spot, so the seed must be on disk already.
    with Path("last-seed.txt").open("wb", buffering=0) as last_seed:
        for done, seed in enumerate(count(arguments.seed), 1):
            last_seed.seek(0)
            last_seed.write(b"%d\n" % seed)
            readable += check_mutant(seed) + check_lp_mutant(seed)
            if seed % 8 == 0:
                check_round_trip(seed)
                check_lp_round_trip(seed)
                check_numbers(seed)
                check_decimals(seed)
            if time.monotonic() > deadline:
                print(f"{2 * done:,} mutants, of which {readable:,} were readable; no fault")
                return


if __name__ == "__main__":
    main()
