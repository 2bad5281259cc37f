"""The explorer in a browser, moved with the mouse and the keys."""

import re
from contextlib import ExitStack

import numpy as np
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.examples import figure_one, integrality_gap
from tests.browser import chromium, opened

pytestmark = pytest.mark.slow

_MODEL = "Bokeh.documents[0].get_model_by_name"


class Visitor:
    def __init__(self, page):
        self.page = page
        page.locator("#readout", has_text="Step").wait_for()

    @property
    def lines(self):
        return [line.strip() for line in self.page.locator("#readout").inner_text().splitlines()]

    @property
    def step(self):
        return int(re.match(r"Step (-?\d+)", self.lines[0])[1])

    def click(self, name):
        self.page.get_by_role("button", name=name).click()
        return self.step

    def drawn(self, source, column):
        return self.page.evaluate(f"[...{_MODEL}('{source}').data.{column}]")

    def pixel(self, plot, x, y):
        return self.page.evaluate(
            f"""async ([x, y]) => {{
                await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
                const view = Bokeh.index.get_one({_MODEL}('{plot}'))
                const {{left, top}} = view.el.getBoundingClientRect(), frame = view.frame
                return [left + frame.x_scale.compute(x), top + frame.y_scale.compute(y)]
            }}""",
            [x, y],
        )

    def hover(self, x, y, expected):
        self.page.mouse.move(*self.pixel("scene", x, y), steps=2)
        return self.page.get_by_text(expected).inner_text().splitlines()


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
    assert user.drawn("labels", "text") == ["a", "b", "2", "0.5", "0.5"]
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
    assert user.lines[0] == f"Step {first}, 2024-05-01 12:00:04 UTC"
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
