import numpy as np
import pytest
from hypothesis import given
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.probes import unprobed
from tests.marks import slow
from tests.metrics.cases import METHODS, dense
from tests.metrics.scenes import all_hard, rescaled, rngs, scene, weights
from tests.metrics.witness import by_enumeration

both_methods = pytest.mark.parametrize("method", METHODS)
weighted_or_not = pytest.mark.parametrize("weighted", [False, True])


@pytest.fixture(autouse=True, scope="module")
def _random_sets_need_not_line_up():
    with unprobed():
        yield


def shuffled(rng, side):
    order = rng.permutation(len(side.trajectories))
    return pt.TrajectorySet(trajectories=[side.trajectories[n] for n in order])


@both_methods
@given(rngs)
def test_a_set_is_at_exactly_zero_from_itself(method, rng):
    (x,), parameters = scene(rng, sides=1)
    options = weights(rng, x) | {"rho": 0.3} if rng.random() < 0.5 else {}
    result = pt.ptgospa(x, shuffled(rng, x), **parameters, **options, method=method)
    assert (result.value, result.status) == (0, "optimal")


@both_methods
@given(rngs)
def test_symmetry_with_rho_mirrored(method, rng):
    (x, y), parameters = scene(rng)
    rho, options = rng.choice([0.5, 0.2]), weights(rng, x, y) if rng.random() < 0.5 else {}
    forth = pt.ptgospa(x, y, **parameters, **options, rho=rho, method=method)
    back = pt.ptgospa(y, x, **parameters, **options, rho=1 - rho, method=method)
    assert forth.value == approx(back.value, rel=1e-9)


@both_methods
@given(rngs)
def test_triangle_inequality(method, rng):
    sets, parameters = scene(rng, sides=3)
    # A track of holes gives all three sets one span, so that one list of weights fits them.
    frame = pt.Trajectory(id="frame", start=-2, mean=[None] * 30)
    x, y, z = (pt.TrajectorySet(trajectories=[*side.trajectories, frame]) for side in sets)
    options = weights(rng, x) | {"rho": 0.7} if rng.random() < 0.5 else {}

    def d(a, b):
        return pt.ptgospa(a, b, **parameters, **options, method=method).value

    assert d(x, z) <= (d(x, y) + d(y, z)) * (1 + 1e-9)


@both_methods
@given(rngs)
def test_terms_add_up_in_every_table(method, rng):
    (x, y), parameters = scene(rng)
    result = pt.ptgospa(x, y, **parameters, **weights(rng, x, y), rho=0.4, method=method)
    totals = result.totals._asdict()
    assert sum(totals.values()) == approx(result.value ** parameters["p"], rel=1e-12)
    assert result.per_step.sum().to_dict() == approx(totals)
    assert {**result.per_truth.sum(), "false": totals["false"]} == approx(totals)
    assert {**result.per_estimate.sum(), "missed": totals["missed"]} == approx(totals)
    assert result.switches.cost.sum() == approx(totals["switch"])


@both_methods
@given(rngs)
def test_order_and_unit_of_length_do_not_matter(method, rng):
    (x, y), parameters = scene(rng)
    value = pt.ptgospa(x, y, **parameters, method=method).value
    factor = 10.0 ** rng.integers(-9, 10)
    scaled = parameters | {name: parameters[name] * factor for name in ("c", "gamma")}
    others = (rescaled(shuffled(rng, side), factor) for side in (x, y))
    assert pt.ptgospa(*others, **scaled, method=method).value / factor == approx(value, rel=1e-9)


def assert_reduced_equals_full(x, y, **parameters):
    """Both as an easy instance and as a hard one. Returns the full program's comparison."""
    full = pt.compare(x, y, **parameters, formulation="full")
    with all_hard():
        hard = pt.compare(x, y, **parameters)
    for reduced in (pt.compare(x, y, **parameters), hard):
        assert reduced.exact.value == approx(full.exact.value, rel=1e-9)
        assert reduced.relaxed.value == approx(full.relaxed.value, rel=1e-9)
    return full


@weighted_or_not
@given(rngs)
def test_reduced_equals_full(weighted, rng):
    (x, y), parameters = scene(rng)
    parameters |= weights(rng, x, y) | {"rho": rng.choice([0.5, 0.2])} if weighted else {}
    full = assert_reduced_equals_full(x, y, **parameters)
    assert pt.ptgospa(x, y, **parameters, method="relaxed").value <= full.exact.value * (1 + 1e-12)


@pytest.mark.slow
@given(rngs)
def test_reduced_equals_full_for_a_mixture(rng):
    (x, *others), parameters = scene(rng, sides=4)
    common = others.pop().trajectories[0].model_copy(update={"id": "common"})
    mixture = pt.Mixture(
        hypotheses=[
            pt.Hypothesis(weight=weight, trajectories=[*side.trajectories, common])
            for weight, side in zip((0.3, 0.7), others, strict=True)
        ]
    )
    assert_reduced_equals_full(x, mixture, **parameters, **weights(rng, x, mixture), rho=0.3)


@pytest.mark.slow
@pytest.mark.parametrize("weighted", [*slow(False), True])
def test_reduced_equals_full_where_there_is_a_gap(weighted):
    gaps = 0
    for seed in range(12):
        rng, sets = np.random.default_rng(seed), dense(seed, objects=5, steps=20)
        uneven = {"time_weights": rng.uniform(0.5, 1.5, 20), "rho": 0.3}
        uneven["switch_weights"] = rng.uniform(0.5, 1.5, 19)
        gaps += (
            assert_reduced_equals_full(*sets, c=10, gamma=6, **uneven if weighted else {}).gap > 0
        )
    assert gaps >= 2


@weighted_or_not
@given(rngs)
def test_exact_equals_the_enumeration(weighted, rng):
    (x, y), parameters = scene(rng, most=3, longest=16)
    parameters |= weights(rng, x, y) | {"rho": 0.3} if weighted else {}
    expected = by_enumeration(x, y, **parameters)
    assert pt.ptgospa(x, y, **parameters).value == approx(expected, rel=1e-9)


@pytest.mark.slow
def test_exact_equals_the_enumeration_where_there_is_a_gap():
    gaps = 0
    for seed in range(40):
        x, y = dense(seed, objects=4, steps=30)
        both = pt.compare(x, y, c=10, gamma=6)
        if both.relaxed.fractional:
            gaps += 1
            assert both.exact.value == approx(by_enumeration(x, y, 10, 2, 6), rel=1e-10)
            assert both.gap > 0
    assert gaps >= 3


@given(rngs)
def test_the_assignments_table_has_the_stated_switch_cost(rng):
    (x, y), parameters = scene(rng)
    result = pt.ptgospa(x, y, **parameters, method="relaxed")
    first = result.per_step.index[0]
    W = np.zeros((len(result.per_step), len(x.trajectories), len(y.trajectories)))
    for row in result.assignments.itertuples():
        W[row.first - first : row.last - first + 1, row.truth, row.estimate] += row.weight
    assert max(W.sum(axis=1).max(), W.sum(axis=2).max()) <= 1 + 1e-9
    switch = (
        np.abs(np.diff(W, axis=0)).sum(axis=(1, 2)) * parameters["gamma"] ** parameters["p"] / 2
    )
    np.testing.assert_allclose(result.per_step.switch, [0, *switch], atol=1e-9)
    matches = result.matches
    assert (
        W[matches.step - first, matches.truth, matches.estimate].tolist() == matches.weight.tolist()
    )
