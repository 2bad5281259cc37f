"""No output takes the place of an input."""

import os
import shutil
from functools import partial
from pathlib import Path

import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking import bench, export_mps
from tests.evaluation.datasets import make, table

S = "-c 10 --gamma 2"
PAIR = f"gt/01.csv a/01.csv {S}"
AREA = '{"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [9, 9], [0, 0]]]}'


@pytest.fixture
def unchanged(run, tmp_path):
    """Inputs of every kind, and a function that says whether the folder is as it was."""
    make(tmp_path, a=(3, 4))
    for name in ("elsewhere/03.csv", "linked/gt.csv", "a/notes/old.csv"):
        table(tmp_path / name, 0)
    for name in ("area.json", "area.html", "area.tex", "area.png", "model.json", "base.py"):
        Path(name).write_text(AREA)
    Path("weights.csv").write_text("1\n2\n")
    Path("gt/03.csv").symlink_to("../elsewhere/03.csv")
    Path("gt/04").symlink_to("../linked")
    Path("gt/loop").symlink_to(".")
    Path("gt/broken").symlink_to("nowhere")
    Path("soft.csv").symlink_to("gt/01.csv")
    Path("code.json").symlink_to("base.py")
    Path("01-reduced-exact.mps").symlink_to("weights.csv")
    os.link("gt/01.csv", "hard.csv")
    Path(shutil.make_archive("packed", "zip", "a")).rename("packed.json")

    def contents():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    before = contents()
    return lambda: contents() == before


@pytest.mark.parametrize(
    "line",
    [
        f"bench gt a {S} --out gt/01.csv",
        f"bench gt a {S} --resume --out gt/01.csv",
        f"bench {PAIR} --inside area.tex --summary area.tex",
        f"bench {PAIR} --inside area.png --plot area.png",
        f"bench {PAIR} --time-weights weights.csv --mps .",
        f"gaps survey gt a {S} --out a/01.csv",
        f"gaps survey {PAIR} --outside area.png --plot area.png",
        f"gaps shrink truth.json estimate.json {S} --out .",
        f"score {PAIR} --inside area.json --out area.json",
        f"score {PAIR} --outside area.png --plot area.png",
        f"score {PAIR} --time-weights weights.csv --out weights.csv",
        f"compare {PAIR} --switch-weights weights.csv --out ./a/../weights.csv",
        f"score {PAIR} --base base:distance --out code.json",
        f"score {PAIR} --out soft.csv",
        f"score {PAIR} --out hard.csv",
        f"score soft.csv a/01.csv {S} --out gt/01.csv",
        f"score gt/01.csv packed.json/01.csv {S} --out packed.json",
        f"score gt a {S} --sequence 02 --out gt/01.csv",
        f"score gt a {S} --out a/notes/old.csv",
        f"score gt a {S} --out elsewhere/03.csv",
        f"score gt a {S} --out linked/gt.csv",
        f"compare gt a {S} --out hard.csv",
        f"landscape {PAIR} --inside area.json --out area.json",
        f"view {PAIR} --inside area.html --out area.html",
        "convert truth.json area.json --inside area.json",
        "track weights.csv --model model.json --posterior model.json",
    ],
)
def test_an_input_is_refused_as_an_output(run, unchanged, line):
    for more in ("", "--overwrite"):
        shown = run(f"{line} {more}")
        assert (shown.status, shown.out, shown.err.count("\n")) == (2, "", 1)
        assert "choose another name for the output" in shown.err
    assert unchanged()


def test_python_refuses_them_too(unchanged):
    files, metric = ("gt/01.csv", "a/01.csv"), {"c": 10, "gamma": 2, "overwrite": True}
    Path("a/01.csv").rename("01-reduced-relaxed.mps")
    with pytest.raises(pt.InputError, match="also an input"):
        export_mps({"01": (files[0], "01-reduced-relaxed.mps")}, ".", **metric)
    Path("01-reduced-relaxed.mps").rename("a/01.csv")
    with pytest.raises(pt.InputError, match="also an input"):
        bench(files, out="soft.csv", **metric)
    result = pt.ptgospa(*pt.read_pair(*files), c=10, gamma=2)
    with pytest.raises(pt.InputError, match="also an input"):
        pt.save_result(result, files[1], truth=files[0], estimate=files[1], overwrite=True)
    rows = pt.score_folders("gt", "a", c=10, gamma=2, sequences=["01"])
    with pytest.raises(pt.InputError, match="a folder of inputs"):
        pt.save_result(rows, "a/02.csv", overwrite=True)
    assert unchanged()


@pytest.mark.parametrize("target", ["truth.json", "estimate.json"])
@pytest.mark.parametrize("kind", ["result", "landscape", "rows", "board", "survey"])
def test_nothing_is_saved_over_a_file_that_it_came_from(unchanged, kind, target):
    files, metric = ("truth.json", "estimate.json"), {"c": 10, "gamma": 2}
    if kind in ("result", "landscape"):
        score = pt.ptgospa if kind == "result" else pt.landscape
        result = score(*pt.read_pair(*files), **metric)
        save = partial(pt.save_result, result, truth=files[0], estimate=files[1])
    elif kind == "survey":
        save = pt.gaps.survey(*files, jobs=1, **metric).save
    else:
        score = pt.score_folders if kind == "rows" else pt.landscape_folders
        save = partial(pt.save_result, score(*files, jobs=1, **metric))
    with pytest.raises(pt.InputError, match="also an input"):
        save(target, overwrite=True)
    assert unchanged()


@pytest.mark.parametrize("name", ["result.json", "result.csv", "result.tex"])
def test_a_result_may_be_kept_beside_the_inputs(run, tmp_path, name):
    make(tmp_path, a=(3, 4))
    for line in (f"truth.json estimate.json --out {name}", f"gt a --jobs 1 --out a/{name}"):
        statuses = [run(f"score {line} {S} {more}").status for more in ("", "", "--overwrite")]
        assert statuses == [0, 2, 0]


def test_a_word_that_names_a_folder_is_no_input(run):
    table(Path("exact/result.csv"), 0)
    line = f"score truth.json estimate.json {S} --method exact --out exact/result.csv --overwrite"
    assert run(line).status == 0


@pytest.mark.slow
def test_a_benchmark_is_resumed_in_a_folder_of_inputs(run, tmp_path):
    make(tmp_path, a=(3, 4))
    line = f"bench gt a {S} --solver highs --method exact --out a/runs.csv --resume"
    assert [run(line).status, run(line).status] == [0, 0]
