"""What was written for a release, and by it, still works.

Each folder here holds what `record.py` stored with that release. The folder `released` beside the
public models, if there is one, holds more files from the same releases.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest
from pytest import approx

from lpsolve_cli import read_model, solve
from lpsolve_cli.formats.basis import read_basis
from testbed.collections import DATA
from tests.released.record import HERE, write_files
from tests.released.surface import surface
from tests.support.command import ROOT, lpsolve
from tests.support.mps import CASES

OWN = sorted(path.parent for path in HERE.glob("*/surface.txt"))
PUBLIC = sorted(DATA.parent.glob("released/*/")) if DATA else []
STORED = [path for release in OWN + PUBLIC for path in sorted(release.iterdir())]
# These results miss the componentwise tests, which their release did not make.
FAULTS = {
    ("0.1.0", "unbounded_ray"): "the ray's defect at row",
    ("0.1.0", "pang"): "the ray's defect at column KA2FOTI",
    ("0.1.0", "grow7"): "row PRI1005 misses its bound",
}


def label(path):
    home = "own" if HERE in path.parents else "public"
    return f"{home}-{path.name}" if path.is_dir() else f"{home}-{path.parent.name}-{path.name}"


def kind(path):
    """What a stored file is, such as surface.txt, batch.csv, explain.json or just .json."""
    role = path.stem.rpartition("-")[2]
    return role + path.suffix if role in ("surface", "batch", "explain") else path.suffix


def each_file(*kinds):
    return pytest.mark.parametrize("path", [p for p in STORED if kind(p) in kinds], ids=label)


def model_of(path):
    """The model that a stored file is named after."""
    name = path.stem.removesuffix("-explain")
    case = CASES / f"{name}.mps"
    return case if case.exists() else next(DATA.glob(f"*/{name}.mps.gz"))


each_release = pytest.mark.parametrize("release", OWN + PUBLIC, ids=label)


def table(path):
    with Path(path).open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream))


def number_or_text(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def fields(value, path=""):
    """The path to every field of a JSON document."""
    if isinstance(value, list):
        return {path}.union(*(fields(item, path) for item in value))
    if isinstance(value, dict):
        return {path}.union(*(fields(item, f"{path}.{key}") for key, item in value.items()))
    return {path}


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    """The recorded commands' files, as this version writes them."""
    folder = tmp_path_factory.mktemp("today")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(ROOT)
        write_files(folder)
    return folder


def test_no_release_and_no_kind_of_file_goes_untested():
    assert {release.name for release in OWN} >= {"0.1.0", "0.2.0", *(r.name for r in PUBLIC)}
    documents = {"surface.txt", "batch.csv", "batch.json", "explain.json"}
    assert set(map(kind, STORED)) == documents | {".json", ".bas", ".lp", ".sol", ".csv"}


@each_file("surface.txt")
def test_every_flag_and_name_is_still_there(path):
    released = set(path.read_text().splitlines())
    assert released and released - surface() == set()


@each_file(".json")
def test_a_stored_result_opens_and_is_judged(path):
    says_relaxed = "relaxed" in json.loads(path.read_bytes())  # results of 0.1.0 lack the field
    run = lpsolve("check", model_of(path), path, *(() if says_relaxed else ("--relax",)))
    if fault := FAULTS.get((path.parent.name, path.stem)):
        assert run.exit_code == 1 and fault in run.stdout
    else:
        assert run.exit_code == 0, run.output


@each_file(".bas")
def test_a_stored_basis_is_still_optimal(path):
    model = read_model(model_of(path))
    result = solve(model, method="simplex", start=read_basis(model, path))
    assert (result.status, result.iterations) == ("optimal", 0)
    assert lpsolve(model_of(path), "--start-basis", path).exit_code == 0


@each_file(".lp")
def test_a_stored_model_keeps_its_optimum(path):
    assert solve(path).objective == approx(solve(model_of(path)).objective)


@each_file(".sol", ".csv")
def test_a_stored_solution_reads_like_one_of_today(path, tmp_path):
    def cells(file):
        lines = file.read_text(encoding="utf-8").splitlines()
        rows = csv.reader(lines, delimiter="," if file.suffix == ".csv" else " ")
        return [[number_or_text(cell) for cell in row] for row in rows]

    lpsolve(model_of(path), "--ranging", "--solution", tmp_path / path.name)
    for old, new in zip(cells(path), cells(tmp_path / path.name), strict=True):
        assert new[: len(old)] == approx(old, abs=1e-7)


@each_file("batch.json", "explain.json")
def test_a_stored_report_has_no_field_that_is_gone(path, today):
    if kind(path) == "explain.json":
        fresh = lpsolve("explain", model_of(path), "--json", "-").stdout
    else:
        fresh = (today / path.name).read_bytes()
    old, new = json.loads(path.read_bytes()), json.loads(fresh)
    assert fields(old) - fields(new) == set()
    assert (new["schema"], new.get("status")) == (old["schema"], old.get("status"))


@pytest.mark.parametrize("release", OWN, ids=label)
def test_files_keep_their_fields_and_columns(release, today):
    for path in release.glob("*.json"):
        old, new = (json.loads(file.read_bytes()) for file in (path, today / path.name))
        assert fields(old) - fields(new) == set(), path.name
        assert (new["schema"], new.get("status")) == (old["schema"], old.get("status"))
        assert new.get("objective") == approx(old.get("objective"), abs=1e-3), path.name
    for path in release.glob("*.csv"):
        old, new = table(path), table(today / path.name)
        assert new[0][: len(old[0])] == old[0]
        assert [row[:2] for row in new] == [row[:2] for row in old]
    for path in (*release.glob("*.sol"), *release.glob("*.bas")):
        assert (today / path.name).read_text() == path.read_text()


@each_release
@pytest.mark.parametrize("later_columns", [0, 2])
def test_a_stored_batch_serves_expect_resume_and_compare(
    release, later_columns, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path if release in OWN else DATA.parent)
    header, *rows = table(release / "batch.csv")
    stored, fresh, resumed = (tmp_path / f"{name}.csv" for name in ("stored", "fresh", "resumed"))
    with stored.open("w", encoding="utf-8", newline="") as stream:
        extra = [f"later{k}" for k in range(later_columns)]
        csv.writer(stream, lineterminator="\n").writerows(row + extra for row in (header, *rows))
    files = [row[header.index("file")] for row in rows]
    for file in map(Path, files if release in OWN else ()):  # where they were for that release
        file.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(CASES / file.name, file)
    solved = [row for row in rows if row[1] != "error"]

    run = lpsolve("batch", *files, "-j1", "--relax", "--expect", stored, "--csv", fresh)
    assert run.exit_code == 0 and f"{len(rows)} models as expected" in run.stdout

    shutil.copy(stored, resumed)
    run = lpsolve("batch", *files, "-j1", "--relax", "--csv", resumed, "--resume")
    assert f"{len(rows) - len(solved)} of {len(rows)} models left" in run.stdout
    assert [row[: len(header)] for row in table(resumed)[1:] if row[1] != "error"] == solved

    run = lpsolve("compare", stored, fresh)
    assert run.exit_code == 0 and f"on the {len(solved)} models that every run" in run.stdout
