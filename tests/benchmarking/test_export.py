"""MPS files, read back by SCIP, which had no part in writing them."""

import json
import re
from pathlib import Path

import numpy as np
import pyscipopt
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking import Instance, export_mps
from ptgospa_cvx.benchmarking.families import crowded, separate
from ptgospa_cvx.examples import integrality_gap
from tests.benchmarking.test_programs import knapsack

TRUTH, ESTIMATE, PARAMETERS = integrality_gap()
GAP = Instance("gap", TRUTH, ESTIMATE, **PARAMETERS)


def read(path):
    """The header of a file, and its optimum times its scale."""
    found = re.findall(r"^\* (\w+) = (.*)$", Path(path).read_text(), re.MULTILINE)
    header = {name: json.loads(value) for name, value in found}
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    assert model.getStatus() == "optimal"
    return header, model.getObjVal() * header["scale"]


def solve(path):
    """The header of a file, and the metric that the file alone gives."""
    header, objective = read(path)
    return header, max(objective, 0) ** (1 / header["p"])


@pytest.mark.parametrize("instance", [GAP, crowded(3, 12, gaussian=True), separate(2, 5)])
def test_the_optimum_times_the_scale_is_the_metric(tmp_path, instance):
    files = export_mps(instance, tmp_path / "new", formulations=["reduced", "full"])
    both = pt.compare(instance.truth, instance.estimate, **instance.keywords)
    assert len(files) == 4
    for row in files.itertuples():
        header, value = solve(row.path)
        assert value == pytest.approx(getattr(both, row.method).value, rel=1e-9)
        assert (header["scale"], header["method"]) == (row.scale, row.method)


def test_the_formula_in_the_file_holds_for_a_perfect_tracker(tmp_path):
    truth = crowded(4, 12).truth
    for path in export_mps((truth, truth), tmp_path, c=33.3, gamma=7.7).path:
        formula = re.search(r"The metric is (.*)\.", Path(path).read_text())[1]
        header, value = solve(path)
        assert value == pytest.approx(0, abs=1e-4)
        assert eval(formula, header | {"optimum": -1e-12}) == 0


def test_the_folder_is_the_one_meant_at_the_call(tmp_path, monkeypatch):
    def wandering(x, y):
        monkeypatch.chdir(tmp_path / "elsewhere")
        return np.ones(len(x))

    (tmp_path / "elsewhere" / "programs").mkdir(parents=True)
    monkeypatch.chdir(tmp_path)
    export_mps(GAP, "programs", base=wandering)
    assert {path.parent for path in tmp_path.rglob("*.mps")} == {tmp_path / "programs"}


def test_a_model_and_a_maximised_problem(tmp_path):
    model = pt.formulate(TRUTH, ESTIMATE, **PARAMETERS, formulation="sparse")
    model.objective = model.cost + 100
    files = export_mps({"model": model, "knapsack": knapsack()}, tmp_path)
    names = ["model-sparse-exact", "model-sparse-relaxed", "knapsack-exact", "knapsack-relaxed"]
    assert [Path(path).stem for path in files.path] == names
    assert [read(path)[1] for path in files.path] == pytest.approx([143, 142, 227, 247])


def test_the_stored_sample():
    header, value = solve(Path(__file__).parent / "samples" / "gap-reduced-exact.mps")
    assert header["format"] == "ptgospa-mps/1"
    assert value == pytest.approx(43)


def test_a_name_stays_inside_the_folder_and_the_comment(tmp_path):
    (path,) = export_mps({"../a\nROWS": GAP}, tmp_path, methods="exact").path
    assert Path(path).parent == tmp_path
    header, value = solve(path)
    assert (header["instance"], value) == ("../a\nROWS", pytest.approx(43))


def test_no_file_is_replaced_unasked(tmp_path):
    kept = tmp_path / "gap-reduced-relaxed.mps"
    kept.write_text("mine")
    with pytest.raises(pt.InputError, match="exists already"):
        export_mps(GAP, tmp_path)
    with pytest.raises(pt.InputError, match="share a file name"):
        export_mps({"a b": GAP, "a/b": GAP}, tmp_path, overwrite=True)
    assert list(tmp_path.iterdir()) == [kept]
    export_mps(GAP, tmp_path, overwrite=True)
    assert solve(kept)[1] == pytest.approx(42)
