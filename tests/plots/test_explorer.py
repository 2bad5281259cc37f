"""The explorer's tables and refusals. `test_explorer_page.py` uses the page itself."""

import sys

import numpy as np
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.examples import figure_one, integrality_gap
from ptgospa_cvx.plots.explorer import scene as scenes
from ptgospa_cvx.plots.explorer.scene import Scene
from ptgospa_cvx.plots.explorer.views import KINDS, View, differences


def crowd(seed):
    """Five tracks with holes, over twelve steps from step 3."""
    random = np.random.default_rng(seed)
    points = random.uniform(0, 6, (5, 12, 2))
    points[random.random((5, 12)) < 0.25] = np.nan
    existence = random.uniform(0.2, 1, (5, 12))
    return pt.TrajectorySet.from_dense(points, existence=existence, start=3)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("more", [{}, {"rho": 0.2, "forgetting": 0.9, "method": "relaxed"}])
def test_the_list_gives_each_track_what_the_result_does(seed, more):
    truth, estimate = crowd(seed), crowd(seed + 10)
    result = pt.ptgospa(truth, estimate, c=3, gamma=1, **more)
    lines = [line for _, line in View(Scene(truth, estimate, range(3, 15), None), result).ranking()]
    listed = {name: float(cost) for name, cost in (line.split(": ") for line in lines)}
    expected = {
        f"{side} {id}": cost
        for side in ("truth", "estimate")
        for id, cost in getattr(result, f"per_{side}").sum(axis=1).items()
    }
    assert listed == pytest.approx(expected, rel=1e-6)
    assert list(listed) == sorted(expected, key=expected.get, reverse=True)


def test_a_window_links_the_assigned_pairs_that_are_both_present():
    truth, estimate = crowd(1), crowd(2)
    result = pt.ptgospa(truth, estimate, c=3, gamma=3)
    links = View(Scene(truth, estimate, range(6, 11), None), result).links

    def present(side, id, step):
        track = next(each for each in side.trajectories if each.id == id)
        return track.start <= step <= track.end and track.present[step - track.start]

    expected = {
        (step, a, b)
        for a, b, first, last, _ in result.assignments.itertuples(index=False)
        for step in range(max(first, 6), min(last, 10) + 1)
        if present(truth, a, step) and present(estimate, b, step)
    }
    assert (
        set(zip(links["step"] + 6, links["truth"], links["estimate"] - 5, strict=True)) == expected
    )
    assert 0 < links["distance"].notna().sum() == result.matches["step"].between(6, 10).sum()
    assert links["distance"].isna().any()


def test_shared_states_are_partly_matched_and_their_steps_differ():
    truth, estimate, parameters = integrality_gap()
    both, scene = (
        pt.compare(truth, estimate, **parameters),
        Scene(truth, estimate, range(1, 5), None),
    )
    exact, relaxed = View(scene, both.exact), View(scene, both.relaxed)
    assert [KINDS[kind] for kind in relaxed.kinds()[:4]] == [
        "matched truth", "partly matched", "partly matched", "missed",
    ]  # fmt: skip
    assert "partly matched" not in [KINDS[kind] for kind in exact.kinds()]
    differing = differences(exact, relaxed).groupby("step")["track"]
    assert {step + 1: [scene.ids[track] for track in own] for step, own in differing} == {
        2: ["a", "b", "1", "2"],
        3: ["a", "b", "1", "2", "3"],
        4: ["b", "2", "3"],
    }
    assert len(differences(exact, exact)) == 0


@pytest.mark.parametrize("steps", [range(1, 5), range(1, 2), range(2, 4), range(4, 5)])
def test_fractional_weights_are_those_of_the_result_in_any_window(steps):
    truth, estimate, parameters = integrality_gap()
    result = pt.ptgospa(truth, estimate, method="relaxed", **parameters)
    scene = Scene(truth, estimate, steps, None)
    listed = {
        (steps[step], scene.ids[pair.truth], scene.ids[pair.estimate], pair.weight)
        for pair in View(scene, result).fractions().itertuples()
        for step in range(pair.step, pair.last + 1)
    }
    assert listed == {
        (step, a, str(b), weight)
        for a, b, first, last, weight in result.assignments.itertuples(index=False)
        for step in steps
        if first <= step <= last and weight < 1
    }
    assert {step for step, *_ in listed} == set(result.fractional_steps) & set(steps)


def test_an_ellipse_spans_two_standard_deviations_of_the_drawn_coordinates():
    cov = np.array([[4, 0.5, 1.5], [0.5, 9, 0], [1.5, 0, 1]])
    track = pt.Trajectory(id=1, start=0, mean=[[1, 2, 3]], cov=[cov])
    side = pt.TrajectorySet(trajectories=[track], dims=("x", "y", "z"))
    state = Scene(side, side, range(1), ["z", "x"]).states.iloc[0]
    axes = state[["ux", "vx", "uy", "vy"]].to_numpy().reshape(2, 2)
    assert (state["x"], state["y"]) == (3, 1)
    assert axes @ axes.T == pytest.approx(4 * np.array([[1, 1.5], [1.5, 4]]))


def test_a_result_of_other_sets_is_refused():
    truth, estimate = crowd(1), crowd(2)
    result = pt.ptgospa(truth, estimate, c=3, gamma=1)
    for sides in [
        (estimate, truth),
        (truth, estimate.shift(1)),
        (truth, estimate.point_estimate(0)),
    ]:
        with pytest.raises(pt.InputError, match="not the score of this truth"):
            pt.plots.explore(*sides, result)
    with pytest.raises(pt.InputError, match="has a trajectory"):
        pt.plots.explore(*figure_one()[:2], result)


@pytest.mark.parametrize(("limit", "size", "last"), [("STATES", 7, 2), ("STEPS", 3, 3)])
def test_a_large_scene_names_the_longest_window_that_fits(limit, size, last, monkeypatch):
    monkeypatch.setattr(scenes, f"MAX_PAGE_{limit}", size)
    truth, estimate, parameters = integrality_gap()
    result = pt.ptgospa(truth, estimate, **parameters)
    with pytest.raises(pt.InputError, match=rf"has 13 and 4; .* steps=\(1, {last}\)"):
        pt.plots.explore(truth, estimate, result)
    page = pt.plots.explore(truth, estimate, result, steps=(1, last))
    assert f"over steps 1 to 4, and this page shows 1 to {last}" in page.html


def test_what_has_no_single_assignment_or_no_terms_is_refused():
    truth, estimate, _, parameters = figure_one()
    mixture = pt.Mixture(hypotheses=[{"weight": 1, "trajectories": estimate.trajectories}])
    with pytest.raises(pt.InputError, match=r"mixture.hypothesis\(index\)"):
        pt.plots.explore(truth, mixture, pt.ptgospa(truth, mixture, **parameters))
    with pytest.raises(pt.InputError, match="only alpha = 2"):
        pt.plots.explore(truth, estimate, pt.pgospa(truth, estimate, c=5, alpha=1))


def test_a_missing_bokeh_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "bokeh", None)
    truth, estimate, parameters = integrality_gap()
    with pytest.raises(pt.InputError, match=r"ptgospa-cvx\[explore\]"):
        pt.plots.explore(truth, estimate, pt.ptgospa(truth, estimate, **parameters))


def test_no_file_is_replaced_unasked(tmp_path):
    truth, estimate, parameters = integrality_gap()
    page = pt.plots.explore(truth, estimate, pt.ptgospa(truth, estimate, **parameters))
    (tmp_path / "page.html").write_text("mine")
    with pytest.raises(pt.InputError, match="exists already"):
        page.save(tmp_path / "page.html")
    page.save(tmp_path / "page.html", overwrite=True)
    text = (tmp_path / "page.html").read_text("utf-8")
    assert "Exact value 43. c = 10, p = 1, gamma = 8, base = wasserstein;" in text
