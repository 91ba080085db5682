"""How fast MPS is read, against HiGHS, and how the cost grows with the file.

    python -m benchmarks reading              # speed, scaling and refusals
    python -m benchmarks reading --agreement  # every model in $LPSOLVE_DATA, compared with HiGHS

Times are CPU time, the best of a few runs, on uncompressed files.
"""

import argparse
import gzip
import math
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.tables import Table
from benchmarks.timing import timed
from lpsolve_cli import MpsError, read_mps
from testbed.collections import DATA, REASON
from testbed.comparison import differences
from testbed.peers.highs import quiet_highs, read_with_highs

RACED = (
    "netlib/afiro",
    "netlib/pilot87",
    "large/sienna-dc-48",
    "large/pds-40",
    "kennington/osa-60",
)
# Linux keeps ru_maxrss across exec, so a child's own peak is read from /proc.
PEAK_MEMORY = """
import re, sys
from lpsolve_cli import read_mps
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
before = peak()
read_mps(sys.argv[1])
print((peak() - before) / 1024)
"""


def best_seconds(work, runs=5):
    return timed(work, cpu=True, runs=runs, quick=math.inf)[1]


def unpack(archive, path):
    path.write_bytes(gzip.decompress(archive.read_bytes()))


def race(path, write=unpack, read=read_mps, their_runs=5):
    """`write` puts each model in `path`, for `read` and for HiGHS."""
    highs = quiet_highs()
    table = Table("Model", "MB", "Ours, ms", "HiGHS, ms", "Ratio")
    for name in RACED:
        write(DATA / f"{name}.mps.gz", path)
        ours = 1e3 * best_seconds(lambda: read(path))
        theirs = 1e3 * best_seconds(lambda: highs.readModel(str(path)), their_runs)
        size = f"{path.stat().st_size / 1e6:.3g}"
        table.row(Path(name).name, size, f"{ours:.4g}", f"{theirs:.4g}", f"{ours / theirs:.2f}")


def generated(rows, columns, name_length):
    """Each row and column has an entry and a bound. Names differ only at their ends."""
    stem = "n" * name_length
    yield "NAME\nROWS\n N cost\n"
    yield from (f" L {stem}r{i:07}\n" for i in range(rows))
    yield "COLUMNS\n"
    for k in range(max(rows, columns)):
        yield f" {stem}c{k * columns // max(rows, columns):07} {stem}r{k % rows:07} {1 + k / 7}\n"
    yield "RHS\n"
    yield from (f" rhs {stem}r{i:07} 1\n" for i in range(rows))
    yield "BOUNDS\n"
    yield from (f" UP bnd {stem}c{j:07} 4\n" for j in range(columns))
    yield "ENDATA\n"


def scaling(path):
    table = Table("Ten times the", "MB", "Time, ms", "Growth", "Memory, MiB", "Growth")
    shapes = {
        "rows": [(100_000, 10, 0), (1_000_000, 10, 0)],
        "columns": [(10, 100_000, 0), (10, 1_000_000, 0)],
        "name length": [(100, 100, 20_000), (100, 100, 200_000)],
    }
    for label, pair in shapes.items():
        figures = []
        for shape in pair:
            with path.open("w") as file:
                file.writelines(generated(*shape))
            memory = float(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, path]))
            seconds = best_seconds(lambda: read_mps(path), runs=3)
            figures.append((path.stat().st_size / 1e6, 1e3 * seconds, memory))
        size, ms, memory = zip(*figures, strict=True)
        cells = [f"{small:.0f} to {large:.0f}" for small, large in (size, ms, memory)]
        growth = [f"{large / small:.1f}" for small, large in (ms, memory)]
        table.row(label, cells[0], cells[1], growth[0], cells[2], growth[1])


def refusals(path):
    def refuse():
        with suppress(MpsError):
            read_mps(path)
            raise AssertionError("the archive was read")

    table = Table("An archive of 16 GiB of", "Refused in, ms")
    for label, byte in (("one line", b"x"), ("blank lines", b"\n")):
        path.write_bytes(gzip.compress(byte * 2**24) * 2**10)
        table.row(label, f"{1e3 * best_seconds(refuse, runs=2):.0f}")


def agreement():
    paths = sorted(DATA.glob("*/*.mps.gz"))
    equal = 0
    for path in paths:
        model = read_mps(path)
        if parts := differences(model, read_with_highs(path)):
            print(f"{path} differs in {', '.join(parts)}", *model.warnings, sep="\n  ")
        equal += not parts
    print(f"{equal} of {len(paths)} models are read exactly as HiGHS reads them")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--agreement", action="store_true", help="compare every model with HiGHS")
    arguments = parser.parse_args()
    if DATA is None:
        sys.exit(REASON)
    if arguments.agreement:
        agreement()
        return
    with TemporaryDirectory() as folder:
        for table in (race, scaling, refusals):
            table(Path(folder, "model.mps"))
