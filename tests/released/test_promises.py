"""What was written for a release, and by it, still works.

Each folder here holds what `record.py` stored with that release. The folder `released` beside the
public models, if there is one, holds the same for some of those.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest
from pytest import approx

from testbed.collections import DATA
from tests.released.record import HERE, write_files
from tests.released.surface import surface
from tests.support.command import ROOT, lpsolve

OWN = sorted(path.parent for path in HERE.glob("*/surface.txt"))
PUBLIC = sorted(DATA.parent.glob("released/*/")) if DATA else []
RESULTS = [
    path
    for release in OWN + PUBLIC
    for path in sorted(release.glob("*.json"))
    if not path.stem.endswith(("batch", "explain"))
]
# These results miss the componentwise tests, which their release did not make.
FAULTS = {
    ("0.1.0", "unbounded_ray"): "the ray's defect at row",
    ("0.1.0", "pang"): "the ray's defect at column KA2FOTI",
    ("0.1.0", "grow7"): "row PRI1005 misses its bound",
}


def label(path):
    return f"{'own' if HERE in path.parents else 'public'}-{path.name}"


each_release = pytest.mark.parametrize("release", OWN + PUBLIC, ids=label)


def table(path):
    with Path(path).open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream))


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


@each_release
def test_every_flag_and_name_is_still_there(release):
    released = set((release / "surface.txt").read_text().splitlines())
    assert released and released - surface() == set()


@pytest.mark.parametrize("result", RESULTS, ids=label)
def test_a_stored_result_opens_and_is_judged(result):
    models = [*ROOT.glob(f"tests/data/cases/{result.stem}.mps")]
    model, *_ = models or DATA.glob(f"*/{result.stem}.mps.gz")
    says_relaxed = "relaxed" in json.loads(result.read_bytes())  # results of 0.1.0 lack the field
    run = lpsolve("check", model, result, *(() if says_relaxed else ("--relax",)))
    if fault := FAULTS.get((result.parent.name, result.stem)):
        assert run.exit_code == 1 and fault in run.stdout
    else:
        assert run.exit_code == 0, run.output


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
    monkeypatch.chdir(ROOT if release in OWN else DATA.parent)
    header, *rows = table(release / "batch.csv")
    stored, fresh, resumed = (tmp_path / f"{name}.csv" for name in ("stored", "fresh", "resumed"))
    with stored.open("w", encoding="utf-8", newline="") as stream:
        extra = [f"later{k}" for k in range(later_columns)]
        csv.writer(stream, lineterminator="\n").writerows(row + extra for row in (header, *rows))
    files = [row[header.index("file")] for row in rows]
    solved = [row for row in rows if row[1] != "error"]

    run = lpsolve("batch", *files, "-j1", "--relax", "--expect", stored, "--csv", fresh)
    assert run.exit_code == 0 and f"{len(rows)} models as expected" in run.stdout

    shutil.copy(stored, resumed)
    run = lpsolve("batch", *files, "-j1", "--relax", "--csv", resumed, "--resume")
    assert f"{len(rows) - len(solved)} of {len(rows)} models left" in run.stdout
    assert [row[: len(header)] for row in table(resumed)[1:] if row[1] != "error"] == solved

    run = lpsolve("compare", stored, fresh)
    assert run.exit_code == 0 and f"on the {len(solved)} models that every run" in run.stdout
