import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.solvers import registry
from ptgospa_cvx.support.atomic import write_text

FILES = "truth.json estimate.json -c 10"
GAP = f"{FILES} --gamma 8"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"score {FILES}", "needs --gamma"),
        (f"score {FILES} --gamma -1", "greater than 0"),
        (f"score {FILES} --gamma nan", "finite"),
        (f"score {GAP} --metric ospa", "metric must be one of"),
        (f"score {GAP} --metric gospa", "--gamma does not apply to gospa"),
        (f"score {FILES} --metric gospa --solver scip", "--solver does not apply"),
        (f"score {FILES} --metric gospa --method exact", "--method does not apply"),
        (f"score {FILES} --metric gospa --switches", "--switches does not apply"),
        (f"score {FILES} --metric gospa --alpha 0", "alpha must be"),
        (f"compare {FILES} --metric pgospa", "no relaxed bound"),
        (f"score {GAP} --alpha 1", "--alpha is for"),
        (f"score {GAP} --norm 1", "minkowski"),
        (f"score {GAP} --method quick", "'exact' or 'relaxed'"),
        (f"score {GAP} --method relaxed --no-lp-first", "for the exact method"),
        (f"score {GAP} --threshold 1", "[0, 1)"),
        (f"score {GAP} --jobs 0", "--jobs applies to folders"),
        (f"score {GAP} --overwrite", "no file is to be written"),
        (f"score {GAP} --solver nobody", "unknown solver"),
        (f"score {GAP} --solver-option threads", "KEY=VALUE"),
        (f"score {GAP} --solver-option a=1 --solver-option a=2", "twice"),
        (f"score {GAP} --time-weights 1,2", "needs 4"),
        (f"score {GAP} --time-weights 1,,2,3", "is neither"),
        (f"score {GAP} --time-weights commas.txt", "line 1: expected one number"),
        (f"score {GAP} --base no_such_module:f", "No module named"),
        (f"score {GAP} --scores yes", "'ignore', 'probability' or 'clip'"),
        (f"score {GAP} --out result.txt", "must end in .json or .csv"),
        (f"score {GAP} --out one.json", "exists already"),
        (f"score {GAP} --out truth.json --overwrite", "named twice"),
        (f"score {GAP} --plot nowhere/a.png", "does not exist"),
        (f"score {GAP} one.json", "give one estimate file"),
        ("compare one.json unsure.json -c 5 --gamma 1 --metric tgospa", "certain states"),
        ("score truth.json nothing.txt -c 1 --gamma 1", "nothing.txt: there is no such file"),
        ("score truth.json . -c 1 --gamma 1", "is a folder"),
        ("score . . -c 1 --gamma 1 --blame", "--blame applies to one pair of files"),
    ],
)
def test_bad_input_gets_one_line_and_no_number(run, line, cause, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("commas.txt").write_text("1,5\n2,5\n")
    shown = run(line)
    assert (shown.status, shown.out) == (2, "")
    assert shown.err.splitlines()[-1].startswith("error: ")
    assert cause in shown.err.splitlines()[-1]


@pytest.mark.parametrize(
    "line", ["score", f"compare {GAP} --method exact", "nothing", "score -c x"]
)
def test_bad_usage(run, line):
    shown = run(line)
    assert (shown.status, shown.out) == (2, "")
    assert "Usage" in shown.err


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (pt.SolverError("it broke"), "it broke"),
        (MemoryError(), "out of memory while scoring; a smaller c"),
        (KeyError(3), "KeyError"),
    ],
)
def test_a_failing_solver(run, monkeypatch, error, cause):
    class Failing(pt.CvxpyBackend):
        def solve(self, problem, **keywords):
            raise error

    monkeypatch.setitem(registry._BACKENDS, "FAILING", Failing("FAILING", solver="HIGHS"))
    shown = run(f"score {GAP} -p 1 --solver failing --json --out result.json")
    assert (shown.status, shown.out) == (1, "")
    assert cause in shown.err
    assert not Path("result.json").exists()


@pytest.mark.parametrize(
    ("line", "failing", "advice"),
    [
        (f"score {GAP}", "io.load.source.decode", "while reading"),
        ("bench --family dense", "benchmarking.scenes.assemble", "while planning"),
    ],
)
def test_advice_on_memory_fits_the_stage(run, monkeypatch, line, failing, advice):
    monkeypatch.setattr(f"ptgospa_cvx.{failing}", Mock(side_effect=MemoryError))
    shown = run(line)
    assert (shown.status, "smaller c" in shown.err) == (1, False)
    assert f"out of memory {advice}" in shown.err


def test_a_long_option_is_not_echoed_whole(run):
    shown = run(f"score {GAP} --solver {'x' * 30_000}")
    assert "unknown solver" in shown.err
    assert len(shown.err) < 2100


def test_solvers_says_how_to_install_a_missing_one(run, monkeypatch):
    monkeypatch.setitem(registry._BACKENDS, "ABSENT", pt.CvxpyBackend("ABSENT", package="absent"))
    assert run("solvers").row("HIGHS")[-1] == "installed"
    assert "missing: pip install absent" in run("solvers").out
    listed = run("solvers --json").json["solvers"]
    assert [row["name"] for row in listed if row["available"]] == pt.available_solvers()


def test_version(run):
    assert run("--version").out == f"ptgospa-cvx {pt.__version__}\n"


@pytest.mark.parametrize(
    ("line", "status", "absent"),
    [
        ("compare --help", 0, {"cvxpy", "matplotlib", "pandas", "numpy"}),
        ("score truth.json nothing.txt -c 1 --gamma 1", 2, {"cvxpy", "matplotlib", "pandas"}),
        ("score truth.json broken.json -c 1 --gamma 1", 2, {"cvxpy", "matplotlib"}),
    ],
)
def test_help_and_file_errors_do_not_wait_for_heavy_imports(run, line, status, absent):
    Path("broken.json").write_text("{")
    command = [sys.executable, "-X", "importtime", "-m", "ptgospa_cvx", *line.split()]
    done = subprocess.run(command, capture_output=True, text=True)
    imported = {each.rpartition("|")[2].strip() for each in done.stderr.splitlines()}
    assert done.returncode == status
    assert "typer" in imported
    assert not imported & absent


def test_a_command_advises_only_its_own_options(run, monkeypatch):
    Path("empty").mkdir()
    for command, has in (("score", True), ("bench", False)):
        shown = run(f"{command} empty empty -c 1 --gamma 1").err
        assert ("no sequences here" in shown, "--truth-file" in shown) == (True, has)
    monkeypatch.setattr("ptgospa_cvx.study.run_study", lambda *_, **__: write_text("one.json", ""))
    assert run("study --out study").err == "error: one.json exists already; choose another name\n"
    assert "pass --overwrite" in run("convert truth.json one.json").err


def test_bench_does_not_advise_its_steps_of_a_family_for_files(run):
    Path("gt").mkdir()
    Path("gt/seqinfo.ini").write_text("seqLength=1")
    Path("gt/gt.txt").write_text("1,1,0,0,2,2,1,1,1\n")
    Path("long.txt").write_text("".join(f"{k},1,0,0,2,2,1,-1,-1,-1\n" for k in (1, 2)))
    for command, has in (("score", True), ("bench", False)):
        shown = run(f"{command} gt/gt.txt long.txt -c 1 --gamma 1 --strict").err
        assert ("seqinfo.ini" in shown, "--steps" in shown) == (True, has)
