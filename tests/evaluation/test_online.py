import warnings
import weakref
from contextlib import nullcontext

import numpy as np
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.examples import integrality_gap
from tests.metrics.cases import line, mixture_of
from tests.metrics.scenes import scene
from tests.metrics.witness import by_enumeration
from tests.plots.pictures import track, tracks

TERMS = list(pt.Terms._fields)
KEYWORDS = {"c": 10, "gamma": 2}
TRUTH = tracks(track("a", [0, 0, 0, 0], start=3))


def cut(side, first, last):
    """States outside the window become holes, so this does not rest on `window`."""
    kept = []
    for each in side.trajectories:
        steps = each.start + np.arange(len(each.mean))
        existence = each.probability * ((steps >= first) & (steps <= last))
        existence[np.isnan(each.mean[:, 0])] = np.nan
        kept.append(pt.Trajectory(**dict(each) | {"existence": existence}))
    return tracks(*kept)


@pytest.mark.filterwarnings("ignore:.* with states on both sides")
@pytest.mark.parametrize("window", [None, 1, 3])
@pytest.mark.parametrize("seed", range(3))
def test_each_row_is_the_definition_on_its_window(seed, window):
    (truth, *sides), keywords = scene(np.random.default_rng(seed), sides=3, most=3, longest=8)
    estimates = {k: sides[k % 2] for k in range(-2, 7)}
    table = pt.online(truth, estimates, window, start=-2, **keywords)
    assert table.index.tolist() == list(estimates)
    for k, row in table.iterrows():
        first = max(k - (window or 99) + 1, -2)
        whole = by_enumeration(cut(truth, first, k), cut(estimates[k], first, k), **keywords)
        power = whole ** keywords["p"] / (k - first + 1)
        assert row["value"] ** keywords["p"] == pytest.approx(power)
        assert row[TERMS].sum() == pytest.approx(power)


def test_a_revised_past_counts():
    estimates = {4: tracks(track(1, [3, 1], start=3)), 5: tracks(track(1, [1, 1, 1], start=3))}
    table = pt.online(TRUTH, estimates, **KEYWORDS)
    assert table["value"].tolist() == pytest.approx([5**0.5, 1])
    assert table["steps"].tolist() == [2, 3]


@pytest.mark.parametrize(
    ("keywords", "steps", "false"),
    [
        ({}, [1, 2], [50, 0]),
        ({"start": 1}, [2, 4], [25, 12.5]),
        ({"window": 9}, [1, 3], [50, 50 / 3]),
    ],
)
def test_where_the_first_window_starts(keywords, steps, false):
    early = tracks(track(1, [0, 0, 0], start=2))
    moved = pytest.warns(pt.PtgospaWarning, match="lengthens 1 window")
    with moved if "window" in keywords else nullcontext():
        table = pt.online(TRUTH, {2: early, 4: early}, **KEYWORDS, **keywords)
    assert table["steps"].tolist() == steps
    assert table["false"].tolist() == pytest.approx(false)


def test_forgetting_counts_back_from_the_present_step():
    table = pt.online(TRUTH, {8: tracks()}, forgetting=0.5, **KEYWORDS)
    assert table.loc[8, "missed"] == pytest.approx(50 * (1 / 4 + 1 / 8 + 1 / 16 + 1 / 32) / 6)


def test_a_mixture_is_cut_with_its_weights():
    near = pt.Hypothesis(weight=0.75, trajectories=[track(1, [2, 2, 2], start=3)])
    late = pt.Hypothesis(weight=0.25, trajectories=[track(1, [0], start=6)])
    table = pt.online(TRUTH, [(4, pt.Mixture(hypotheses=[near, late]))], **KEYWORDS)
    assert table.loc[4, "value"] ** 2 == pytest.approx(0.75 * 4 + 0.25 * 50)


def test_estimates_are_not_kept():
    seen = []

    def estimates():
        for k in range(3, 7):
            assert all(each() is None for each in seen[:-1])
            estimate = tracks(track(1, [1] * (k - 2), start=3))
            seen.append(weakref.ref(estimate))
            yield k, estimate

    assert pt.online(TRUTH, estimates(), **KEYWORDS)["value"].tolist() == pytest.approx([1] * 4)


@pytest.mark.filterwarnings("error")
def test_one_bad_window_is_no_warning_and_wrong_units_are_one():
    pt.online(TRUTH, dict.fromkeys(range(3, 7), tracks(track(1, [99, 1, 1, 1], 3))), 1, **KEYWORDS)
    with pytest.warns(pt.PtgospaWarning, match="4 of 4 windows .* steps 3 to 6") as caught:
        pt.online(TRUTH, dict.fromkeys(range(3, 7), tracks(track(1, [99] * 4, 3))), **KEYWORDS)
    assert len(caught) == 1


def test_unproved_windows_keep_their_bounds_and_warn_once():
    truth, estimate, keywords = integrality_gap()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = pt.online(truth, {4: estimate, 5: estimate}, time_limit=1e-9, **keywords)
    assert ["not proved optimal in 2 of 2" in str(each.message) for each in caught] == [True]
    assert (table["status"] == "time_limit").all()
    assert (table["lower_bound"] <= [43 / 4, 43 / 5]).all()
    assert (table["upper_bound"] >= [43 / 4, 43 / 5]).all()


@pytest.mark.parametrize(
    ("estimates", "keywords", "cause"),
    [
        (TRUTH, {}, "mapping from step"),
        ([TRUTH], {}, "mapping from step"),
        ({1.5: TRUTH}, {}, "an integer"),
        ({}, {}, "no estimate"),
        ([(3, TRUTH), (3, TRUTH)], {}, "two estimates for step 3"),
        ({3: "a.csv"}, {}, "at step 3: the estimate must be"),
        ({3: TRUTH}, {"window": 0}, "window must"),
        ({3: TRUTH}, {"start": 4}, "before start"),
        ({3: TRUTH}, {"time_weights": [1]}, "forgetting"),
    ],
)
def test_bad_input_is_named(estimates, keywords, cause):
    with pytest.raises(pt.InputError, match=cause):
        pt.online(TRUTH, estimates, **KEYWORDS, **keywords)


@pytest.mark.parametrize(("slip", "cause"), [(-1, "after their key"), (1, "before their key")])
def test_keys_that_are_off_by_one_get_a_warning(slip, cause):
    estimates = {k + slip: TRUTH.window(None, k) for k in TRUTH.steps}
    with pytest.warns(pt.PtgospaWarning, match=f"4 of 4 estimates end one step {cause}"):
        pt.online(TRUTH, estimates, **KEYWORDS)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ends", [(3, 4, 5, 6), (6, 6, 6, 6), (3, 3, 4, 5), (3, 3, 3, 3)])
def test_right_keys_get_none_when_estimates_run_on_lag_or_end(ends):
    estimates = {k: TRUTH.window(None, end) for k, end in zip(TRUTH.steps, ends, strict=True)}
    missed = [max(k - end, 0) * 50 / (k - 2) for k, end in zip(TRUTH.steps, ends, strict=True)]
    assert pt.online(TRUTH, estimates, **KEYWORDS)["missed"].tolist() == pytest.approx(missed)


@pytest.mark.parametrize("form", [dict, list, iter])
def test_a_reference_posterior_for_each_step(form):
    def posteriors(shift):
        sets = {k: (line([k + shift] * k), line([k + 2 + shift] * k)) for k in (1, 2, 3)}
        return [(k, mixture_of(*own)) for k, own in sets.items()]

    table = pt.online(form(posteriors(0)), posteriors(0.5)[1:], **KEYWORDS)
    assert table["value"].to_dict() == pytest.approx({2: 0.5, 3: 0.5})


@pytest.mark.parametrize(
    ("references", "cause"),
    [
        ({3: TRUTH}, "no reference for step 4$"),
        ([(4, TRUTH), (3, TRUTH)], "step 4; pairs must come in the estimates' order"),
        ([TRUTH, TRUTH], "references must be a mapping from step to reference"),
        (np.zeros((2, 2)), "the truth must be a TrajectorySet, got ndarray"),
    ],
)
def test_references_that_do_not_fit_the_estimates(references, cause):
    with pytest.raises(pt.InputError, match=cause):
        pt.online(references, {3: TRUTH, 4: TRUTH}, **KEYWORDS)


def test_references_whose_keys_are_off_by_one():
    references, estimates = ({k: line([0] * (k + n)) for k in (1, 2, 3)} for n in (1, 0))
    with pytest.warns(pt.PtgospaWarning, match="3 of 3 references end one step after"):
        pt.online(references, estimates, **KEYWORDS)
