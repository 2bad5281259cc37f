"""Every axis of time can be read, whatever the steps count from."""

import pickle
from functools import cache

import pytest
from matplotlib.figure import Figure

import ptgospa_cvx as pt
from tests.plots.pictures import new_axes, track, tracks

CLOCK = 1_735_689_603
PLOTS = {
    "terms": lambda both, truth, ax: pt.plots.terms(both, ax=ax),
    "comparison": lambda both, truth, ax: pt.plots.comparison(both, ax=ax),
    "assignments": lambda both, truth, ax: pt.plots.assignments(both, truth, ax=ax),
    "trajectories": lambda both, truth, ax: pt.plots.trajectories(truth, ax=ax),
    "averages": lambda both, truth, ax: pt.plots.averages(pt.average([both]), ax=ax),
}


@cache
def scene(start):
    truth, estimate = (tracks(track("a", [x] * 21, start)) for x in (0, 3))
    return pt.compare(truth, estimate, c=10, gamma=2), truth


def ticks(ax):
    """The text at each step in view that has a tick."""
    (low, high), places = ax.get_xlim(), ax.get_xticks()
    texts = ax.xaxis.get_major_formatter().format_ticks(places)
    assert ax.xaxis.get_major_formatter().get_offset() == ""
    return {k: text for k, text in zip(places, texts, strict=True) if low <= k <= high}


@pytest.mark.parametrize("plot", PLOTS)
def test_clock_times_are_shown_as_elapsed_steps(plot):
    ax = PLOTS[plot](*scene(CLOCK), new_axes())
    assert ax.get_xlabel() == f"steps since {CLOCK}"
    assert ticks(ax) == {CLOCK + k: str(k) for k in range(0, 21, 5)}


@pytest.mark.parametrize(
    ("start", "label", "texts"),
    [
        (-10, "step", "\N{MINUS SIGN}10 \N{MINUS SIGN}5 0 5 10"),
        (50_000, "step", "50000 50005 50010 50015 50020"),
        (-CLOCK, f"steps since -{CLOCK}", "0 5 10 15 20"),
        (10**15 + 1, f"steps since {10**15 + 1}", "0 5 10 15 20"),
    ],
)
def test_no_step_is_written_with_an_offset_or_a_power(start, label, texts):
    ax = pt.plots.terms(scene(start)[0], ax=new_axes())
    assert (ax.get_xlabel(), list(ticks(ax).values())) == (label, texts.split())


@pytest.mark.slow
def test_a_close_up_counts_from_the_start_of_the_whole():
    both, truth = scene(CLOCK)
    for plot, given in [("terms", both), ("assignments", both), ("trajectories", truth)]:
        ax = getattr(pt.plots, plot)(given, steps=(CLOCK + 7, CLOCK + 8), ax=new_axes())
        assert ticks(ax) == {CLOCK + 7: "7", CLOCK + 8: "8"}


def test_axes_that_share_their_ticks_name_one_origin():
    above, below = Figure().subplots(2, sharex=True)
    pt.plots.terms(scene(CLOCK)[0], ax=below)
    pt.plots.terms(scene(CLOCK + 4)[0], ax=above)
    assert (below.get_xlabel(), ticks(below)[CLOCK + 4]) == (f"steps since {CLOCK + 4}", "0")


def test_a_figure_keeps_its_ticks_through_pickle():
    ax = pt.plots.terms(scene(CLOCK)[0], ax=new_axes())
    assert ticks(pickle.loads(pickle.dumps(ax))) == ticks(ax)
