import numpy as np
import pytest
from hypothesis import given
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.optimisation import mixtures
from tests.metrics.cases import CASES, FORMULATIONS, SOLVERS, line, load, mixture_of, points
from tests.metrics.scenes import rngs, scene


def test_value_mean_and_terms():
    mixture = mixture_of(line([3]), line([4]), line(), weights=[0.5, 0.3, 0.2])
    result = pt.ptgospa(line([0]), mixture, c=10, gamma=2)
    assert result.hypotheses.to_numpy() == approx(np.array([[0.5, 3], [0.3, 4], [0.2, 50**0.5]]))
    assert result.totals == approx((9.3, 0, 10, 0, 0))
    assert (result.value, result.mean) == approx((19.3**0.5, 2.7 + 0.2 * 50**0.5))


@pytest.mark.slow
@pytest.mark.parametrize("mixed_truth", [False, True])
@given(rngs)
@pytest.mark.filterwarnings("ignore:the truth covers only")
def test_each_hypothesis_equals_a_call_of_its_own(mixed_truth, rng):
    (other, *versions), parameters = scene(rng, sides=3)
    parameters |= {"rho": 0.3, "gamma": parameters["gamma"] * rng.choice([1, 5])}
    base, variant = (side.trajectories for side in versions)

    def hypothesis():
        swapped = [
            variant[n] if n < len(variant) and rng.random() < 0.2 else t for n, t in enumerate(base)
        ]
        return pt.TrajectorySet(trajectories=[t for t in swapped if rng.random() < 0.9])

    sets, weights = [hypothesis() for _ in range(4)], rng.dirichlet(np.ones(4))
    order = -1 if mixed_truth else 1
    result = pt.ptgospa(*(other, mixture_of(*sets, weights=weights))[::order], **parameters)
    alone = [pt.ptgospa(*(other, one)[::order], **parameters) for one in sets]
    assert result.values == approx([one.value for one in alone], rel=1e-9)
    assert result.totals == approx(weights @ np.array([one.totals for one in alone]), abs=1e-6)


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("solver", SOLVERS)
def test_a_gap_inside_a_mixture(solver, formulation):
    truth, estimate, parameters = load("small integrality gap")
    both = pt.compare(
        truth, mixture_of(estimate, truth), **parameters, solver=solver, formulation=formulation
    )
    assert both.exact.values == approx([CASES["small integrality gap"]["exact"]["value"], 0])
    assert (both.gap, both.relaxed.fractional) == (approx(0.25), True)


def test_a_shared_component_is_solved_once():
    truth, estimate, parameters = load("integrality gap 1")
    clutter = (pt.Trajectory(id="far", start=1, mean=[[1e3 + n, 0]]) for n in range(50))
    sets = [pt.TrajectorySet(trajectories=[*estimate.trajectories, each]) for each in clutter]
    alone = pt.ptgospa(truth, estimate, **parameters)
    assert pt.ptgospa(truth, mixture_of(*sets), **parameters).size == alone.size


def test_batches_do_not_change_the_values(monkeypatch):
    truth, *sets = (points(each) for each in np.random.default_rng(0).uniform(0, 20, (6, 3, 8, 2)))
    together = pt.ptgospa(truth, mixture_of(*sets), c=10, gamma=4)
    monkeypatch.setattr(mixtures, "_CELLS", 50)
    assert pt.ptgospa(truth, mixture_of(*sets), c=10, gamma=4).values == approx(together.values)


def test_a_near_perfect_hypothesis_is_proved_on_its_own_scale():
    rng = np.random.default_rng(1)
    close = rng.random((2, 3, 6, 2)) * 1e-7
    truth, good, bad = points(close[0]), points(close[1]), points(rng.random((3, 6, 2)) * 5)
    result = pt.ptgospa(truth, mixture_of(good, bad), c=10, gamma=1)
    assert result.status == "optimal"
    assert result.values[0] == approx(
        pt.ptgospa(truth, good, c=1e-6, gamma=1).value, rel=1e-7, abs=0
    )


def test_a_time_limit_gives_bounds():
    truth, estimate, parameters = load("integrality gap 1")
    mixture = mixture_of(estimate, line())
    with pytest.warns(pt.PtgospaWarning, match="time limit"):
        result = pt.ptgospa(truth, mixture, **parameters, time_limit=1e-9)
    assert result.status == "time_limit"
    assert result.lower_bound < pt.ptgospa(truth, mixture, **parameters).value < result.upper_bound


def test_nothing_on_either_side():
    assert pt.ptgospa(line(), mixture_of(line(), line()), c=1, gamma=1).values.tolist() == [0, 0]
