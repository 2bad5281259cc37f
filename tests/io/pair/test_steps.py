"""Irregular times, one side's steps alone, and a truth at its own rate."""

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from tests.io.samples import steps_of

UNEVEN = [0, 1.0, 2.37, 3.1, 4.93, 6.0, 6.77, 8.2, 9.05, 9.9]


def line(times, column="time", **more):
    return pd.DataFrame({column: times, "id": 1, "x": 10.0 * np.array(times), **more})


def test_each_shared_time_is_a_step():
    truth, estimate = pt.read_pair(line(UNEVEN), line(UNEVEN[1:4] + UNEVEN[5:]))
    assert (steps_of(truth), steps_of(estimate)) == ([[*range(10)]], [[1, 2, 3, *range(5, 10)]])
    both = pt.read_pair(line(UNEVEN[:2] + UNEVEN[3:]), line(UNEVEN[:6] + UNEVEN[7:]))
    assert pt.ptgospa(*both, c=2, gamma=1).value == pytest.approx(2)


def test_times_that_nearly_agree_are_not_steps_apart():
    with pytest.raises(pt.InputError, match="off the grid.*interpolate=True"):
        pt.read_pair(line(UNEVEN), line([*UNEVEN[:4], 4.94, *UNEVEN[5:]]))


@pytest.mark.parametrize("side", ["truth", "estimate"])
def test_the_steps_of_one_side(side):
    sides = [line([1, 6, 11], "frame"), line(range(1, 14), "frame")]
    pair = pt.read_pair(*sides[:: 1 if side == "truth" else -1], steps=side)
    assert [steps_of(each) for each in pair] == [[[1, 6, 11]]] * 2


def test_a_step_labelled_with_another_class_counts():
    truth = line([1, 6, 11], "frame", cls=["car", "bus", "car"])
    pair = pt.read_pair(truth, line(range(1, 14), "frame", cls="car"), steps="truth", cls="car")
    assert [steps_of(each) for each in pair] == [[[1, 11]], [[1, 6, 11]]]


@pytest.mark.parametrize(
    ("truth", "estimate", "options"),
    [
        (line(np.arange(0, 12, 0.7)), line(UNEVEN), {}),
        (line([0, 5, 10], "frame"), line(range(11), "frame"), {}),
        (line(np.arange(0, 12, 0.7)), line(range(11), "frame").eval("x = x / 2"), {"dt": 0.5}),
        (pt.read(line(np.arange(0, 11, 0.5))), pt.read(line(np.arange(0, 10, 0.2))), {}),
    ],
)
def test_a_straight_truth_is_met_exactly(truth, estimate, options):
    with pt.errors.watching(quiet=True):
        first, second = pt.read_pair(truth, estimate, interpolate=True, **options)
    assert first.trajectories[0].mean == pytest.approx(second.trajectories[0].mean)
    assert first.steps == second.steps


def test_nothing_is_extrapolated():
    with pytest.warns(pt.PtgospaWarning, match="2 states of the estimate fell outside"):
        pair = pt.read_pair(line(np.arange(0, 9, 0.7)), line(UNEVEN), interpolate=True)
    assert pt.ptgospa(*pair, c=2, gamma=1).totals.false == pytest.approx(4)


@pytest.mark.parametrize(
    ("truth", "estimate", "message"),
    [
        (line(UNEVEN, existence=0.5), line(UNEVEN), "needs a certain truth"),
        (line(UNEVEN), line([1, 2], "frame"), "needs the time of one step.*dt="),
        (line(UNEVEN), line([]), "no times"),
        (line(UNEVEN), pd.DataFrame(), "no times"),
    ],
)
def test_what_cannot_be_interpolated(truth, estimate, message):
    with pytest.raises(pt.InputError, match=message):
        pt.read_pair(truth, estimate, interpolate=True)


@pytest.mark.parametrize("truth", [line([]), pd.DataFrame()])
def test_an_empty_truth_needs_no_interpolation(truth):
    with pytest.warns(pt.PtgospaWarning, match="the truth has no rows"):
        pair = pt.read_pair(truth, line(UNEVEN), interpolate=True)
    assert [steps_of(each) for each in pair] == [[], [[*range(10)]]]
