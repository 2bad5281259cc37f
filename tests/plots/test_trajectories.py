import numpy as np
import pytest
from matplotlib.collections import EllipseCollection

import ptgospa_cvx as pt
from ptgospa_cvx import examples, plots
from ptgospa_cvx.plots.drawing import style
from tests.plots.pictures import is_colour, legend, new_axes, painter, track, tracks, written


def test_an_ellipse_covers_two_standard_deviations():
    cov = np.array([[4.0, 2.4], [2.4, 2.0]])
    one = tracks(track(1, [[3, -1]], cov=[cov]))
    colour_at = painter(plots.trajectories(tracks(), one, ax=new_axes((9, 7))))
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    for unit in np.column_stack([np.cos(angles), np.sin(angles)]) @ np.linalg.cholesky(cov).T:
        assert not is_colour(colour_at(*([3, -1] + 1.85 * unit)), "white")
        assert is_colour(colour_at(*([3, -1] + 2.15 * unit)), "white")


@pytest.mark.parametrize("steps", [3, 60])
def test_bars_and_bands_cover_two_standard_deviations(steps):
    one = tracks(track(1, [5] * steps, cov=[[[9.0]]] * steps))
    colour_at = painter(plots.trajectories(tracks(), one, ax=new_axes()))
    assert [is_colour(colour_at(2, y), "white") for y in (-1.6, -0.5, 10.5, 11.6)] == [1, 0, 0, 1]


def test_no_line_crosses_a_hole_or_joins_two_trajectories():
    truth = tracks(track("a", [0, 0, None, 0, 0]), track("b", [0, 0], start=6))
    colour_at = painter(plots.trajectories(truth, ax=new_axes()))
    blank = [is_colour(colour_at(x, 0), "white") for x in (1.5, 2.5, 3, 3.5, 4.5, 5.5, 6.5)]
    assert blank == [0, 1, 1, 1, 0, 1, 0]


def test_existence_shows_as_fading_and_in_figures():
    estimate = tracks(track(1, [0] * 4, existence=[1, 0.999, 0.6, 0.2]))
    ax = plots.trajectories(tracks(), estimate, ax=new_axes())
    colour_at = painter(ax)
    assert colour_at(1, 0)[0] < colour_at(3, 0)[0] < colour_at(4, 0)[0] < 1
    assert {">0.99", "0.6", "0.2"} <= set(written(ax.figure))


def test_the_legend_owns_up_to_faint_states():
    estimate = tracks(track(1, [0, 0]), track(2, [900, 900], existence=[1e-5, 1e-5]))
    ax = plots.trajectories(tracks(), estimate, ax=new_axes())
    assert ax.get_ylim()[1] < 900
    assert any("not drawn" in text for text in legend(ax))


def test_a_result_colours_the_errors_and_marks_the_switch():
    truth = tracks(track("a", [0] * 6))
    estimate = tracks(track(1, [1, 1]), track(2, [1, 1, 1], start=4), track(3, [20], start=3))
    result = pt.ptgospa(truth, estimate, c=5, gamma=1)
    ax = plots.trajectories(truth, estimate, result=result, ax=new_axes((7, 6)))
    colour_at = painter(ax)
    assert is_colour(colour_at(3, 0), style.TERM_COLOURS["missed"])
    assert is_colour(colour_at(3, 20), style.TERM_COLOURS["false"])
    assert is_colour(colour_at(2, 0), style.SILVER)
    assert is_colour(colour_at(2, 1), style.BLUE)
    assert ax.lines[0].get_xydata().tolist() == [[4, 0]]


def test_named_coordinates_are_matched_by_name():
    truth = tracks(track(1, [[1, 50, 2, 60]]), dims=("x", "vx", "y", "vy"))
    estimate = tracks(track(1, [[4, 3]]), dims=("y", "x"))
    ax = plots.trajectories(truth, estimate, ax=new_axes())
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x", "y")
    assert ax.dataLim.extents.tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(("mean", "inverted"), [([15, 30], True), ([-3, 1.5], False)])
def test_only_pixels_run_downwards(mean, inverted):
    boxed = tracks(track(1, [mean], box=[[10, 20, 10, 20]]))
    assert plots.trajectories(boxed, ax=new_axes()).yaxis_inverted() == inverted


def test_a_mixture_shows_its_heaviest_hypothesis():
    light, heavy = ([track(1, [x])] for x in (0, 7))
    hypotheses = [{"weight": 0.3, "trajectories": light}, {"weight": 0.7, "trajectories": heavy}]
    ax = plots.trajectories(tracks(), pt.Mixture(hypotheses=hypotheses), ax=new_axes())
    assert ax.dataLim.intervaly.tolist() == [7, 7]
    assert "0.7" in legend(ax)[1]


def test_ellipses_are_thinned():
    long = tracks(track(1, np.zeros((2000, 2)), cov=[np.eye(2)] * 2000))
    ax = plots.trajectories(tracks(), long, ax=new_axes())
    (ellipses,) = (each for each in ax.collections if isinstance(each, EllipseCollection))
    assert 100 < len(ellipses.get_offsets()) <= 150


def test_bad_arguments_are_named():
    truth, unbroken, broken, parameters = examples.figure_one()
    result = pt.ptgospa(truth, broken, **parameters)
    for sets, keywords, cause in [
        ((truth, result), {}, "expected a TrajectorySet"),
        ((truth, broken), {"names": ["one"]}, "each of the 2 sets"),
        ((truth,), {"result": result}, "one estimate"),
        ((truth, unbroken), {"result": result}, "'B1' that these sets do not"),
        ((truth,), {"dims": [0, 1, 2]}, "one or two"),
        ((truth,), {"dims": "z"}, "no coordinate 'z'"),
        ((truth,), {"steps": (7, 9)}, "none of the steps 1 to 3"),
        ((truth,), {"steps": 2}, "two integers"),
    ]:
        with pytest.raises(pt.InputError, match=cause):
            plots.trajectories(*sets, **keywords, ax=new_axes())


def test_of_three_positions_the_flattest_is_left_out():
    road = pt.Trajectory(id=1, start=0, mean=[[0, 1.6, 5], [3, 1.7, 30]])
    ax = plots.trajectories(pt.TrajectorySet(trajectories=[road], dims=("x", "y", "z")))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x", "z")
