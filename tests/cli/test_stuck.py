"""A signal to stop on a folder, while a solver does not return."""

import signal
import subprocess
import sys

import pytest

import ptgospa_cvx as pt
from tests.plots.pictures import track, tracks

PROGRAM = """
import os, signal, sys, time
from ptgospa_cvx.cli import main
from ptgospa_cvx.evaluation.request import Request
from ptgospa_cvx.solvers.silence import silence

measure = Request.measure

def deaf_on_the_second(self, truth, estimate):
    if len(truth.steps) == 2:
        with silence():
            signal.signal(NUMBER, lambda *_: None)
            os.kill(os.getpid(), NUMBER)
            time.sleep(60)
    return measure(self, truth, estimate)

Request.measure = deaf_on_the_second
sys.exit(main(sys.argv[1:]))
"""


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_the_finished_rows_are_printed_with_their_warnings(tmp_path, number):
    for folder, x in (("gt", 0), ("mine", 50)):
        (tmp_path / folder).mkdir()
        for name, steps in (("a", 1), ("b", 2)):
            pt.write(tracks(track(1, [x] * steps)), tmp_path / folder / f"{name}.json")
    options = ["-c", "7", "--gamma", "2", "--jobs", "1", "--out", tmp_path / "r.json"]
    program = PROGRAM.replace("NUMBER", f"{number:d}")
    command = [sys.executable, "-c", program, "score", tmp_path / "gt", tmp_path / "mine", *options]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=50, check=False)
    assert ended.returncode == 128 + number
    assert "optimal" in ended.stdout
    assert "interrupted" in ended.stdout
    assert "no pair of states comes within" in ended.stderr
    assert pt.load_result(tmp_path / "r.json").table["value"][0] == pytest.approx(7)
