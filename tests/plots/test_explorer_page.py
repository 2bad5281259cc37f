"""The explorer in a browser, moved with the mouse and the keys."""

from collections import Counter
from contextlib import ExitStack
from itertools import combinations

import numpy as np
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.examples import figure_one, integrality_gap
from tests.browser import chromium, opened
from tests.plots.visitor import Visitor

pytestmark = pytest.mark.slow

SIDES = "truth", "estimate"


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def visit(browser, tmp_path):
    with ExitStack() as stack:

        def call(*scored, **more):
            pt.plots.explore(*scored, **more).save(tmp_path / "page.html", overwrite=True)
            return Visitor(stack.enter_context(opened(browser, tmp_path / "page.html")))

        yield call


def test_a_comparison_flips_and_shows_fractions(visit):
    truth, estimate, parameters = integrality_gap()
    both = pt.compare(truth, estimate, **parameters)
    user = visit(truth, estimate, both)
    assert "Exact value 43. Relaxed value 42." in user.page.locator("header").inner_text()
    assert [user.click("Next difference") for _ in range(4)] == [2, 3, 4, 2]
    assert "Fractional weights" not in user.lines
    user.page.get_by_label("relaxed").check()
    assert user.step == 2
    assert {"Cost: 14", "missed 7.5", "switch 4", "truth a, estimate 2: 0.5"} <= set(user.lines)
    assert sorted(user.drawn("labels", "text")) == ["0.5", "0.5", "2", "a", "b"]
    assert user.drawn("links", "dash") == ["solid", "dotted"]
    assert user.drawn("terms", "switch")[:-1] == both.relaxed.per_step.sum(axis=1).tolist()
    assert user.hover(2, 30, "truth b: missed") == [
        "truth b: missed",
        "with estimate 2: not within c, weight 0.5",
        "existence 1, cost 5",
    ]


def test_every_way_to_move(visit):
    truth, _, estimate, parameters = figure_one()
    user = visit(truth, estimate, pt.ptgospa(truth, estimate, **parameters))
    assert user.click("Next switch") == 2
    assert "truth object: estimate B1 → estimate B2" in user.lines
    assert user.drawn("switches", "y") == [1]
    # The variance is 0.25, so the bar reaches 1 each way; 0.8 * 0.5 + 0.2 * 12.5 + 4 / 2 is 4.9.
    (bar,) = user.drawn("outlines", "ys")
    assert (min(bar), max(bar)) == pytest.approx((-0.5, 1.5))
    assert user.hover(2, 0.5, "estimate B2: matched")[1:] == [
        "with truth object: distance 0.707107",
        "existence 0.8, cost 4.9",
    ]
    user.page.keyboard.press("ArrowLeft")
    assert user.step == 1
    user.page.mouse.click(*user.pixel("timeline", 3.2, 1))
    user.page.get_by_text("Step 3").wait_for()
    assert user.click("Worst step") == 2
    user.page.get_by_role("slider").click(position={"x": 3, "y": 10})
    assert user.step == 1
    user.click("Play")
    user.page.get_by_text("Step 3").wait_for()
    user.page.get_by_role("button", name="Play").wait_for()


def test_a_real_sequence_and_its_worst_track(visit, data, tmp_path):
    files = data / "mot17/gt/MOT17-04/gt/gt.txt", data / "mot17/bytetrack/MOT17-04.txt"
    truth, estimate = pt.read_pair(*files)
    result = pt.ptgospa(truth, estimate, c=50, gamma=50)
    user = visit(truth, estimate, result)
    assert (tmp_path / "page.html").stat().st_size < 20e6
    totals = result.per_step.sum(axis=1)
    assert user.drawn("terms", "switch")[:-1] == pytest.approx(totals.tolist())
    assert user.click("Worst step") == totals.idxmax()
    step = user.click("Next switch")
    assert step == result.switches["step"].min()
    there = [t for side in (truth, estimate) for t in side.window(step, step).trajectories]
    assert user.drawn("boxes", "left") == pytest.approx([each.box[0, 0] for each in there])
    assert user.pixel("scene", 0, 0)[1] < user.pixel("scene", 0, 1000)[1]

    costs = result.per_truth.sum(axis=1)
    worst, options = costs.idxmax(), user.page.locator("option").all_inner_texts()
    line = next(each for each in options if each.startswith("truth"))
    assert line == f"truth {worst}: {costs.max():,.7g}"
    user.page.get_by_label("worst first").select_option(label=line)
    partners = result.assignments.query("truth == @worst")["estimate"]
    shown = {tip.partition(":")[0] for tip in user.drawn("states", "tip")}
    assert {f"truth {worst}"} <= shown <= {f"truth {worst}", *(f"estimate {e}" for e in partners)}
    assert sum(user.drawn("terms", "switch")) == pytest.approx(costs.max())


def test_names_stay_text_in_a_notebooks_frame(browser, tmp_path):
    ids = ["</script><b>x", "<img src=x>&amp;\"'", "$$x$$ @tip ${1} {{7*7}} <!--"]
    points = np.arange(12.0).reshape(3, 2, 2) * 10
    truth = pt.TrajectorySet.from_dense(points, ids=ids, dims=["$$\\alpha$$", "<i>"])
    estimate = pt.TrajectorySet.from_dense(points + 5, ids=ids, dims=truth.dims)
    result = pt.ptgospa(truth, estimate, c=10, gamma=1)
    explorer = pt.plots.explore(truth, estimate, result, title=ids[0], notes=ids[1:])
    (tmp_path / "notebook.html").write_text("<!doctype html>" + explorer._repr_html_() * 2, "utf-8")
    with opened(browser, tmp_path / "notebook.html") as page:
        user, other = map(Visitor, page.main_frame.child_frames)
        frame = user.page
        assert frame.locator("h1, li").all_inner_texts() == ids
        assert f"truth {ids[2]}: 100" in frame.locator("option").all_inner_texts()
        for id, (x, y) in zip(ids, points[:, 0], strict=True):
            left, top = user.pixel("scene", x, y)
            page.mouse.move(left + 8, top + 8, steps=2)  # The frame lies within the page's margin.
            assert f"with estimate {id}: " in frame.get_by_text(f"truth {id}: matched").inner_text()
        assert set(user.costliest) <= {f"{side} {id}" for side in SIDES for id in ids}
        assert len(user.costliest) == 5
        assert sorted(user.drawn("labels", "text")) == sorted(ids * 2)
        assert frame.locator("img, i, b:not(.key b)").count() == 0
        frame.get_by_role("slider").press("ArrowRight")
        assert (user.step, other.step) == (2, 1)


def test_dates_three_dimensions_a_window_and_a_metric_of_steps(visit, tmp_path):
    rows = [f"2024-05-01T12:00:{2 * k:02},a,{k},0,{3 * k}" for k in range(5)]
    (tmp_path / "t.csv").write_text("\n".join(["time,id,x,y,z", *rows]))
    (tmp_path / "e.csv").write_text("\n".join(["time,id,x,y,z", *rows[:3]]))
    truth, estimate = pt.read_pair(tmp_path / "t.csv", tmp_path / "e.csv")
    first = truth.steps[2]
    user = visit(truth, estimate, pt.gospa(truth, estimate, c=2), steps=(first, first + 1))
    assert user.page.locator("#moment").inner_text().splitlines() == [
        "2024-05-01 12:00:04 UTC",
        f"Step {first}",
    ]
    assert user.drawn("states", "y") == [6, 6]
    assert "2 of 3 coordinates" in user.page.locator("header").inner_text()
    assert user.page.get_by_role("button", name="Next switch").is_disabled()
    assert user.click("Worst step") == first + 1
    assert "missed 2" in user.lines


@pytest.mark.parametrize(
    ("sides", "line"), [("01", "false 10"), ("10", "missed 10"), ("00", "Cost: 0")]
)
def test_empty_sets(visit, sides, line):
    full, _, parameters = integrality_gap()
    truth, estimate = (full if side == "1" else pt.TrajectorySet(trajectories=()) for side in sides)
    user = visit(truth, estimate, pt.compare(truth, estimate, **parameters))
    user.click("Worst step")
    assert line in user.lines
    assert user.page.get_by_role("button", name="Next difference").is_disabled()


def test_the_axis_of_a_long_line_moves_along(visit):
    line = pt.TrajectorySet.from_dense(np.arange(400.0).reshape(1, -1, 1))
    user = visit(line, line.window(1, 299), pt.gospa(line, line.window(1, 299), c=2))
    assert user.click("Worst step") == 300
    assert user.hover(300, 299, "truth 0: missed")[-1] == "existence 1, cost 2"
    assert user.pixel("scene", 200, 0)[0] < 0


def test_cuboids_show_their_footprints(visit):
    dims = "x", "y", "z", "length", "width", "height", "heading"
    cars = pt.TrajectorySet.from_dense([[[10, 20, 0, 4, 2, 1, np.pi / 2]]], dims=dims)
    user = visit(cars, cars, pt.ptgospa(cars, cars, c=1, gamma=1))
    assert user.drawn("outlines", "xs")[0] == pytest.approx([9, 9, 11, 11])
    assert user.drawn("outlines", "ys")[0] == pytest.approx([22, 18, 18, 22])


def test_given_distances_are_drawn_in_lanes(visit):
    given = pt.Distances()
    given.add(1, ["a", "b"], [7], [[np.nan], [0.25]])
    user = visit(
        given.truth,
        given.estimate,
        pt.compare(given.truth, given.estimate, base=given, c=1, gamma=1),
    )
    assert "no positions" in user.page.locator("header").inner_text()
    lanes = user.drawn("states", "y")
    assert len(set(lanes)) == 3
    assert user.hover(1, lanes[2], "estimate 7: matched")[1] == "with truth b: distance 0.25"


@pytest.mark.parametrize("more", [{}, {"rho": 0.2, "forgetting": 0.9, "method": "relaxed"}])
def test_the_listed_costs_add_up_to_the_tables_of_the_result(visit, more):
    random = np.random.default_rng(0)

    def tracks(count):  # Five in all, so that the list leaves none out.
        points = random.uniform(0, 4, (count, 8, 2))
        points[random.random((count, 8)) < 0.2] = np.nan
        return pt.TrajectorySet.from_dense(points, existence=random.uniform(0.3, 1, (count, 8)))

    truth, estimate = tracks(2), tracks(3)
    result = pt.ptgospa(truth, estimate, c=3, gamma=0.5, **more)
    assert min(result.totals) > 0
    user, summed = visit(truth, estimate, result), Counter()
    for index, (_, terms) in enumerate(result.per_step.iterrows()):
        user.go(index)
        listed, at_step = user.costliest, Counter()
        costs = [cost for cost, _ in listed.values()]
        assert costs == sorted(costs, reverse=True)
        for track, (cost, own) in listed.items():
            assert cost == pytest.approx(sum(own.values()), rel=2e-5)
            for term, amount in own.items():
                summed[track, term] += amount
                at_step[term] += amount if term in ("missed", "false") else amount / 2
        assert at_step == pytest.approx(terms[terms > 0].to_dict(), rel=2e-5)
    expected = {
        (f"{side} {id}", term): cost
        for side in SIDES
        for (id, term), cost in getattr(result, f"per_{side}").stack().items()
        if cost > 0
    }
    assert summed == pytest.approx(expected, rel=2e-5)


def test_the_track_behind_a_real_worst_step_is_listed_and_picked(visit, data):
    files = data / "mot17/gt/MOT17-09/gt/gt.txt", data / "mot17/bytetrack/MOT17-09.txt"
    truth, estimate = pt.read_pair(*files)
    result = pt.ptgospa(truth, estimate, c=50, gamma=50)
    user = visit(truth, estimate, result)
    step, half = user.click("Worst step"), 50**2 / 2
    costs = {
        f"{side} {each.id}": half
        for side, own in zip(SIDES, (truth, estimate), strict=True)
        for each in own.window(step, step).trajectories
    }
    for match in result.matches[result.matches["step"] == step].itertuples():
        costs[f"truth {match.truth}"] = costs[f"estimate {match.estimate}"] = match.distance**2
    for switch in result.switches[result.switches["step"] == step].itertuples():
        costs[f"truth {switch.truth}"] += switch.cost
        for id in {switch.before, switch.after} - {None}:
            costs[f"estimate {id}"] = costs.get(f"estimate {id}", 0) + half
    listed = {track: cost for track, (cost, _) in user.costliest.items()}
    assert listed == pytest.approx({track: costs[track] for track in listed}, rel=1e-5)
    assert list(listed.values()) == pytest.approx(sorted(costs.values())[::-1][:5], rel=1e-5)

    second, everyone = list(listed)[1], user.drawn("states", "tip")
    assert user.click(f"{second} ") == step
    assert f"Cost of {second}: {listed[second]:g}" in user.lines
    assert 1 < len(user.labels()) == len(user.drawn("states", "tip")) < len(everyone)
    user.page.get_by_role("button", pressed=True).click()
    assert user.drawn("states", "tip") == everyone


def apart(labels):
    """The labels' texts, of which no two may overlap."""
    for (one, a), (other, b) in combinations(labels, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], (one, other)
    return {text for text, _ in labels}


def test_a_crowd_is_labelled_once_it_is_zoomed_or_a_track_is_picked(visit):
    points = np.random.default_rng(0).uniform(0, 100, (80, 1, 2)).repeat(2, axis=1)
    truth = pt.TrajectorySet.from_dense(points, ids=[f"truth-{n}" for n in range(80)])
    estimate = pt.TrajectorySet.from_dense(points[3:] + 0.1, ids=[f"e{n}" for n in range(3, 80)])
    user = visit(truth, estimate, pt.ptgospa(truth, estimate, c=1, gamma=1))
    at_first = apart(user.labels())
    assert at_first == {track.split()[1] for track in user.costliest}
    user.zoom(50, 50, turns=1)
    assert len(apart(user.labels())) > 40
    user.page.set_viewport_size({"width": 900, "height": 600})
    user.page.wait_for_function("Bokeh.documents[0].get_model_by_name('scene').inner_width < 600")
    assert len(apart(user.labels())) > 10
    user.zoom(*points[10, 0], turns=10)
    assert {"truth-10", "e10"} <= apart(user.labels())
    assert not user.sees(*points[20, 0])
    user.pick("truth truth-20")
    assert user.sees(*points[20, 0])
    assert apart(user.labels()) == {"truth-20", "e20"}


def test_labels_of_one_point_keep_apart(visit):
    truth, estimate, parameters = integrality_gap()
    user = visit(truth, estimate, pt.ptgospa(truth, estimate, method="relaxed", **parameters))
    user.go(2)
    assert apart(user.labels()) == {"a", "b", "2", "3", "0.5"}


def two_gaps():
    """The example with a gap at two far places, the second ten steps later, and a track apart."""
    truth, estimate, parameters = integrality_gap()

    def spread(side):
        copies = [
            pt.Trajectory(
                id=f"{each.id}{tag}",
                start=each.start + delay,
                mean=np.hstack([each.mean + place, 0 * each.mean + place]),
            )
            for tag, delay, place in (("", 0, 0), ("-late", 10, 1000))
            for each in side.trajectories
        ]
        still = pt.Trajectory(id="still", start=1, mean=[[500.0, 500.0]] * 14)
        return pt.TrajectorySet(trajectories=[*copies, still])

    truth, estimate = spread(truth), spread(estimate)
    return truth, estimate, pt.compare(truth, estimate, **parameters)


def test_the_next_difference_comes_into_view_and_keeps_to_the_picked_track(visit):
    user = visit(*two_gaps())
    user.zoom(500, 500, turns=5)
    assert not user.sees(10, 0)
    assert user.click("Next difference") == 2
    assert [user.sees(10, 0), user.sees(30, 0), user.sees(500, 500)] == [True, True, False]
    assert user.lines[-1] == "truth a, truth b, estimate 1, estimate 2"
    assert sorted(user.drawn("differing", "x")) == [10, 10, 30]
    assert [user.click("Next difference") for _ in range(3)] == [3, 4, 12]
    assert [user.sees(1010, 1000), user.sees(1030, 1000), user.sees(10, 0)] == [True, True, False]
    user.page.locator("#scene").get_by_title("Reset").click()
    assert [user.sees(10, 0), user.sees(1030, 1000)] == [True, True]

    user.pick("truth b-late")
    assert {user.click("Next difference") for _ in range(4)} == {12, 13, 14}
    assert user.drawn("strips", "x0") == [11.5, 12.5, 13.5]
    user.pick("truth still")
    assert user.page.get_by_role("button", name="Next difference").is_disabled()


def test_every_fractional_weight_shows_on_a_small_screen(visit):
    truth, estimate, parameters = integrality_gap()
    both = pt.compare(truth, estimate, **parameters)
    user = visit(truth, estimate, both, notes=["A warning."] * 5)
    user.page.set_viewport_size({"width": 1366, "height": 680})
    user.page.get_by_label("relaxed").check()
    assert both.relaxed.fractional_steps.tolist() == [1, 2, 3, 4]
    weights, panel = user.page.locator("#fractions p"), user.page.locator("#readout")
    for step in both.relaxed.fractional_steps:
        user.go(step - 1)
        pairs = both.relaxed.assignments.query("first <= @step <= last and weight < 1")
        assert {line.partition(" (")[0] for line in weights.inner_text().splitlines()} == {
            f"truth {pair.truth}, estimate {pair.estimate}: 0.5" for pair in pairs.itertuples()
        }
        own, around = weights.bounding_box(), panel.bounding_box()
        assert own["y"] + own["height"] <= around["y"] + around["height"] <= 680
    assert "truth a, estimate 1: 0.5 (estimate absent)" in user.lines


@pytest.mark.parametrize(
    ("grid", "label"),
    [
        (None, "steps since 1735689600"),
        (pt.TimeGrid(origin=0, dt=1, dates=True), "steps since 2025-01-01 00:00:01 UTC"),
    ],
)
def test_the_axes_count_clock_times_from_the_first(visit, grid, label):
    first = 1735689600 + bool(grid)
    track = pt.Trajectory(id="a", start=first, mean=[[0.0], [1.0], [2.0], [3.0]])
    line = pt.TrajectorySet(trajectories=[track], grid=grid)
    user = visit(line, line, pt.gospa(line, line, c=1), steps=(first + 1, first + 3))
    assert user.model("timeline", "below[0].axis_label") == label
    assert user.model("scene", "below[0].axis_label.text") == label
    user.page.mouse.click(*user.pixel("timeline", 2, 0.5))
    user.page.get_by_text(f"Step {first + 2}").wait_for()
    assert user.drawn("states", "x") == [2, 2]
