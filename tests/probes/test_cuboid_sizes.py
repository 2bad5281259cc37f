"""Cuboids whose sizes are in another order."""

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt

pytestmark = pytest.mark.filterwarnings("error")
OVERLAP = {"base": "iou-3d", "c": 1, "p": 1, "gamma": 1}


def cars(seed=None):
    frame, id = np.divmod(np.arange(30), 3)
    table = pd.DataFrame(
        {"frame": frame, "id": id, "x": 20.0 * id + frame, "y": 9.0 * id, "z": 0.8}
    )
    table = table.assign(length=4.5, width=1.9, height=1.2, yaw=0.0)
    if seed is not None:
        table.iloc[:, 2:] += np.random.default_rng(seed).normal(0, 0.05, (30, 7))
    return table


def renamed(table, *order):
    return table.rename(columns=dict(zip(("length", "width", "height"), order, strict=True)))


ORDERS = [("width", "length", "height"), ("height", "width", "length")]
ORDERS += [("width", "height", "length"), ("height", "length", "width")]


@pytest.mark.parametrize(("side", "order"), [*((1, each) for each in ORDERS), (0, ORDERS[0])])
def test_the_remedy_gives_the_right_value(side, order):
    right = pt.ptgospa(*pt.read_pair(cars(), cars(1), base="iou-3d"), **OVERLAP).value
    pair = [cars(), cars(1)]
    pair[side] = renamed(pair[side], *order)
    with pytest.warns(pt.PtgospaWarning, match="sizes fit better exchanged") as told:
        pt.ptgospa(*pt.read_pair(*pair, base="iou-3d"), **OVERLAP)
    ((remedy,),) = (each.message.finding.remedies for each in told)
    assert pt.ptgospa(*pt.read_pair(*pair, base="iou-3d", **remedy), **OVERLAP).value == right


def test_the_metric_warns_where_the_reader_did_not_know_the_base():
    sets = pt.read_pair(cars(), renamed(cars(1), *ORDERS[0]))
    pt.ptgospa(*sets, c=2, gamma=1)
    with pytest.warns(pt.PtgospaWarning, match="estimate's width and length read as its length"):
        pt.ptgospa(*sets, **OVERLAP)


@pytest.mark.parametrize(
    "estimate",
    [
        renamed(cars(1), *ORDERS[0]).assign(yaw=np.pi / 2),
        cars(1).assign(yaw=np.random.default_rng(0).uniform(-3, 3, 30)),
        cars(1).assign(length=2.5, width=2.5),
        cars(1).assign(length=9, width=4),
    ],
    ids=["the same cuboids", "no sense of heading", "square", "too large"],
)
def test_a_merely_bad_tracker_gets_no_warning(estimate):
    report = pt.inspect(cars(), estimate, base="iou-3d", columns="cuboid_heading=yaw")
    assert (report.warnings, report.error) == ([], None)


def test_a_car_that_is_nearly_as_high_as_wide():
    truth, estimate = (each.assign(height=1.6) for each in (cars(), cars(1)))
    assert pt.inspect(truth, estimate, base="iou-3d").warnings == []
    swapped = renamed(estimate, "length", "height", "width")
    (warning,) = pt.inspect(truth, swapped, base="iou-3d").warnings
    assert "estimate's height and width read as its width and height" in warning
