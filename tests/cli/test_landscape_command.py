import re
from pathlib import Path
from unittest import mock

import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.landscapes.refinement import Refinement
from tests.browser import chromium, opened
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


def numbers(text):
    return [float(each) for each in re.findall(r"\d+(?:\.\d+)?", text)]


@pytest.mark.slow
def test_a_page_says_what_is_proved_at_the_users_point(run, tmp_path):
    # Four states at 5 apart cost 10 if c > 5. Two missed and two false ones cost c * sqrt(2).
    make(tmp_path, **{"<b>steady": (5, 5), "twin": (5, 5), "erratic": (0, 200), "lazy": (0, 0)})
    Path("lazy/01.csv").unlink()
    board = "-c 1:100 --gamma 2 --jobs 1 --at 50,2"
    with chromium() as browser:

        def said(line):
            done = run(f"{line} --out page.html --overwrite")
            with opened(browser, tmp_path / "page.html") as page:
                rows = [row.split("\t") for row in page.locator("#bounds tr").all_inner_texts()]
                return page.locator("#verdict").inner_text(), rows[1:], done

        text, rows, done = said(f"landscape gt erratic <b>steady {board}")
        assert text.startswith("<b>steady is proved best. Its value ")
        assert text in done.out
        assert numbers(text)[-2:] == approx([10, 50 * 2**0.5], rel=0.01)
        assert [row[0] for row in rows] == ["<b>steady", "erratic"]
        assert numbers(" ".join(rows[1])) == approx([50 * 2**0.5] * 2, rel=0.01)

        text, *_ = said(f"landscape gt erratic <b>steady twin {board}")
        assert text.startswith("No tracker is proved best. The value of <b>steady ")
        assert "that of twin " in text
        text, *_ = said(f"landscape gt erratic twin lazy {board}")
        assert text.startswith("twin is proved best of those that take part.")
        assert said(f"landscape gt twin lazy {board}")[0].startswith("Only twin takes part.")

        text, rows, _ = said(f"{PAIR} {RANGE} --tolerance 0.2 --at 4,3")
        lower, upper = numbers(text)
        assert (text.startswith("The value lies between"), rows) == (True, [])
        value = pt.ptgospa(*pt.examples.integrality_gap()[:2], c=4, gamma=3, p=1).value
        assert lower <= value <= upper <= 1.2 * lower
        text, *_ = said(f"{PAIR} -c 10 --gamma 1:30 --gaps --at 10,8")
        assert text == "The exact value is 43. The relaxed value is 42."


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
