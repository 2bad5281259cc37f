import io
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_rgb

import ptgospa_cvx as pt
from ptgospa_cvx import examples, plots
from ptgospa_cvx.plots.drawing import style
from tests.marks import slow
from tests.plots.pictures import new_axes, track, tracks, written

pytestmark = [
    pytest.mark.filterwarnings("error"),
    pytest.mark.filterwarnings("ignore::ptgospa_cvx.PtgospaWarning"),
]

TRUTH, ESTIMATE, PARAMETERS = examples.integrality_gap()
MIXTURE = pt.Mixture(
    hypotheses=[
        {"weight": 0.6, "trajectories": ESTIMATE.trajectories},
        {"weight": 0.4, "trajectories": []},
    ]
)
BASIC = ["Trajectories", "Terms", "Assignment"]


def panels(figure):
    figure.savefig(io.BytesIO(), format="raw", dpi=30)
    return [ax.get_title("left") for ax in figure.axes]


@pytest.mark.parametrize(
    ("metric", "sides", "keywords", "expected"),
    [
        (pt.ptgospa, (TRUTH, ESTIMATE), {**PARAMETERS, "method": "relaxed"}, BASIC),
        (
            pt.compare,
            (TRUTH, ESTIMATE),
            PARAMETERS,
            [*BASIC, "Exact and relaxed", "The fractional stretch"],
        ),
        (pt.compare, (TRUTH, MIXTURE), PARAMETERS, [*BASIC[:2], "Exact and relaxed"]),
        (pt.ptgospa, (MIXTURE, TRUTH), PARAMETERS, BASIC[:2]),
        (pt.gospa, (TRUTH, ESTIMATE), {"c": 10}, BASIC),
        (pt.gospa, (TRUTH, ESTIMATE), {"c": 10, "alpha": 1}, BASIC),
    ],
)
def test_every_kind_of_result_has_a_report(metric, sides, keywords, expected):
    assert panels(plots.report(metric(*sides, **keywords), *sides)) == expected


@pytest.mark.slow
@pytest.mark.parametrize("metric", [pt.compare, *slow(pt.pgospa)])
@pytest.mark.parametrize(
    "sides",
    [
        (tracks(), tracks()),
        (TRUTH, tracks(dims=("u", "v"))),
        (tracks(), ESTIMATE),
        (tracks(track(1, [None, None])), tracks(track(1, [[0, 0]], existence=[0]))),
    ],
    ids=["both", "estimate", "truth", "holes"],
)
def test_empty_sets_have_a_report(metric, sides):
    result = metric(*sides, c=10, **({"gamma": 1} if metric is pt.compare else {}))
    assert panels(plots.report(result, *sides))[:3] == BASIC


def test_the_report_draws_the_coordinates_that_were_scored():
    side = tracks(track(1, [[1, 2, 3]]), dims=("x", "y", "z"))
    figure = plots.report(pt.ptgospa(side, side, c=1, gamma=1, dims=["z"]), side, side)
    assert figure.axes[0].get_ylabel() == "z"


def test_ids_and_names_stay_text():
    truth = tracks(track("$x$", [0, 0]), track(7, [40, 40]), track("a\nb", [80]), dims=("$\\bad$",))
    estimate = tracks(track("_a", [1, 1]), track(r"$\frac$", [41, 41]), dims=("$\\bad$",))
    texts = written(plots.report(pt.ptgospa(truth, estimate, c=5, gamma=1), truth, estimate))
    assert [texts.count(id) for id in ("$x$", "_a", r"$\frac$", r"a\nb")] == [2, 2, 2, 2]
    assert "$\\bad$" in texts
    ax = plots.trajectories(truth, estimate, names=["_hidden", "$5 or $6"], ax=new_axes())
    assert {"_hidden", "$5 or $6"} <= set(written(ax.figure))


def test_no_global_state_is_touched():
    both = pt.compare(TRUTH, ESTIMATE, **PARAMETERS)
    pyplot.close("all")
    before = dict(matplotlib.rcParams)
    plots.report(both, TRUTH, ESTIMATE)
    assert pyplot.get_fignums() == []
    ax = plots.terms(both)
    assert ax is pyplot.gca()
    pyplot.close(ax.figure)
    assert dict(matplotlib.rcParams) == before


# Viénot, Brettel and Mollon's projections of linear RGB.
@pytest.mark.parametrize(
    "vision",
    [
        [[0.112, 0.888, 0], [0.112, 0.888, 0], [0.004, -0.004, 1]],
        [[0.293, 0.707, 0], [0.293, 0.707, 0], [-0.022, 0.022, 1]],
    ],
    ids=["protanopia", "deuteranopia"],
)
def test_the_terms_stay_apart_without_red_or_green(vision):
    def least_distance(colours):
        linear = np.array([to_rgb(colour) for colour in colours]) ** 2.2
        seen = np.clip(linear @ np.transpose(vision), 0, 1) ** (1 / 2.2)
        return min(np.linalg.norm(a - b) for a, b in combinations(seen, 2))

    assert least_distance(style.TERM_COLOURS.values()) > 0.2
    assert least_distance(["#C05000", "#608000"]) < 0.2


@pytest.mark.slow
def test_a_real_sequence_with_a_gap(data):
    folder = data / "dancetrack"
    truth, estimate = pt.read_pair(
        folder / "gt/dancetrack0014/gt/gt.txt", folder / "bytetrack/dancetrack0014.txt"
    )
    figure = plots.report(pt.compare(truth, estimate, c=100, gamma=50), truth, estimate)
    texts = written(figure)
    assert {"gap 0.09417", "The fractional stretch"} <= set(texts)
    assert len(texts) < 400
    assert figure.axes[0].get_xlabel() == "step"
