"""Every command that reads takes the filters, and a saved result records them."""

from pathlib import Path

import pytest

import ptgospa_cvx as pt

AREA = "POLYGON((-5 -5, 15 -5, 15 5, -5 5, -5 -5))"
METRIC = "-c 2 -p 1 --gamma 1"


@pytest.fixture
def files(run):
    """The truth has an object in the area and one beyond it, and the estimate has the first."""
    near = "frame,id,x,y\n0,1,0,0\n1,1,1,0\n"
    for folder, text in (("gt", near + "0,2,50,0\n1,2,51,0\n"), ("tracker", near)):
        Path(folder).mkdir()
        Path(folder, "a.csv").write_text(text)
    Path("area.wkt").write_text(AREA)


def test_a_result_holds_its_filters_whole(run, files):
    line = f"score gt/a.csv tracker/a.csv {METRIC} --json"
    assert run(line).json["value"] == 2
    saved = run(f"{line} --inside area.wkt --where step<1 --where x>-1 --truth-where id<9").json
    assert saved["value"] == 0
    wanted = {"inside": [AREA], "where": ["step<1", "x>-1"], "truth_where": ["id<9"]}
    assert wanted.items() <= saved["read_options"].items()


def test_folders_inspect_and_convert_take_them(run, files):
    assert run(f"score gt tracker {METRIC} --json --where range<9").json["rows"][0]["value"] == 0
    shown = run("inspect gt/a.csv tracker/a.csv --inside area.wkt").out
    assert "rows: 4 read, 2 kept, 2 inside" in shown
    assert run("convert gt/a.csv far.json --outside area.wkt --where step>0").status == 0
    assert [(each.id, each.start) for each in pt.read("far.json").distinct] == [(2, 1)]
