import re
from html import unescape
from pathlib import Path

import pytest

import ptgospa_cvx as pt
from tests.evaluation.datasets import make

GAP = "truth.json estimate.json -c 10 -p 1 --gamma 8"


def header(path="scene.html"):
    found = re.search(r"<header>\s*<h1>.*?</header>", Path(path).read_text("utf-8"), re.DOTALL)
    return unescape(found[0])


def test_view_prints_what_score_does_and_writes_the_page(run):
    done = run(f"view {GAP} --method relaxed --switches --json")
    assert (done.status, done.json["value"]) == (0, 42)
    assert (
        done.json["switches"]
        == run(f"score {GAP} --method relaxed --switches --json").json["switches"]
    )
    assert "estimate.json against truth.json" in header()
    assert "Relaxed value 42." in header()
    assert "exists already" in run(f"view {GAP}").err


@pytest.mark.slow
def test_a_comparison_in_a_window(run):
    assert run(f"view {GAP} --compare --window 2 3 --axes x --out both.html").status == 0
    assert "Exact value 43. Relaxed value 42." in header("both.html")
    assert "this page shows 2 to 3" in header("both.html")


def test_one_sequence_of_folders_and_no_absolute_path(run, tmp_path):
    (tmp_path / "data").mkdir()
    truth, tracker = make(tmp_path / "data", near=(1, 2))
    line = "view -c 10 --gamma 2 --threshold 0.5"
    assert "give --sequence one of 01, 02" in run(line, truth, tracker).err
    done = run(line, truth, tracker, "--sequence", "02")
    assert f"warning: {tracker}" in done.err
    assert "Exact value 2.8284271" in header()
    assert "<li>near/02.csv: every state is certain" in header()
    page = Path("scene.html").read_text("utf-8")
    assert str(tmp_path) not in page
    assert str(Path(pt.__file__).parent) not in page


def test_one_sequence_of_a_table(run):
    Path("t.csv").write_text("sequence,frame,id,x\nA,1,1,0\nB,1,1,0\n")
    Path("e.csv").write_text("sequence,frame,id,x\nA,1,1,1\nB,1,1,2\n")
    assert "one of A, B" in run("view t.csv e.csv -c 5 --gamma 1").err
    assert "no sequence 'C'" in run("view t.csv e.csv -c 5 --gamma 1 --sequence C").err
    assert run("view t.csv e.csv -c 5 --gamma 1 --sequence B").status == 0
    assert "e.csv against t.csv, B</h1>\n<p>Exact value 2." in header()


def test_a_mixture_needs_a_hypothesis(run):
    hypotheses = [
        {"weight": weight, "trajectories": pt.read(name).trajectories}
        for name, weight in (("truth.json", 0.3), ("estimate.json", 0.7))
    ]
    pt.write(pt.Mixture(hypotheses=hypotheses, dims=["x"]), "mixture.json")
    line = "view " + GAP.replace("estimate", "mixture")
    assert "from 0 to 1. The heaviest is 1" in run(line).err
    assert "not of the mixture" in run(line, "--hypothesis", 1).err
    assert "hypothesis 1</h1>\n<p>Exact value 43." in header()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--out page.png", "must end in .html"),
        ("--window 7 9", "holds none of the steps 1 to 4"),
        ("--axes q", "no coordinate 'q'"),
        ("--class each", "one class"),
        ("--jobs 2", "--jobs does not apply"),
        ("--hypothesis 0", "neither file holds one"),
        ("--compare --method exact", "takes no --method"),
    ],
)
def test_what_cannot_be_shown_is_refused_before_the_solve(run, options, cause):
    done = run(f"view {GAP} {options}")
    assert (done.status, done.out) == (2, "")
    assert cause in done.err
    assert not Path("scene.html").exists()
