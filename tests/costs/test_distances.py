"""A `Distances` gives what the same distances give as a base metric, or refuses."""

import pickle

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import ptgospa_cvx as pt
from ptgospa_cvx.examples import integrality_gap

KEYWORDS = {"c": 3, "p": 1.5, "gamma": 2}


def scene(seed=0):
    """Two sets of uncertain points with holes and switches. Some pairs coincide."""
    random = np.random.default_rng(seed)
    x = random.integers(0, 4, (4, 1, 2)) * 2 + random.integers(0, 2, (4, 9, 2)) * 1.0
    y = np.concatenate([x[:, :5], x[::-1, 5:]], 1) + random.integers(0, 2, x.shape)
    x[random.random((4, 9)) < 0.2] = y[random.random((4, 9)) < 0.2] = np.nan
    return [
        pt.TrajectorySet.from_dense(mean, None, random.choice([0, 0.4, 1, 1], (4, 9)), ids)
        for mean, ids in ((x, list("abcd")), (y, [7, 5, 3, 1]))
    ]


def distances_of(truth, estimate, far=np.inf):
    made = pt.Distances()
    for step in reversed(range(max(truth.steps.stop, estimate.steps.stop) + 1)):
        (x_ids, x, rx), (y_ids, y, ry) = (states(side, step) for side in (truth, estimate))
        matrix = cdist(x, y) if x and y else np.zeros(0)
        made.add(step, x_ids, y_ids, np.where(matrix < far, matrix, np.nan), rx, ry)
    return made


def states(side, step):
    here = [each for each in side.window(step, step).trajectories if each.start == step]
    return [t.id for t in here], [t.mean[0] for t in here], [t.probability[0] for t in here]


@pytest.fixture
def both():
    sets = scene()
    return sets, distances_of(*sets)


@pytest.mark.parametrize("seed", range(6))
def test_it_equals_the_same_distance_between_points(seed):
    sets = scene(seed)
    d = distances_of(*sets, far=3)
    found = pt.compare(d.truth, d.estimate, base=d, **KEYWORDS)
    expected = pt.compare(*sets, **KEYWORDS)
    assert found.exact.value == pytest.approx(expected.exact.value, rel=1e-12)
    assert found.relaxed.value == pytest.approx(expected.relaxed.value, rel=1e-9)


def test_the_five_terms_by_hand():
    d = pt.Distances()
    d.add(1, ["a", "b"], [1], [[0.0], [np.inf]])
    d.add(2, ["a"], [2, 3], [[0.25, np.nan]], estimate_existence=[0.8, 0.5])
    result = pt.ptgospa(d.truth, d.estimate, base=d, c=1, p=1, gamma=0.1)
    assert result.totals == pytest.approx((0.2, 0.1, 0.5, 0.25, 0.1))
    assert result.matches[["step", "truth", "estimate"]].values.tolist() == [
        [1, "a", 1],
        [2, "a", 2],
    ]
    assert repr(d) == "Distances(steps=2, pairs=2)"


def test_a_gap_between_exact_and_relaxed():
    truth, estimate, keywords = integrality_gap()
    d = distances_of(truth, estimate)
    found = pt.compare(d.truth, d.estimate, base=d, **keywords)
    assert (found.exact.value, found.relaxed.value) == pytest.approx((43, 42))


def solved(model):
    model.problem.solve(solver="HIGHS")
    return model.result().value


def halves(side):
    parts = side.trajectories, side.trajectories[1:], side.window(3, None).trajectories
    return pt.Mixture(hypotheses=[pt.Hypothesis(weight=1 / 3, trajectories=t) for t in parts])


USES = {
    "full": lambda x, y, **k: pt.ptgospa(x, y, formulation="full", **k).value,
    "formulate": lambda x, y, **k: solved(pt.formulate(x, y, **k)),
    "sweep": lambda x, y, **k: list(pt.sweep(x, y, **k | {"c": [1.2, 3, 9]}).exact),
    "landscape": lambda x, y, c, gamma, **k: np.ravel(
        pt.landscape(x, y, c=(2, 4), gamma=gamma, **k).bounds(c, gamma)
    ),
    "pgospa": lambda x, y, gamma, **k: pt.pgospa(x, y, **k).value,
    "tgospa": lambda x, y, **k: pt.tgospa(x.point_estimate(), y.point_estimate(), **k).value,
    "online": lambda x, y, **k: list(pt.online(x, {4: y, 9: y}, 3, **k).value),
    "calibration": lambda x, y, **k: pt.calibration(x, y, **k).brier,
    "swapped": lambda x, y, **k: pt.ptgospa(y, x, rho=0.2, **k).value,
    "window": lambda x, y, **k: pt.ptgospa(x.window(2, 7), y.window(3, 8), **k).value,
    "shifted": lambda x, y, **k: pt.ptgospa(x.shift(5), y.shift(5), **k).value,
    "mixture": lambda x, y, **k: pt.ptgospa(x, halves(y.window(1, 9)), **k).values[::2],
    "empty": lambda x, y, **k: pt.ptgospa(x, pt.TrajectorySet(trajectories=[]), **k).value,
}


@pytest.mark.filterwarnings("ignore::ptgospa_cvx.PtgospaWarning")
@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_it_goes_wherever_a_base_does(both, use):
    sets, d = both
    expected = use(*sets, **KEYWORDS)
    assert use(d.truth, d.estimate, base=d, **KEYWORDS) == pytest.approx(expected)


def test_it_is_pickled_saved_and_drawn(both, tmp_path):
    sets, d = both
    pt.write(d.truth, tmp_path / "truth.json")
    truth, estimate = pt.read(tmp_path / "truth.json"), pickle.loads(pickle.dumps(d.estimate))
    result = pt.compare(truth, estimate, base=pickle.loads(pickle.dumps(d)), **KEYWORDS)
    assert result.exact.value == pytest.approx(pt.ptgospa(*sets, **KEYWORDS).value)
    assert "base=distances" in str(pickle.loads(pickle.dumps(result)))
    pt.save_result(result, tmp_path / "result.csv")
    assert pt.load_result(tmp_path / "result.csv").run["parameters"]["base"] == "distances"
    assert pt.plots.report(result, truth, estimate).axes[0].get_ylabel() == "track"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda d, x, y: (x, d.estimate, {}), "truth was not made by this Distances"),
        (lambda d, x, y: (d.truth, distances_of(x, y, 2).estimate, {}), "estimate was not made"),
        (lambda d, x, y: (d.truth.select([1, 0, 2]), d.estimate, {}), "was not made"),
        (lambda d, x, y: (d.truth.select([0]), d.estimate, {}), "was not made"),
        (lambda d, x, y: (d.truth, d.truth, {}), "its truth is from its estimate"),
        (lambda d, x, y: (d.estimate, d.estimate, {}), "its truth is from its estimate"),
        (lambda d, x, y: (d.truth, d.estimate.shift(1), {}), "shift both sides alike"),
        (lambda d, x, y: (d.truth, d.estimate, {"dims": [0]}), "dims does not apply"),
        (lambda d, x, y: (d.truth, d.estimate, {"dim_scales": [2]}), "dim_scales does not"),
        (lambda d, x, y: (d.truth, d.estimate, {"periodic": {0: 2}}), "periodic applies"),
        (lambda d, x, y: (d.truth, d.estimate, {"base": "minkowski"}), "pass that as base="),
    ],
)
def test_sets_that_do_not_go_with_it_are_refused(both, call, message):
    sets, d = both
    truth, estimate, more = call(d, *sets)
    with pytest.raises(pt.InputError, match=message):
        pt.ptgospa(truth, estimate, **{"base": d, **KEYWORDS, **more})


@pytest.mark.parametrize("before", [0, 1])
def test_a_set_that_was_taken_too_early_is_refused(before):
    d = pt.Distances()
    for step in range(2):
        if step == before:
            early = d.truth
        d.add(step, [1], [1], [[0.5]])
    with pytest.raises(pt.InputError, match="taken before its last step"):
        pt.ptgospa(early, d.estimate, base=d, **KEYWORDS)
    assert pt.ptgospa(d.truth, d.estimate, base=d, c=1, p=1, gamma=1).value == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1, [1], [2], [[0]]), "step 1: it is given twice"),
        ((2.5, [1], [2], [[0]]), "a step must be a whole number"),
        ((2, [1, 2], [3], [[0, 1]]), r"shape \(2, 1\).*got \(1, 2\)"),
        ((2, [1], [3], []), r"shape \(1, 1\)"),
        ((2, [], [3], [[1]]), r"shape \(0, 1\)"),
        ((2, [1], [3, 4], [[1, -0.5]]), "truth 1 to estimate 4 is negative"),
        ((2, [1], [3], [[-np.inf]]), "is negative"),
        ((2, [1], [3], [["near"]]), "numbers only"),
        ((2, [1, 1.0], [3], [[0], [0]]), "truth id 1 is given twice"),
        ((2, [1], ["x", "x"], [[0, 0]]), "estimate id 'x' is given twice"),
        ((2, None, [3], []), "truth_ids must be a list"),
        ((2, [1], [3], [[0]], [np.nan]), r"truth_existence must lie in \[0, 1\]"),
        ((2, [1], [3], [[0]], 1, [1, 1]), "existence has shape"),
    ],
)
def test_a_bad_step_is_refused_and_leaves_no_trace(arguments, message):
    d = pt.Distances()
    d.add(1, [1], [2], [[0.5]])
    truth = d.truth
    with pytest.raises(pt.InputError, match=message):
        d.add(*arguments)
    assert pt.ptgospa(truth, d.estimate, base=d, **KEYWORDS).value == pytest.approx(0.5)


def test_an_id_as_a_number_and_as_text_is_refused():
    d = pt.Distances()
    d.add(1, [7, "7"], [], [])
    with pytest.raises(pt.InputError, match="id 7 both as a number and as text"):
        _ = d.truth


def test_nothing_added_is_at_distance_zero():
    d = pt.Distances()
    assert pt.ptgospa(d.truth, d.estimate, base=d, **KEYWORDS).value == 0


def test_a_cut_off_below_every_distance_draws_a_warning():
    d = pt.Distances()
    d.add(1, [1], [1, 2], [[40, np.nan]])
    with pytest.warns(pt.PtgospaWarning, match="the nearest distance is 40. Check that"):
        assert pt.ptgospa(d.truth, d.estimate, base=d, c=1, p=1, gamma=1).value == 1.5
