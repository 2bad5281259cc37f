import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ptgospa_cvx as pt
from tests.plots.pictures import legend, new_axes, track, tracks


def kalman(claimed=1.0, objects=300, steps=4):
    """Objects far apart at near-constant velocity, and a filter that scales its covariances."""
    rng = np.random.default_rng(0)
    move, noise = np.array([[1, 1], [0, 1]]), np.array([[1 / 3, 1 / 2], [1 / 2, 1]])
    mean, cov = np.column_stack([1000.0 * np.arange(objects), np.zeros(objects)]), np.eye(2)
    state, history = mean + rng.normal(size=mean.shape), []
    for _ in range(steps):
        state = state @ move.T + rng.multivariate_normal([0, 0], noise, objects)
        mean, cov = mean @ move.T, move @ cov @ move.T + noise
        gain = cov[0] / (cov[0, 0] + 1)
        mean = mean + np.outer(state[:, 0] + rng.normal(size=objects) - mean[:, 0], gain)
        cov = cov - np.outer(gain, cov[0])
        history.append((state, mean, claimed * cov))
    states, means, covs = map(np.array, zip(*history, strict=True))
    return tuple(
        tracks(*(pt.Trajectory(id=n, start=1, mean=x[:, n], cov=p) for n in range(objects)))
        for x, p in ((states, None), (means, covs))
    )


@pytest.mark.parametrize("claimed", [1, 0.5, 2])
def test_only_a_consistent_filter_lies_in_the_interval(claimed):
    found = pt.calibration(*kalman(claimed), c=20, gamma=5)
    low, high = found.nees_interval
    assert (low < found.nees < high) == (claimed == 1)
    assert found.nees == pytest.approx(2 / claimed, rel=0.06)
    assert (low + high) / 2 == pytest.approx(2, abs=0.01)
    assert (high - low) / 2 == pytest.approx(1.96 * (4 / 1200) ** 0.5, rel=0.01)


def test_a_tight_cut_off_lowers_the_nees_and_raises_the_brier_score():
    found = pt.calibration(*kalman(), c=2, gamma=5)
    assert found.nees < 0.8 * found.nees_interval[0]
    assert found.brier == pytest.approx(1 - len(found.errors) / 1200)


def test_the_nees_by_hand_on_named_coordinates_in_any_unit():
    cov = np.array([[[9, 0, 0], [0, 2, 1], [0, 1, 1]]])
    truth = tracks(track("a", [(0, 0)], cov=[[[0, 0], [0, 1]]]), dims=("x", "y"))
    estimate = tracks(track(1, [(7, 1, 2)], cov=cov), dims=("v", "y", "x"))
    for scales in (None, [1e-9, 2]):
        found = pt.calibration(truth, estimate, c=50, gamma=1, dims=["x", "y"], dim_scales=scales)
        assert (found.nees, found.dimension) == (pytest.approx(4.5), 2)
    assert found.errors.iloc[0, :4].tolist() == [1, "a", 1, 1]
    assert "NEES" in str(found)


def test_an_angles_error_wraps():
    sides = tracks(track("a", [359])), tracks(track(1, [1], cov=[[[4]]]))
    assert pt.calibration(*sides, c=10, gamma=1, periodic={0: 360}).nees == pytest.approx(1)


def test_states_without_a_covariance_are_left_out_aloud():
    truth = tracks(track("a", [0, 0]), track("b", [50, 50]))
    estimate = tracks(track(1, [1, 2], cov=[[[4]], [[0]]]), track(2, [51, 51]))
    with pytest.warns(pt.PtgospaWarning, match="leaves out 3 of 4"):
        assert pt.calibration(truth, estimate, c=10, gamma=1).nees == 0.25


@pytest.mark.filterwarnings("error")
def test_points_have_only_a_brier_score_and_nothing_has_neither():
    truth = tracks(track("a", [0, 0, 0]))
    found = pt.calibration(truth, tracks(track(1, [1, 90], existence=[0.8, 0.3])), c=5, gamma=1)
    assert np.isnan([found.nees, *found.nees_interval]).all()
    assert found.brier == pytest.approx((0.2**2 + 0.3**2) / 2)
    assert found.brier_per_truth == pytest.approx((0.2**2 + 0.3**2 + 2) / 3)
    assert str(found).splitlines()[2].split() == ["Brier", "score", "per", "truth", "0.71"]
    assert repr(found).startswith("Calibration(brier_per_truth=0.71,")
    assert found.reliability[["existence", "matched"]].to_numpy().tolist() == [[0.3, 0], [0.8, 1]]
    empty = pt.calibration(truth, tracks(), c=5, gamma=1)
    assert np.isnan([empty.nees, empty.brier]).all()
    assert empty.brier_per_truth == 1
    assert "no NEES" in str(empty)
    assert not pt.plots.reliability(empty, ax=new_axes()).lines


@pytest.mark.parametrize("power", [1, 2])
def test_existence_is_on_the_diagonal_only_if_honest(power):
    """An object exists with probability r^power, for a claimed r that is uniform."""
    rng = np.random.default_rng(0)
    claimed = rng.random(5000)
    exists = rng.random(5000) < claimed**power
    truth = tracks(track("a", [0 if each else None for each in exists]))
    found = pt.calibration(truth, tracks(track(1, [1] * 5000, existence=claimed)), c=5, gamma=1)
    assert found.brier == pytest.approx(np.mean((claimed - exists) ** 2))
    table = found.reliability
    assert table["matched"].tolist() == pytest.approx(table["existence"] ** power, abs=0.06)
    test = stats.binomtest(int(exists[claimed > 0.9].sum()), int((claimed > 0.9).sum()))
    assert table[["low", "high"]].iloc[-1].tolist() == pytest.approx(test.proportion_ci())
    ax = pt.plots.reliability(found, ax=new_axes())
    assert ax.lines[1].get_xydata() == pytest.approx(table[["existence", "matched"]].to_numpy())
    assert legend(ax)[0] == f"Brier score per truth {found.brier_per_truth:.3g}"


def claiming(exists, claimed, objects=4):
    """Objects far apart that come and go, and a track on each that claims these probabilities."""
    places = np.broadcast_to(100.0 * np.arange(objects)[:, None], (objects, exists.size // objects))
    truth = np.where(exists.reshape(places.shape), places, np.nan)
    return pt.calibration(
        pt.TrajectorySet.from_dense(truth[..., None]),
        pt.TrajectorySet.from_dense(places[..., None] + 1, existence=claimed.reshape(places.shape)),
        c=5,
        gamma=1,
    )


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3))])
def test_no_rounding_scaling_or_threshold_beats_the_honest_claim(seed):
    rng = np.random.default_rng(seed)
    r = rng.random(8000)
    exists = rng.random(8000) < r
    honest = claiming(exists, r)
    # The expectation of r (1 - r) over that of r.
    assert honest.brier_per_truth == pytest.approx(1 / 3, rel=0.05)
    for claimed in [
        *(np.round(r * grades) / grades for grades in (1, 2, 4)),
        *(np.minimum(factor * r, 1) for factor in (0, 0.5, 0.9, 1.1, 2)),
        *(np.where(r > cut, kept, 0.0) for cut in (0.2, 0.5, 0.8, 0.99) for kept in (r, 1)),
    ]:
        score = claiming(exists, claimed).brier_per_truth
        assert score == pytest.approx(np.sum((claimed - exists) ** 2) / exists.sum())
        assert score > honest.brier_per_truth
    assert claiming(exists, np.where(r > 0.99, r, 0)).brier < honest.brier / 4


def test_a_doubtful_truth_gives_the_expected_sum_over_the_expected_states():
    truth = tracks(track("a", [0, 0], existence=[0.6, 0.25]))
    found = pt.calibration(truth, tracks(track(1, [1], existence=[0.8])), c=5, gamma=1)
    assert found.brier_per_truth == pytest.approx((0.6 * 0.2**2 + 0.4 * 0.8**2 + 0.25) / 0.85)


def test_pooled_runs_equal_one_scene_that_holds_them_all():
    rng = np.random.default_rng(0)
    truths = [track(n, [100 * n] * steps, 50 * n) for n, steps in enumerate((30, 8, 5))]
    estimates = [
        track(n, rng.normal(100 * n, 1, k), 50 * n, cov=np.ones((k, 1, 1)), existence=rng.random(k))
        for n, k in ((0, 20), (1, 12), (3, 4))
    ]
    keywords = {"c": 10, "gamma": 0.1, "bins": 4, "level": 0.9}
    whole = pt.calibration(tracks(*truths), tracks(*estimates), **keywords)
    # One run has no estimate, and one no truth.
    runs = [
        pt.calibration(
            *(tracks(*(each for each in side if each.id == n)) for side in (truths, estimates)),
            **keywords,
        )
        for n in (3, 1, 0, 2)
    ]
    assert np.isnan(runs[0].brier_per_truth)
    pooled = pt.average(iter(runs), align=True)
    for name in ("brier_per_truth", "brier", "nees", "nees_interval", "dimension", "level"):
        assert getattr(pooled, name) == pytest.approx(getattr(whole, name))
    pd.testing.assert_frame_equal(pooled.reliability, whole.reliability)
    assert pooled.errors.groupby("run")["step"].agg(list).to_dict() == {
        1: list(range(8)),
        2: list(range(20)),
    }
    assert pooled.result.value == pytest.approx(whole.result.value / 2)
    assert str(pooled).startswith("Calibration over 4 runs")
    assert len(legend(pt.plots.reliability(pooled, ax=new_axes()))) == 3


def test_unlike_calibrations_are_not_pooled():
    def found(state=0, **keywords):
        side = tracks(track("a", [state]))
        return pt.calibration(side, side, **{"c": 1, "gamma": 1} | keywords)

    first = found()
    for other, cause in [
        (found(bins=3), r"bins \[3, 10\]"),
        (found(level=0.5), "level"),
        (found((0, 0)), r"dimension \[1, 2\]"),
        (found(c=2), "c is 1.0 in run 1"),
        (first.result, "run 1 is a calibration"),
        (pt.average([first]), "pooled already"),
    ]:
        with pytest.raises(pt.InputError, match=cause):
            pt.average([first, other])


@pytest.mark.parametrize("release", ["54bed15", "45efae7"])
def test_a_released_pickle_gains_the_score_per_truth_and_can_be_pooled(release):
    path = Path(__file__).parents[1] / "released" / "samples" / release / "calibration.pickle"
    stored = pickle.loads(path.read_bytes())
    # It claims 0.9 for each of the truth's states.
    for found in (stored, pt.average([stored, stored])):
        assert found.brier_per_truth == pytest.approx(0.01)
        assert "per truth" in str(found)


def test_bad_input_is_named():
    truth = tracks(track("a", [0]))
    mixture = pt.Mixture(hypotheses=[pt.Hypothesis(weight=1, trajectories=truth.trajectories)])
    for estimate, keywords, cause in [
        (mixture, {}, "is a mixture"),
        (truth, {"bins": 0}, "bins"),
        (truth, {"level": 1}, "level"),
    ]:
        with pytest.raises(pt.InputError, match=cause):
            pt.calibration(truth, estimate, c=1, gamma=1, **keywords)
