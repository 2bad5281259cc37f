import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking.families import dense
from ptgospa_cvx.cli.terminal.stopping import stoppable
from ptgospa_cvx.support.parallel import map_unordered
from tests.benchmarking import mocks
from tests.evaluation.datasets import make

GAP = "truth.json estimate.json -c 10 -p 1 --gamma 8"


def test_a_solver_in_a_child_process_brings_back_its_result(run):
    found = run(f"compare {GAP} --solver glpk --switches --json").json
    assert (found["exact"]["value"], found["gap"]) == pytest.approx((43, 1))
    assert (found["solver"], len(found["exact"]["switches"])) == ("GLPK_MI", 1)


@pytest.mark.slow
def test_a_child_passes_on_warnings_errors_and_its_own_death(run, tmp_path):
    assert "warning: the exact value" in run(f"score {GAP} --solver scip --time-limit 1e-9").err
    refused = run(f"score {GAP} --solver glpk --solver-option nonsense=1")
    assert (refused.status, "no option 'nonsense'" in refused.err) == (2, True)
    make(tmp_path, a=(3, 4))
    assert run("score gt a -c 10 --gamma 2 --solver scip --jobs 1").row("combined")[1] == "50"
    with pytest.raises(pt.SolverError, match="died"):
        stoppable("SCIP", os._exit, 3)


def pids_of_workers():
    return {pid for _, pid in map_unordered(lambda _: os.getpid(), range(2), jobs=2)}


@pytest.mark.slow
def test_a_child_ends_its_own_workers():
    workers = stoppable("SCIP", pids_of_workers)
    assert workers - {os.getpid()}
    mocks.wait_until(lambda: not any(map(mocks.alive, workers)), seconds=10)


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("solver", ["HIGHS", "GLPK_MI", "SCIP"])
def test_a_signal_stops_a_long_solve(tmp_path, solver, number):
    scene = dense(objects=20, steps=150, seed=0)
    pt.write(scene.truth, tmp_path / "truth.json")
    pt.write(scene.estimate, tmp_path / "estimate.json")
    line = f"score truth.json estimate.json -c 50 --gamma 30 --out result.json --solver {solver}"
    terminal, screen = pty.openpty()
    # A job in the background inherits a deafness to Ctrl-C, which a terminal's does not have.
    script = (
        "import runpy, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "runpy.run_module('ptgospa_cvx', run_name='__main__')"
    )
    command = [sys.executable, "-c", script, *line.split()]
    process = subprocess.Popen(
        command, cwd=tmp_path, stderr=screen, env=os.environ | {"TERM": "xterm"}, process_group=0
    )
    os.close(screen)
    shown = b""
    try:
        # The spinner turns ten times a second, so by now the solver has been at work for a while.
        while shown.count(b" program ") < 20:
            shown += os.read(terminal, 4096)
        os.killpg(process.pid, number)
        assert process.wait(timeout=20) == 128 + number
        with suppress(OSError):  # A terminal's end of file.
            while more := os.read(terminal, 4096):
                shown += more
        with pytest.raises(ProcessLookupError):
            os.killpg(process.pid, 0)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        os.close(terminal)
    assert b"Traceback" not in shown
    assert shown.rfind(b"\x1b[?25h") > shown.rfind(b"\x1b[?25l"), "the cursor is left hidden"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["estimate.json", "truth.json"]
