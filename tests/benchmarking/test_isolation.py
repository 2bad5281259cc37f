"""A solver that hangs, dies or lies costs its own row and nothing else."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking import bench, isolation
from ptgospa_cvx.benchmarking.families import dense
from tests.benchmarking import mocks

ROOT = Path(__file__).resolve().parents[2]
SMALL = dense(3, 10)
VALUE = pt.ptgospa(SMALL.truth, SMALL.estimate, **SMALL.keywords).value


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("records")


@pytest.fixture(scope="module")
def runs(folder):
    solvers = [
        mocks.Hangs("hangs", folder / "hangs"),
        mocks.Dies("dies"),
        mocks.Exits("exits", above=0),
        mocks.Fails("fails"),
        mocks.Chatters("chatters"),
        mocks.Hoards("hoards"),
        mocks.SlowAtFirst("slow at first", folder / "first", above=0),
        pt.CvxpyBackend("no limit", solver="SCIPY"),
        "HIGHS",
    ]
    return bench(SMALL, solvers=solvers, methods="exact", time_limit=3).set_index("solver")


@pytest.mark.slow
def test_a_hang_is_killed_with_the_program_that_it_started(runs, folder):
    row = runs.loc["hangs"]
    assert (row.status, row.message) == ("killed", "still going after 4.3 s")
    assert row.time >= row.hard_limit == 4.3
    assert pd.isna(row.value)
    mocks.wait_until_gone(folder / "hangs")


@pytest.mark.slow
def test_a_crash_or_an_error_names_its_cause(runs):
    assert list(runs.status[["dies", "exits", "fails"]]) == ["crashed", "crashed", "error"]
    assert "signal 9" in runs.message["dies"]
    assert runs.message["dies"].endswith("assertion failed in the basis")
    assert runs.message["exits"] == "the process ended with exit status 3, during warm-up"
    assert runs.message["fails"] == "no licence"


@pytest.mark.slow
def test_the_other_rows_are_whole(runs):
    rest = runs.loc["chatters":]
    assert list(rest.status) == ["optimal"] * 5
    assert list(rest.value) == pytest.approx([VALUE] * 5)
    assert not runs.disagree.any()


@pytest.mark.slow
def test_memory_is_that_of_the_run_alone(runs):
    assert runs.peak_memory_mb["hoards"] > 190
    assert runs.peak_memory_mb["HIGHS"] < 50


@pytest.mark.slow
def test_the_first_call_of_a_solver_is_not_measured(runs, folder):
    assert int((folder / "first").read_text()) < 100 < runs.variables["slow at first"]
    assert runs.peak_memory_mb["slow at first"] < 50


@pytest.mark.slow
def test_a_wrong_value_is_flagged():
    solvers = ["HIGHS", mocks.Lies("lies")]
    with pytest.warns(pt.PtgospaWarning, match="runs disagree on dense-3x10-0"):
        runs = bench(SMALL, solvers=solvers, methods="exact", formulations="full")
    assert list(runs.status) == ["optimal", "optimal"]
    assert list(runs.disagree) == [True, True]


def test_a_backend_that_cannot_be_pickled_is_refused(tmp_path):
    with (tmp_path / "log").open("w") as log, pytest.raises(pt.InputError, match="solver open"):
        bench(SMALL, solvers=mocks.Fails("open", record=log))


@pytest.mark.slow
def test_runs_go_on_after_the_supervisor_dies(tmp_path):
    solvers = [mocks.TakesTheSupervisor("takes", tmp_path / "pid"), "HIGHS"]
    runs = bench(SMALL, solvers=solvers, methods="exact")
    assert list(runs.status) == ["crashed", "optimal"]
    mocks.wait_until_gone(tmp_path / "pid")


@pytest.mark.slow
def test_a_system_without_fork(monkeypatch):
    monkeypatch.setattr(isolation, "START_METHOD", "spawn")
    runs = bench(SMALL, solvers=[mocks.Dies("dies"), "HIGHS"], methods="exact")
    assert list(runs.status) == ["crashed", "optimal"]
    assert runs.value[1] == pytest.approx(VALUE)


def start(folder, script):
    (folder / "script.py").write_text(script)
    return subprocess.Popen(
        [sys.executable, "script.py"],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    )


UNGUARDED = """
import importlib.util, sys
import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking import bench

print("started")
class Own(pt.CvxpyBackend):
    def progress(self, raw):
        return None, 77
pt.register_solver(Own("own", solver="SCIPY", time_limit_option=None))

spec = importlib.util.spec_from_file_location("by_path", "elsewhere/plugin.py")
plugin = sys.modules["by_path"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(plugin)
pt.register_solver(plugin.Plugin("plugin", solver="SCIPY"))

how = {"solvers": ["own", "plugin"], "methods": "exact", "formulations": "full"}
runs = bench("dense", objects=2, steps=4, **how)
print(*runs.status, *runs.nodes)
"""
PLUGIN = """
import ptgospa_cvx as pt
class Plugin(pt.CvxpyBackend):
    def progress(self, raw):
        return None, 88
"""


@pytest.mark.slow
def test_a_script_with_its_own_backends_and_no_main_guard(tmp_path):
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere" / "plugin.py").write_text(PLUGIN)
    assert start(tmp_path, UNGUARDED).communicate() == ("started\noptimal optimal 77 88\n", "")


HANGING = """
import signal, sys
from pathlib import Path
import ptgospa_cvx as pt
from ptgospa_cvx.cli import main
from tests.benchmarking.mocks import Hangs

signal.signal(signal.SIGINT, signal.default_int_handler)
pt.register_solver(Hangs("hangs", Path("pids").resolve()))
sys.exit(main("bench --family dense --solver HIGHS --solver hangs --out runs.csv".split()))
"""


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_caller_leaves_its_rows_and_no_process(tmp_path, stop):
    caller = start(tmp_path, HANGING)
    try:
        mocks.wait_until((tmp_path / "pids").exists)
    finally:
        os.killpg(caller.pid, stop)
    output, errors = caller.communicate()
    mocks.wait_until_gone(tmp_path / "pids")
    assert list(pd.read_csv(tmp_path / "runs.csv").status) == ["optimal"] + ["not_run"] * 3
    if stop != signal.SIGKILL:
        assert caller.returncode == 128 + stop
        assert "optimal" in output
        assert "interrupted after 1 of 4 runs" in errors
        assert "Traceback" not in errors
