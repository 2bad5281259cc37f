"""Notes and warnings at the terminal, and in saved results."""

import subprocess
import sys
from pathlib import Path

import pytest

import ptgospa_cvx as pt

TRUTH = "time,id,x,y\n1,1,0,0\n2,1,1,0\n"
LATIN = "time,id,x,y\n1,Zo\xeb,0,0\n# again\n2,Zo\xeb,1,0\n".encode("cp1252")
FOLDERS = "score gt mine -c 5 --gamma 2 --jobs 1"


@pytest.fixture
def folders(run):
    for folder in ("gt", "mine"):
        Path(folder).mkdir()
    for name in "abc":
        Path(f"gt/{name}.csv").write_text(TRUTH)
        Path(f"mine/{name}.csv").write_bytes(LATIN)
    Path("mine/d.csv").write_text(TRUTH)


def codes(findings):
    return [each["code"] for each in findings if each["severity"] != "note"]


def test_equal_findings_are_shown_once_with_a_count(run, folders):
    lines = run(FOLDERS).err.splitlines()
    (warning,) = (line for line in lines if "UTF-8" in line)
    assert warning.startswith("warning: mine/a.csv, line 2")
    assert warning.endswith("[not-utf-8] (likewise 2 more, in b, c)")
    assert sum("comments" in line and "likewise 2 more" in line for line in lines) == 1


def test_warnings_that_differ_are_all_shown(run, folders):
    Path("mine/b.csv").write_bytes(b"\n" + LATIN)
    assert run(FOLDERS).err.count("[not-utf-8]") == 2


def test_allowed_warnings_pass_under_strict(run, folders):
    assert run(f"{FOLDERS} --strict --allow not-utf-8").status == 2
    done = run(f"{FOLDERS} --strict --allow not-utf-8 --allow no-truth")
    assert done.status == 0
    assert "warning" not in done.err


@pytest.mark.parametrize("name", ["saved.json", "saved.csv"])
def test_a_saved_result_has_every_finding(run, folders, name):
    run(f"{FOLDERS} --out {name}")
    assert codes(pt.load_result(name).run["findings"]) == ["no-truth", *["not-utf-8"] * 3]
    run(f"score gt/a.csv mine/a.csv -c 5 --gamma 2 --out {name} --overwrite")
    assert codes(pt.load_result(name).run["findings"]) == ["not-utf-8"]


@pytest.mark.parametrize("sources", ["gt mine --jobs 1", "gt/a.csv mine/a.csv"])
def test_a_saved_result_counts_the_rows(run, folders, sources):
    run(f"score {sources} -c 5 --gamma 2 --out saved.csv")
    counts = pt.load_result("saved.csv").run["readings"]["mine/a.csv"]["counts"]
    assert counts == {"read": 3, "kept": 2, "comment-row": 1}


def test_a_stored_result_with_findings_opens():
    saved = pt.load_result(Path(__file__).parent / "samples/result-1-findings.csv")
    assert codes(saved.run["findings"]) == ["not-utf-8"]
    assert saved.table["value"].item() == 0


@pytest.mark.slow
def test_scoring_imports_nothing_heavy_that_it_does_not_use(run, folders):
    line = "-X importtime -m ptgospa_cvx score gt/a.csv mine/d.csv -c 5 --gamma 2"
    done = subprocess.run([sys.executable, *line.split()], capture_output=True, text=True)
    imported = {each.rpartition("|")[2].strip() for each in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "pandas" in imported
    unused = {"cvxpy", "matplotlib", "scipy.optimize", "scipy.spatial", "scipy.stats", "joblib"}
    assert not imported & unused


def test_mot17_is_scored_with_few_notes(run, data):
    chosen = "--sequence MOT17-05 --sequence MOT17-09 --sequence MOT17-11"
    folders = data / "mot17/gt", data / "mot17/bytetrack"
    done = run(f"score -c 50 --metric gospa --jobs 1 {chosen}", *folders)
    assert done.status == 0
    assert len(done.err.splitlines()) <= 3
