from pathlib import Path
from unittest import mock

import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.landscapes.refinement import Refinement
from tests.evaluation.datasets import make

PAIR = "landscape truth.json estimate.json -p 1"
RANGE = "-c 2:20 --gamma 1:30"


def test_two_files(run):
    done = run(f"{PAIR} {RANGE} --at 10,8 --method relaxed --out land.json")
    assert (done.status, done.out.split()[0]) == (0, "Relaxed")
    assert [float(cell) for cell in done.row("value")] == approx([42, 42], rel=0.01)
    assert str(pt.load_landscape("land.json")) in done.out


def test_json(run):
    record = run(f"{PAIR} -c 10 --gamma 1:30 --tolerance 0.001 --at 10,8 --json").json
    assert (record["format"], record["status"]) == ("ptgospa-landscape/1", "proved")
    assert record["run"]["parameters"]["gamma"] == [1, 30]
    assert record["at"]["bounds"]["value"] == approx([43, 43], rel=0.001)


@pytest.mark.slow
def test_gaps(run):
    assert "gamma from 5 to 10." in run(f"{PAIR} -c 10 --gamma 1:30 --gaps --out gaps.svg").out
    assert "<svg" in Path("gaps.svg").read_text()


@pytest.mark.slow
def test_folders(run, tmp_path):
    make(tmp_path, steady=(5, 5), erratic=(0, 200), lazy=(0, 0))
    done = run("landscape gt steady erratic -c 1:100 --gamma 2 --jobs 1 --out map.html")
    assert (done.status, done.row("steady")[0], done.row("erratic")[0]) == (0, "57.5%", "42.5%")
    assert "57.5%" in Path("map.html").read_text()
    Path("lazy/01.csv").unlink()
    done = run("landscape gt steady lazy -c 1:100 --gamma 2 --jobs 1 --json")
    assert (done.status, done.json["shares"]) == (2, {"steady": 1, "lazy": None})
    assert "ptgospa landscape" in run("score gt steady erratic -c 9 --gamma 2 --jobs 1").out


def test_ctrl_c_keeps_the_bounds(run):
    def corners_alone(self):
        yield {"estimate": self.spec.domain.corners}
        raise KeyboardInterrupt

    with mock.patch.object(Refinement, "_rounds", corners_alone):
        done = run(f"{PAIR} {RANGE} --out land.json")
    land = pt.load_landscape("land.json")
    assert (done.status, land.status, len(land.solves)) == (130, "interrupted", 4)
    assert "the bounds are up to" in done.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-c 20:2 --gamma 1", "range of c is reversed"),
        ("-c 2:20 --gamma 0:1", "gamma must be above 0"),
        ("-c 2:inf --gamma 1", "finite"),
        ("-c 2-20 --gamma 1", "--c takes a number or LOW:HIGH, got '2-20'"),
        ("-c 2:20", "--gamma takes a number or LOW:HIGH, and is needed"),
        (f"{RANGE} --tolerance 0", "tolerance must be"),
        (f"{RANGE} --at 50,1", "outside the range"),
        (f"{RANGE} --gaps", "one c"),
        (f"{RANGE} --out truth.json --overwrite", "named twice"),
        ("-c 2 --gamma 1 --out point.png", "a picture needs a range"),
    ],
)
def test_bad_options(run, options, message):
    done = run(f"{PAIR} {options}")
    assert (done.status, done.out) == (2, "")
    assert message in done.err
