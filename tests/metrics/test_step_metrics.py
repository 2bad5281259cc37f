from datetime import datetime
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from pytest import approx
from stonesoup.metricgenerator.ospametric import GOSPAMetric
from stonesoup.types.state import State

import ptgospa_cvx as pt
from tests.metrics.cases import CASES, line, load
from tests.metrics.scenes import rngs, scene


@given(rngs)
def test_gospa_agrees_with_stone_soup(rng):
    x, y = (rng.uniform(0, 20, (rng.integers(1, 7), 2)) for _ in range(2))
    p, now = int(rng.integers(1, 4)), datetime(2020, 1, 1)
    states = ([State(point, timestamp=now) for point in side] for side in (y, x))
    expected = GOSPAMetric(c=6, p=p).compute_gospa_metric(*states)[0].value
    result = pt.gospa(x, y, c=6, p=p)
    assert result.value == approx(expected["distance"])
    for term in ("localisation", "missed", "false"):
        assert getattr(result.totals, term) == approx(expected[term])


@pytest.mark.parametrize("name", [name for name in CASES if name.startswith("single step")])
def test_pgospa_has_the_single_step_values(name):
    truth, estimate, parameters = load(name)
    arrays = {
        f"{side}_{field}": [getattr(each, field)[0] for each in tracks.trajectories]
        for side, tracks in (("truth", truth), ("estimate", estimate))
        for field in ("mean", "cov", "existence")
    }
    means = arrays.pop("truth_mean"), arrays.pop("estimate_mean")
    for sides, more in (((truth, estimate), {}), (means, arrays)):
        result = pt.pgospa(*sides, c=parameters["c"], p=parameters["p"], **more)
        assert result.value == approx(CASES[name]["exact"]["value"], rel=1e-9)
        assert result.totals._asdict() == approx(CASES[name]["exact"]["totals"])


@given(rngs)
def test_any_alpha_equals_the_best_permutation(rng):
    n, m = sorted(rng.integers(0, 5, 2))
    x, y, rx, ry = (
        rng.uniform(0, 12, (n, 2)),
        rng.uniform(0, 12, (m, 2)),
        rng.random(n),
        rng.random(m),
    )
    alpha, c = rng.choice([0.3, 1, 1.7, 2]), 5

    def cost(order):
        j, rest = list(order[:n]), list(order[n:])
        d = np.minimum(np.linalg.norm(x - y[j], axis=1), c)
        return (
            np.minimum(rx, ry[j]) @ d**2 + (abs(rx - ry[j]).sum() + ry[rest].sum()) * c**2 / alpha
        )

    expected = min(map(cost, permutations(range(m)))) ** 0.5
    forth = pt.pgospa(x, y, c=c, alpha=alpha, truth_existence=rx, estimate_existence=ry)
    back = pt.pgospa(y, x, c=c, alpha=alpha, truth_existence=ry, estimate_existence=rx)
    assert (forth.value, back.value) == approx((expected, expected))
    assert (forth.totals is None) == (alpha != 2)


@pytest.mark.filterwarnings("ignore:the truth covers only")
@given(rngs)
def test_pgospa_is_ptgospa_with_free_switches(rng):
    sets, parameters = scene(rng)
    shared = {"c": parameters["c"], "p": parameters["p"], "rho": 0.3}
    assert pt.pgospa(*sets, **shared).value == approx(pt.ptgospa(*sets, **shared, gamma=1e-9).value)


def test_sets_give_a_value_at_each_step():
    result = pt.gospa(line([0, 0, None, 0], start=5), line([3, 20], start=5), c=10)
    assert result.values.to_dict() == approx({5: 3, 6: 10, 7: 0, 8: 50**0.5})
    assert pt.gospa([], [[1, 2]], c=2, p=1).totals.false == 1


@pytest.mark.parametrize(
    ("x", "keywords", "message"),
    [
        ([1, 2], {}, "expected shape"),
        ([[np.nan]], {}, "NaN"),
        ([[1, 2]], {}, "dimensions differ"),
        ([[1]], {"alpha": 3}, "alpha must be"),
        ([[1]], {"alpha": 1, "rho": 0.2}, "rho needs alpha"),
        ([[1]], {"truth_existence": [2]}, "existence must lie"),
        ([[1]], {"truth_existence": [1, 1]}, "an entry for each"),
        (line([1]), {}, "two trajectory sets, or two arrays"),
    ],
)
def test_bad_input(x, keywords, message):
    with pytest.raises(pt.InputError, match=message):
        pt.pgospa(x, [[0]], c=1, **keywords)
