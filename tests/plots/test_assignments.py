from collections import Counter

import numpy as np
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx import examples, plots
from ptgospa_cvx.benchmarking import families
from ptgospa_cvx.plots.drawing import style
from tests.plots.pictures import (
    is_colour,
    labelled,
    legend,
    new_axes,
    painter,
    track,
    tracks,
    written,
)


def rows(ax):
    return [text.get_text() for text in ax.get_yticklabels()]


@pytest.fixture(scope="module")
def dense():
    scene = families.dense(objects=6, steps=40, seed=0)
    return scene.truth, pt.compare(scene.truth, scene.estimate, **scene.keywords)


def test_bars_cover_the_matches_by_weight_and_never_overlap(dense):
    relaxed = dense[1].relaxed
    assert relaxed.fractional
    ax = plots.assignments(relaxed, ax=new_axes())
    boxes = [path.get_extents() for path in labelled(ax, "close")[0].get_paths()]
    full, drawn = max(box.height for box in boxes), Counter()
    for box in boxes:
        for step in range(round(box.x0 + 0.5), round(box.x1 + 0.5)):
            drawn[rows(ax)[round(box.y0 + box.height / 2)], step] += box.height / full
        assert box.padded(-1e-6).count_overlaps(boxes) == 1
    weights = relaxed.matches.astype({"truth": str}).groupby(["truth", "step"])["weight"].sum()
    assert drawn == pytest.approx(weights.to_dict())


def test_switches_half_switches_and_misses_are_where_they_happen():
    truth = tracks(track("a", [0] * 6), track("b", [50, 50], start=7))
    estimate = tracks(track(1, [0, 0]), track(2, [0, 0, 0, 50, 50], start=4))
    ax = plots.assignments(pt.ptgospa(truth, estimate, c=5, gamma=1), truth, ax=new_axes())

    def strokes(name):
        return [
            (x, round(y / 2 + z / 2)) for (x, y), (_, z) in labelled(ax, name)[0].get_segments()
        ]

    assert strokes("switch") == [(3.5, 0)]
    assert strokes("half switch") == [(6.5, 0), (6.5, 1)]
    colour_at = painter(ax)
    assert is_colour(colour_at(3, 0.2), style.PALE)
    assert is_colour(colour_at(3, 1.2), "white")
    assert not is_colour(colour_at(2, 0.2), colour_at(4, 0.2))
    assert is_colour(colour_at(8, 1.2), colour_at(4, 0.2))


def test_a_comparison_sets_the_methods_side_by_side():
    truth, estimate, parameters = examples.integrality_gap()
    truth = tracks(*truth.trajectories, track("far", [500]), dims=truth.dims)
    ax = plots.assignments(pt.compare(truth, estimate, **parameters), ax=new_axes((7, 4)))
    assert rows(ax) == ["a, exact", "a, relaxed", "b, exact", "b, relaxed"]
    assert ax.get_ylabel() == "truth (2 of 3)"
    assert written(ax.figure).count("3 (0.5)") == 2
    assert "fractional" in legend(ax)


def test_too_many_truths_leave_the_costliest_and_say_so():
    truth = tracks(*(track(n, [100 * n] * length) for n, length in enumerate([1, 4, 2, 5, 3])))
    result = pt.ptgospa(truth, tracks(), c=5, gamma=1)
    ax = plots.assignments(result, truth, rows=2, ax=new_axes())
    assert (rows(ax), ax.get_ylabel()) == (["1", "3"], "truth (costliest 2 of 5)")
    assert rows(plots.assignments(result, rows=np.array([4, 0]), ax=new_axes())) == ["4", "0"]


def test_a_label_is_drawn_only_where_it_fits():
    truth = tracks(track("a", [0] * 200))
    estimate = tracks(track("long", [0] * 198), track("brief", [0, 0], start=199))
    result = pt.ptgospa(truth, estimate, c=5, gamma=1)
    whole = written(plots.assignments(result, ax=new_axes()).figure)
    assert ("long" in whole, "brief" in whole) == (True, False)
    assert "brief" in written(plots.assignments(result, steps=(195, 200), ax=new_axes()).figure)


def test_bad_arguments_are_named(dense):
    truth, both = dense
    mixture = pt.Mixture(hypotheses=[{"weight": 1, "trajectories": truth.trajectories}])
    for given, keywords, cause in [
        (pt.ptgospa(truth, mixture, c=5, gamma=1), {}, r"hypothesis\(index\)"),
        (both, {"rows": ["nobody"]}, "no trajectory 'nobody'"),
        (both, {"rows": 0}, "1 or more"),
        (both, {"truth": tracks()}, "this truth does not"),
        (both, {"truth": mixture}, "must be a TrajectorySet"),
    ]:
        with pytest.raises(pt.InputError, match=cause):
            plots.assignments(given, **keywords, ax=new_axes())
