import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ptgospa_cvx as pt
from ptgospa_cvx import examples
from ptgospa_cvx.support import words

TRUTH, UNBROKEN, BROKEN, PARAMETERS = examples.figure_one()


def page(thing):
    """The HTML, parsed strictly, so that stray markup is an error."""
    return ElementTree.fromstring(thing._repr_html_())


def cells(thing):
    return [["".join(cell.itertext()) for cell in row] for row in page(thing).iter("tr")]


def said(thing):
    return " ".join(page(thing).itertext())


@pytest.fixture(scope="module")
def both():
    truth, estimate, parameters = examples.integrality_gap()
    return pt.compare(truth, estimate, **parameters)


def test_a_result_has_the_same_five_terms_as_text_and_as_html():
    result = pt.ptgospa(TRUTH, BROKEN, **PARAMETERS)
    expected = [
        ["term", "cost", "share"],
        ["localisation", "1.3", "12.6%"],
        ["existence", "5.0", "48.5%"],
        ["missed", "0.0", "0%"],
        ["false", "0.0", "0%"],
        ["switch", "4.0", "38.8%"],
    ]
    title, *rows, note = str(result).splitlines()
    assert title == f"PTGOSPA {10.3**0.5:.8g} (exact, optimal) at c=5, p=2, gamma=2"
    assert [row.split() for row in rows] == expected == cells(result)
    assert note == "The terms add up to value^2."


def test_a_comparison_prints_as_the_manual_says(both):
    manual = (Path(__file__).parents[2] / "docs/gaps.md").read_text("utf-8")
    assert f"```text\n{both}\n```" in manual
    assert ["value", "43", "42"] in cells(both)


def test_an_unproved_value_shows_its_bounds_and_no_gap(both):
    exact = replace(both.exact, status="time_limit", lower_bound=42.5)
    assert "PTGOSPA <= 43 (exact, time_limit)" in str(exact)
    for text in (str(replace(both, exact=exact)), said(replace(both, exact=exact))):
        assert "gap unknown, at most 1" in text
        assert "between 42.5 and 43" in text


def test_options_that_change_the_value_are_named():
    result = pt.ptgospa(TRUTH, BROKEN, **PARAMETERS, rho=0.3, dims=["x"], time_weights=[1, 2, 3])
    assert str(result).splitlines()[0].endswith("gamma=2, rho=0.3, dims=[x], time_weights")


def test_mixtures_and_their_results():
    hypotheses = [
        {"weight": weight, "trajectories": side.trajectories}
        for weight, side in [(0.25, UNBROKEN), (0.75, BROKEN)]
    ]
    mixture = pt.Mixture(hypotheses=hypotheses)
    assert cells(mixture)[1:] == [["1", "0.75", "2"], ["0", "0.25", "1"]]
    both, mean = pt.compare(TRUTH, mixture, **PARAMETERS), 0.25 * 12.1**0.5 + 0.75 * 10.3**0.5
    assert ["mean", f"{mean:.8g}", f"{mean:.8g}"] in cells(both)
    assert f"2 hypotheses. The weighted mean of their values is {mean:.8g}." in str(both.exact)


def test_single_steps_have_no_switch_and_no_gamma():
    result = pt.gospa([[0.0]], [[3.0], [50.0]], c=10)
    assert [row[:2] for row in cells(result)[1:]] == [
        ["localisation", "9"],
        ["existence", "0"],
        ["missed", "0"],
        ["false", "50"],
    ]
    assert "gamma" not in str(result)
    assert "only for alpha=2" in said(pt.gospa([[0.0]], [[3.0]], c=10, alpha=1))


def test_sets_and_trajectories():
    assert cells(BROKEN)[1:] == [
        ["B1", "1", "1", "0.9", "Gaussian"],
        ["B2", "2 to 3", "2", "0.8 to 0.9", "Gaussian"],
    ]
    holed = pt.Trajectory(id=1, start=4, mean=[[1, 2], None], cov=[np.diag([4, 9]), None])
    assert cells(holed)[1:] == [["4", "1", "1, 2", "2, 3"], ["5", "0", "", ""]]
    assert cells(pt.TrajectorySet(trajectories=[])) == []
    hollow = pt.TrajectorySet(trajectories=[pt.Trajectory(id=1, start=1, mean=[None])])
    assert cells(hollow)[1] == ["1", "1", "0", "0", "point"]


def test_a_large_set_stays_compact():
    many = [pt.Trajectory(id=n, start=1, mean=np.zeros((100, 20))) for n in range(500)]
    large = pt.TrajectorySet(trajectories=many)
    assert "And 492 more trajectories." in said(large)
    assert "And 92 more steps." in said(many[0])
    assert max(len(large._repr_html_()), len(many[0]._repr_html_())) < 2000


@pytest.mark.parametrize("id", ["<script>alert(1)</script>", '"><b>&amp;', "$x$ and $y$"])
def test_ids_and_names_are_escaped(id):
    one = pt.Trajectory(id=id, start=1, mean=[[0.0]])
    side = pt.TrajectorySet(trajectories=[one], dims=[id])
    assert cells(side)[1][0] == id
    for thing in (one, side, pt.ptgospa(side, side, c=1, gamma=1, dims=[id])):
        assert id in "".join(page(thing).itertext())
        assert all(text.count("$") < 2 for text in page(thing).itertext())


def test_control_characters_do_not_reach_a_terminal():
    side = pt.TrajectorySet(
        trajectories=[pt.Trajectory(id="\x1b[2J", start=1, mean=[[0]])], dims=["\x1b[2J"]
    )
    result = pt.ptgospa(side, side, c=1, gamma=1, dims=["\x1b[2J"])
    assert "\x1b" not in f"{side} {side.trajectories[0]} {result}"


@given(st.lists(st.just(0.0) | st.floats(1e-30, 1e30), min_size=1, max_size=5))
def test_a_column_is_true_to_its_largest_and_hides_no_small_cost(values):
    read = [float(text.replace(",", "")) for text in words.column(values)]
    assert read == pytest.approx(values, rel=0, abs=1e-5 * max(values))
    assert [number == 0 for number in read] == [value == 0 for value in values]


def test_display_loads_neither_the_metric_nor_its_libraries():
    code = """
import sys, ptgospa_cvx.results.scores
from ptgospa_cvx.models import TrajectorySet
TrajectorySet(trajectories=[])._repr_html_()
print(*(name for name in ("cvxpy", "matplotlib", "ptgospa_cvx.metrics") if name in sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
