"""Going on with a stopped benchmark. The runs are made in this process, and counted."""

import warnings

import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking import Instance
from ptgospa_cvx.benchmarking.families import dense
from ptgospa_cvx.benchmarking.isolation import Runner
from ptgospa_cvx.benchmarking.measure import measure
from tests.benchmarking.test_programs import knapsack

SETS, OTHER = dense(2, 3), dense(2, 3, seed=1)
HOW = {"solvers": "HIGHS", "methods": "exact", "seeds": 2}


@pytest.fixture
def jobs(monkeypatch):
    """The jobs that were run. The third is stopped by Ctrl-C."""
    seen = []

    def run(self, job):
        seen.append(job)
        if len(seen) == 3:
            raise KeyboardInterrupt
        with warnings.catch_warnings():
            return measure(job, lambda _: None) | {"message": "=so it says"}

    monkeypatch.setattr(Runner, "run", run)
    return seen


def bench(path, instances=(), **changes):
    named = {"007": knapsack(), "NA": SETS, **dict(instances)}
    return pt.bench(named, out=path, resume=True, **HOW | changes)


@pytest.fixture
def path(tmp_path, jobs):
    with pytest.warns(pt.PtgospaWarning, match="interrupted after 2 of 4"):
        bench(tmp_path / "runs.csv")
    return tmp_path / "runs.csv"


def test_only_the_missing_runs_are_made(path, jobs):
    before = path.read_text().splitlines()
    runs = bench(path)
    assert (len(jobs), list(runs.status)) == (5, ["optimal"] * 4)
    assert set(runs.message) == {"=so it says"}
    after = path.read_text().splitlines()
    assert after[:3] == before[:3]

    pd.testing.assert_frame_equal(bench(path), runs)
    assert (len(jobs), path.read_text().splitlines()) == (5, after)

    path.write_text("\n".join([after[0], *after[2:]]))
    bench(path)
    assert (len(jobs), path.read_text().splitlines()[2:]) == (6, after[2:])


def test_odd_names_are_resumed(tmp_path, jobs):
    named = dict.fromkeys(["a\rb", " a\r\n", "'=", "a\ufeffb"], SETS)
    how = HOW | {"seeds": 1, "out": tmp_path / "runs.csv", "resume": True}
    with pytest.warns(pt.PtgospaWarning, match="interrupted after 2 of 4"):
        pt.bench(named, **how)
    runs = pt.bench(named, **how)
    assert (len(jobs), list(runs.instance), set(runs.status)) == (5, [*named], {"optimal"})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"seeds": 1}, "its seed, '1'"),
        ({"seeds": 3}, "more or fewer runs"),
        ({"solvers": "SCIP"}, "its solver, 'HIGHS'"),
        ({"gamma": 1, "instances": {"NA": OTHER}}, "its gamma"),
        ({"time_limit": 5, "overwrite": True}, "its time_limit"),
        ({"solver_options": {"HIGHS": {"presolve": "off"}}}, "its solver_options"),
        ({"instances": {"NA": Instance("", SETS.truth, OTHER.estimate, 50, 30)}}, "fingerprint"),
    ],
)
def test_another_plan_is_refused(path, changes, cause):
    before = path.read_bytes()
    with pytest.raises(pt.InputError, match=f"from another plan: .*{cause}"):
        bench(path, **changes)
    assert path.read_bytes() == before


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda runs: runs.assign(note="mine"), "no whole table"),
        (lambda runs: runs.assign(format="ptgospa-bench/1"), "no whole table"),
        (lambda runs: pd.concat([runs, runs[:1]]), "row 5 repeats a run"),
        (lambda runs: runs.assign(time="soon"), "row 1: its time, 'soon', is not a number"),
        (lambda runs: runs.assign(nodes="1.5"), "row 1: its nodes, '1.5', is not a count"),
        (lambda runs: pd.DataFrame(), "cannot be read"),
    ],
)
def test_a_file_that_cannot_be_kept_whole_is_left_alone(path, spoil, cause):
    spoil(pd.read_csv(path, dtype=str, keep_default_na=False)).to_csv(path, index=False)
    before = path.read_bytes()
    with pytest.raises(pt.InputError, match=cause):
        bench(path)
    assert path.read_bytes() == before


@pytest.mark.slow
def test_runs_from_another_machine_are_kept_and_pointed_out(path):
    path.write_text(path.read_text().replace("cores", "other cores"))
    with pytest.warns(pt.PtgospaWarning, match="another machine"):
        runs = bench(path)
    assert list(runs.environment.str.contains("other cores")) == [True, True, False, False]
