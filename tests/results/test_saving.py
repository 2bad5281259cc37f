"""Names come back from a CSV file as they were, and a loaded result can be saved again."""

import csv
import json
import pickle
from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import ptgospa_cvx as pt
from ptgospa_cvx.files.csv_text import from_csv, to_csv
from tests.marks import slow

NAMES = ["a\rb", "a\r\nb", " a ", "", "NA", "007", "=1+1", "'x", "'=", "#c", "\ta\t", '"q"', " 7"]
NAMES += ["Höhe", "Ho\u0308he", "a\ufeffb", "a\r", "a,b", "\n", " ", "7.0", "a\x1a"]
RELEASED = Path(__file__).parents[1] / "released" / "samples"
KEYWORDS = {"c": 10, "gamma": 2}


def scene(**offsets):
    rows = [(video, step, 1, x) for video, x in offsets.items() for step in (1, 2)]
    return pd.DataFrame(rows, columns=["video", "frame", "id", "x"])


def line(x):
    return pt.TrajectorySet.from_dense([[[x], [x]]])


def mixture(*places):
    hypotheses = [pt.Hypothesis(weight=0.5, trajectories=line(x).trajectories) for x in places]
    return pt.Mixture(hypotheses=hypotheses)


@cache
def folders():
    trackers = {"far": scene(a=3, b=4), "near": scene(a=1, b=1)}
    return pt.compare_folders(scene(a=0, b=0), trackers, jobs=1, **KEYWORDS)


RESULTS = {
    "result": lambda: pt.ptgospa(line(0), line(1), **KEYWORDS, time_limit=9, time_weights=[1, 2]),
    "comparison": lambda: pt.compare(*pt.examples.twisted_ring()[:2], c=2, gamma=1.9, p=16),
    "steps": lambda: pt.pgospa(line(0), line(1), c=10),
    "no terms": lambda: pt.gospa(line(0), line(1), c=10, alpha=1),
    "mixture": lambda: pt.ptgospa(line(0), mixture(1, 2), **KEYWORDS),
    "mixtures": lambda: pt.compare(mixture(0, 3), mixture(1, 2), **KEYWORDS),
    "one tracker": lambda: pt.score_folders(scene(a=0, b=0), scene(a=1, b=2), jobs=1, **KEYWORDS),
    "trackers": folders,
}


@settings(max_examples=60)
@given(st.lists(st.text("\r\n\t \"',#=-07.aä\ufeff\x1a", max_size=5), min_size=1, max_size=4))
@example(NAMES)
def test_any_text_comes_back(names):
    text = to_csv(pd.DataFrame({"first": names, "gap": None, "last": names}), guard_empty=True)
    assert from_csv(text) == [{"first": name, "gap": None, "last": name} for name in names]


def test_names_in_a_saved_table(tmp_path):
    table = folders().iloc[[0] * len(NAMES)].assign(tracker=NAMES, sequence=NAMES[::-1])
    pt.save_result(table, tmp_path / "r.csv", truth=" a\rb ")
    saved = pt.load_result(tmp_path / "r.csv")
    assert saved.table["tracker"].tolist() == NAMES
    assert saved.table["sequence"].tolist() == NAMES[::-1]
    assert saved.run["truth"] == " a\rb "
    with (tmp_path / "r.csv").open(newline="", encoding="utf-8") as file:
        assert len([*csv.DictReader(file)]) == len(NAMES)


@pytest.mark.parametrize(
    ("old", "new", "name"), [(b"\nmine,", b"\nmi\rne,", "mi\rne"), (b"\n", b"\r\n", "mine")]
)
def test_bare_carriage_returns_and_windows_lines(tmp_path, old, new, name):
    (tmp_path / "r.csv").write_bytes((RELEASED / "folders.csv").read_bytes().replace(old, new))
    expected = pt.load_result(RELEASED / "folders.csv").table.assign(tracker=name)
    pd.testing.assert_frame_equal(pt.load_result(tmp_path / "r.csv").table, expected)


def test_a_zero_byte_is_refused(tmp_path):
    with pytest.raises(pt.InputError, match="zero byte"):
        pt.save_result(RESULTS["steps"](), tmp_path / "r.csv", truth="a\0b")
    assert not [*tmp_path.iterdir()]


def is_part(part, whole):
    if isinstance(part, dict):
        return all(key in whole and is_part(value, whole[key]) for key, value in part.items())
    return part == whole


@pytest.mark.parametrize("stored", ["json", "csv"])
@pytest.mark.parametrize("case", RESULTS)
def test_a_loaded_result_is_saved_as_the_original_is(tmp_path, case, stored):
    def written(result, name):
        pt.save_result(result, tmp_path / name, **about)
        return (tmp_path / name).read_text(encoding="utf-8")

    result, about = RESULTS[case](), {"estimate": "mine.txt"}
    first = {suffix: written(result, f"a.{suffix}") for suffix in ("json", "csv", "tex")}
    saved, about = pt.load_result(tmp_path / f"a.{stored}"), {}
    again = {suffix: written(saved, f"b.{suffix}") for suffix in first}
    if stored == "csv":
        assert is_part(json.loads(again.pop("json")), json.loads(first.pop("json")))
    assert again == first


@pytest.mark.parametrize("suffix", ["csv", "json", *slow("tex", "html")])
@pytest.mark.parametrize("release", ["45efae7", "54bed15"])
def test_what_earlier_releases_stored_is_saved_again(tmp_path, release, suffix):
    folder = RELEASED / release
    files = [
        folder / f"{name}.{kind}"
        for name in ("comparison", "folders", "mixture-result")
        for kind in ("csv", "json")
    ]
    loaded = [pickle.loads(path.read_bytes()) for path in folder.glob("loaded-*.pickle")]
    for saved in [*map(pt.load_result, files), *loaded]:
        pt.save_result(saved, path := tmp_path / f"r.{suffix}", overwrite=True)
        if suffix in ("csv", "json"):
            pd.testing.assert_frame_equal(pt.load_result(path).table, saved.table)
        assert saved.run["versions"]["ptgospa-cvx"] in path.read_text(encoding="utf-8")


def test_an_edited_table_has_the_say(tmp_path):
    pt.save_result(folders(), tmp_path / "r.json")
    saved = pt.load_result(tmp_path / "r.json")
    far = saved.table[saved.table["tracker"] == "far"]
    pt.save_result(replace(saved, table=far), tmp_path / "far.json")
    assert json.loads((tmp_path / "far.json").read_text())["exact"]["value"] == pytest.approx(
        50**0.5
    )
    with pytest.raises(pt.InputError, match="do not add up"):
        pt.save_result(replace(saved, table=far.iloc[1:]), tmp_path / "far.tex")
