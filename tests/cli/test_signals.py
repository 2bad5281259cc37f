"""A command that is told to stop keeps its finished work, and leaves nothing else behind."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.evaluation import saving
from tests.benchmarking.mocks import wait_until
from tests.evaluation.datasets import make

# Work on the sequence "02", or after a landscape's corners, never ends. Saving takes a moment.
HOOKS = """
import os, pathlib, time
from ptgospa_cvx.landscapes.batch import Batch

def hang():
    pathlib.Path("hanging").touch()
    time.sleep(600)

def base(x, y):
    if (y == 4).any():
        time.sleep(2)
        hang()
    return abs(x - y).sum(axis=1)

def run(batch):
    return Batch.run(batch) if {*batch.points.ravel()} <= {1, 2, 100} else hang()

def slowly(descriptor):
    pathlib.Path("saving").touch()
    time.sleep(0.5)
"""
# A job in the background inherits a deafness to Ctrl-C, and one under nohup to SIGHUP.
PROGRAM = """
import os, signal, sys, types, hooks
from ptgospa_cvx.cli import main
from ptgospa_cvx.landscapes import refinement

signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
spread = refinement.map_unordered
refinement.map_unordered = lambda _, work, **how: spread(hooks.run, work, **how)
os.fsync = hooks.slowly
sys.exit(main())
"""


@contextmanager
def started(folder, line):
    """A command in a session of its own, which must end with no process or temporary file left."""
    (folder / "hooks.py").write_text(HOOKS)
    (folder / "temporary").mkdir()
    places = dict.fromkeys(("TMPDIR", "JOBLIB_TEMP_FOLDER"), str(folder / "temporary"))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", PROGRAM, *line.split()]
    with subprocess.Popen(
        command, cwd=folder, env=os.environ | places, start_new_session=True, **pipes
    ) as process:
        try:
            yield process
            _, errors = process.communicate(timeout=60)  # Each worker holds these pipes too.
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    assert all(line.startswith(("note: ", "warning: ")) for line in errors.splitlines()), errors
    assert not [*(folder / "temporary").iterdir(), *folder.rglob(".*")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("number", "send", "options"),
    [
        (signal.SIGTERM, os.kill, "--jobs 1"),
        (signal.SIGTERM, os.kill, "--jobs 2"),
        (signal.SIGTERM, os.killpg, "--jobs 1 --solver scip"),
        (signal.SIGTERM, os.killpg, "--jobs 2"),
        (signal.SIGHUP, os.killpg, "--jobs 2"),
        (signal.SIGINT, os.killpg, "--jobs 2"),
    ],
)
@pytest.mark.parametrize("command", ["compare", "landscape"])
def test_finished_work_is_saved_however_often_the_signal_comes(
    tmp_path, command, number, send, options
):
    make(tmp_path, a=(3, 4))
    metric = "-c 10 --base hooks:base" if command == "compare" else "-c 1:100"
    with started(tmp_path, f"{command} gt a {metric} --gamma 2 {options} --out r.json") as process:
        wait_until((tmp_path / "hanging").exists)
        while process.poll() is None:
            send(process.pid, number)
            time.sleep(0.15)
    assert process.returncode == 128 + number
    if command == "compare":
        table = pt.load_result(tmp_path / "r.json").table
        assert list(table["status"]) == ["optimal", "interrupted", "incomplete"]
        assert table["exact"][0] == pytest.approx(18**0.5)
    else:
        landscape = pt.load_landscape(tmp_path / "r.json")
        assert (landscape.status, len(landscape.solves)) == ("interrupted", 2)


@pytest.mark.slow
def test_a_study_keeps_the_run_that_it_is_saving(tmp_path):
    with started(tmp_path, "study --quick --no-distance --jobs 2 --out study") as process:
        wait_until((tmp_path / "study" / "runs").exists, seconds=200)
        os.killpg(process.pid, signal.SIGTERM)
    assert process.returncode == 143
    assert list((tmp_path / "study" / "runs").iterdir())


@pytest.mark.parametrize("command", ["score", "landscape"])
def test_a_first_signal_waits_for_the_file(run, tmp_path, monkeypatch, command):
    def write_json(*arguments, write=saving.write_json, **keywords):
        signal.raise_signal(signal.SIGTERM)
        write(*arguments, **keywords)

    make(tmp_path, a=(3, 4))
    monkeypatch.setattr(saving, "write_json", write_json)
    assert run(f"{command} gt a -c 10 --gamma 2 --jobs 1 --out r.json").status == 143
    assert (tmp_path / "r.json").exists()
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


def test_nohup_is_respected(run, monkeypatch):
    monkeypatch.setattr(saving, "write_json", lambda *_, **__: signal.raise_signal(signal.SIGHUP))
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        assert run("landscape truth.json estimate.json -c 10 --gamma 2 --out r.json").status == 0
    finally:
        signal.signal(signal.SIGHUP, before)
