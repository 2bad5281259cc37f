from pathlib import Path

import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx import load_result, save_result
from ptgospa_cvx.examples import figure_one, integrality_gap

SAMPLES = Path(__file__).parent / "samples"
GAP = "truth.json estimate.json -c 10 -p 1 --gamma 8"


@pytest.mark.parametrize("name", ["result.json", "result.csv"])
def test_a_saved_result_can_be_repeated(run, name):
    flags = "--time-weights 1,2,1,1,3 --shift 1 --rho 0.3 --solver-option presolve=off"
    assert run(f"score {GAP} {flags} --method relaxed --out {name}").status == 0
    saved = load_result(name)
    how = saved.run
    sides = pt.read_pair(how["truth"], how["estimate"], **how["read_options"])
    settings = {key: how[key] for key in ("method", "solver", "formulation", "solver_options")}
    again = getattr(pt, how["metric"])(*sides, **how["parameters"], **settings)
    assert saved.table["value"].item() == again.value
    assert again.settings.solver_options == {"presolve": "off"}
    assert how["versions"]["ptgospa-cvx"] == pt.__version__
    assert {"cvxpy", "highspy", "python"} <= how["versions"].keys()


@pytest.mark.parametrize("kind", ["ptgospa", "compare", "gospa", "mixture"])
def test_json_and_csv_hold_the_same(tmp_path, kind):
    truth, estimate, parameters = integrality_gap()
    if kind == "mixture":
        estimate = pt.Mixture(hypotheses=[{"weight": 1, "trajectories": estimate.trajectories}])
    if kind == "gospa":
        result = pt.gospa(truth, estimate, c=10, alpha=1, base="minkowski", norm=float("inf"))
    else:
        result = (pt.ptgospa if kind == "ptgospa" else pt.compare)(truth, estimate, **parameters)
    for name in ("a.json", "a.csv"):
        save_result(result, tmp_path / name, truth="=1+1", estimate="007")
    first, second = load_result(tmp_path / "a.json"), load_result(tmp_path / "a.csv")
    pd.testing.assert_frame_equal(first.table, second.table, check_exact=True)
    assert first.run == second.run
    assert first.table.iloc[0, 0] == getattr(result, "exact", result).value
    assert ",'=1+1," in (tmp_path / "a.csv").read_text()


@pytest.mark.parametrize("name", ["result-1.json", "result-1.csv"])
def test_the_first_version_of_the_format_still_opens(name):
    saved = load_result(SAMPLES / name)
    assert saved.table.loc[0, ["exact", "relaxed", "gap", "relaxed_switch"]].tolist() == [
        43,
        42,
        1,
        12,
    ]
    assert saved.run["parameters"]["gamma"] == 8


@pytest.mark.parametrize(
    "text",
    ["", "a,b\n1,2\n", "[[1]]", '{"format": "ptgospa-result/2"}', '{"format": "ptgospa-result/1"}'],
)
def test_other_files_are_not_taken_for_results(tmp_path, text):
    (tmp_path / "other").write_text(text)
    with pytest.raises(pt.InputError, match="other"):
        load_result(tmp_path / "other")


def test_only_results_are_saved(tmp_path):
    for thing in (pd.DataFrame({"gap": [1]}), figure_one(), 3):
        with pytest.raises(pt.InputError, match="expected what a metric"):
            save_result(thing, tmp_path / "a.json")


def test_a_result_is_replaced_only_when_asked(run):
    Path("result.csv").write_text("mine")
    assert run(f"score {GAP} --out result.csv").status == 2
    assert Path("result.csv").read_text() == "mine"
    assert run(f"score {GAP} --out result.csv --overwrite").status == 0
    assert load_result("result.csv").table["value"].item() == 43


def test_convert_there_and_back_loses_nothing(run):
    runs = run("convert unsure.json table.csv"), run("convert table.csv back.json")
    assert Path("back.json").read_text() == Path("unsure.json").read_text()
    assert not any("warning" in each.err for each in runs)


def test_convert_refuses_what_a_table_cannot_hold(run):
    pt.write(pt.TrajectorySet(trajectories=[pt.Trajectory(id=" a", start=1, mean=[[0]])]), "a.json")
    assert "--lossy" in run("convert a.json a.csv").err
    assert not Path("a.csv").exists()
    assert run("convert a.json a.csv --lossy").status == 0


@pytest.mark.parametrize(
    ("text", "flags", "lost"),
    [
        ("time,id,x,vx,colour\n1,1,0,2,red\n", "", "colour"),
        ("time,id,x,vx\n1,1,0,2\n", "--dims x", "vx"),
        ("time,id,x,vx,cov_x_x,cov_vx_vx\n1,1,0,2,1,1\n", "", None),
        ("time,id,x,score\n1,1,0,0.5\n", "", "score"),
        ("time,id,x,score\n1,1,0,0.5\n", "--scores probability", None),
        ("time,id,x,class\n1,1,0,car\n1,2,0,bus\n", "", "class"),
        ("1,1,0,0,2,2,0.5,-1,-1,-1\n", "", "column 7"),
        ("1,1,0,0,2,2,0.5,-1,-1,-1\n", "--scores probability", None),
        ("1,1,0,0,2,2,1,1,1\n1,2,0,0,2,2,0,1,1\n", "--role truth", "1 of the 2 rows"),
        ("0 1 Car 0 0 -1.5 1 2 3 4 1.5 1.6 3.9 1 2 3 0.1\n", "", "column 3"),
    ],
)
def test_convert_names_what_it_leaves_behind(run, text, flags, lost):
    Path("source.txt").write_text(text)
    shown = run(f"convert source.txt target.json {flags}")
    warnings = [line for line in shown.err.splitlines() if "leaves out" in line]
    assert shown.status == 0
    assert lost in warnings[0] if lost else not warnings
