"""Changed models against reference values, the paper's program, enumeration and slopes."""

import csv
from itertools import permutations, product
from pathlib import Path

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import assume, given
from pytest import approx

import ptgospa_cvx as pt
from tests.metrics.cases import METHODS, SOLVERS, dense
from tests.metrics.scenes import rngs, scene, weights
from tests.modelling import changes

ROWS = list(csv.DictReader((Path(__file__).parents[1] / "reference/modelling.csv").open()))
CHANGES = {
    "none": lambda model: None,
    "no-switch": lambda model: changes.cap(model, 0),
    "one-switch": lambda model: changes.cap(model, 1),
    "gate-25": lambda model: changes.gate(model, 25),
    "worst-truth": lambda model: changes.charge_the_worst(model, 10),
}


def references():
    for row in ROWS:
        name = Path(row["estimate"]).stem
        for solver in SOLVERS if "TUD" in name else ["HIGHS"]:
            marks = [] if name == "TUD-Campus" else [pytest.mark.slow]
            yield pytest.param(row, solver, marks=marks, id=f"{name}-{row['change']}-{solver}")


@pytest.mark.parametrize(("row", "solver"), list(references()))
def test_the_reference_values(row, solver, data):
    sets = pt.read_pair(data / row["truth"], data / row["estimate"])
    parameters = {name: float(row[name]) for name in ("c", "p", "gamma")}
    model = pt.formulate(*sets, **parameters, formulation="sparse")
    CHANGES[row["change"]](model)
    for method in METHODS:
        solution = model.solve(method, solver=solver)
        assert (solution.status, solution.objective) == (
            "optimal",
            approx(float(row[method]), 1e-9),
        )


def random_scene(rng, **size):
    sets, parameters = scene(rng, **size)
    assume(all(side.steps for side in sets))
    if rng.random() < 0.6:
        parameters |= weights(rng, *sets)
    return sets, parameters | {"rho": rng.choice([0.5, 0.2])}


@given(rngs)
def test_sparse_equals_full_under_any_change(rng):
    sets, parameters = random_scene(rng, most=4, longest=12)
    models = [pt.formulate(*sets, **parameters, formulation=each) for each in changes.CHANGEABLE]
    assume(len(models[0].cells))
    assert models[0].cells.equals(models[1].cells)
    seed = rng.integers(2**32)
    for model in models:
        changes.at_random(model, seed)
    for method in METHODS:
        sparse, full = (model.solve(method) for model in models)
        assert sparse.status == full.status
        assert (sparse.objective or 0) == approx(full.objective or 0, rel=1e-7, abs=1e-7)


def measured_elsewhere():
    distances, rng = pt.Distances(), np.random.default_rng(0)
    for step in range(5):
        matrix = rng.uniform(0, 15, (3, 2))
        distances.add(step, [1, 2, 3], ["u", "v"], matrix, estimate_existence=[0.3, 1])
    return (distances.truth, distances.estimate), {"base": distances}


def boxes():
    corners = np.random.default_rng(0).uniform(0, 3, (2, 3, 5, 2))
    tracks = [
        [pt.Trajectory(id=n, start=1, mean=x, box=np.c_[x, 5 + 0 * x]) for n, x in enumerate(side)]
        for side in corners
    ]
    return [pt.TrajectorySet(trajectories=each) for each in tracks], {"base": "iou", "gamma": 0.3}


@pytest.mark.parametrize(
    "case",
    [
        measured_elsewhere,
        boxes,
        lambda: (dense(0, 3, 5), {"base": "minkowski", "norm": 1}),
        lambda: (dense(0, 3, 5), {"periodic": {0: 20}}),
        lambda: (dense(0, 3, 5), {"forgetting": 0.5, "rho": 0.2}),
    ],
)
def test_sparse_has_the_metrics_value_under_each_option(case):
    sets, options = case()
    keywords = {"c": 0.8 if case is boxes else 10, "gamma": 2} | options
    expected = pt.ptgospa(*sets, **keywords).value
    solution = pt.formulate(*sets, **keywords, formulation="sparse").solve()
    assert (solution.objective**0.5, solution.result.value) == approx((expected, expected))


def by_enumeration(model, sets, parameters, most, gate):
    """The least cost of any sequence of assignment vectors that keeps to a cap and a gate."""
    truths, estimates = ([each.id for each in side.trajectories] for side in sets)
    steps = range(min(s.steps.start for s in sets), max(s.steps.stop for s in sets))
    vectors = set(permutations([*estimates, *[None] * len(truths)], len(truths)))
    cells = {(c.truth, c.estimate, c.step): c for c in model.cells.itertuples()}
    time = parameters.get("time_weights", [1] * len(steps))
    baseline = sum(
        rate * parameters["c"] ** parameters["p"] * time[each.start + k - steps.start] * r
        for side, rate in zip(sets, (1 - parameters["rho"], parameters["rho"]), strict=True)
        for each in side.trajectories
        for k, r in enumerate(np.nan_to_num(each.probability))
    )
    price = np.multiply(parameters.get("switch_weights", 1), parameters["gamma"] ** parameters["p"])
    costs = []
    for path in product(vectors, repeat=len(steps)):
        keys = [
            (i, j, k)
            for k, own in zip(steps, path, strict=True)
            for i, j in zip(truths, own, strict=True)
        ]
        used = [cells[key] for key in keys if key in cells]
        a, b = (
            np.array(path[:-1]).reshape(-1, len(truths)),
            np.array(path[1:]).reshape(-1, len(truths)),
        )
        switches = (a != b) * (np.not_equal(a, None) / 2 + np.not_equal(b, None) / 2)
        if switches.sum(axis=0).max() <= most and all(cell.distance <= gate for cell in used):
            saved = sum(cell.saving for cell in used)
            costs.append(baseline - saved + np.sum(price * switches.sum(axis=1)))
    return min(costs)


@given(rngs)
def test_sparse_equals_enumeration_on_tiny_scenes(rng):
    sets, parameters = random_scene(rng, most=2, longest=4)
    model = pt.formulate(*sets, **parameters, formulation="sparse")
    most, gate = rng.choice([0, 0.5, 1]), rng.uniform(1, 6)
    changes.cap(model, most)
    changes.gate(model, gate)
    assert model.solve().objective == approx(by_enumeration(model, sets, parameters, most, gate))


@pytest.mark.parametrize("solver", [*SOLVERS, "CLARABEL"])
@pytest.mark.parametrize("formulation", changes.CHANGEABLE)
def test_duals_lie_between_the_one_sided_slopes(formulation, solver):
    model = pt.formulate(*dense(0, 3, 6), c=10, gamma=2, method="relaxed", formulation=formulation)
    budget, share = cp.Parameter(value=2.0), cp.Parameter(value=0.5)
    model.constraints["budget"] = cp.sum(model.switches) <= budget
    model.constraints["share"] = model.w[model.cells.saving.argmax()] == share
    at = model.solve(solver=solver)
    assert at.duals["budget"] > 1
    for name, side in {"budget": budget, "share": share}.items():
        centre, slopes = side.value, []
        for step in (0.01, -0.01):
            side.value = centre + step
            slopes.append((at.objective - model.solve().objective) / step)
        side.value = centre
        assert slopes[0] - 1e-5 <= at.duals[name] <= slopes[1] + 1e-5
