import numpy as np
import pytest
from matplotlib import pyplot

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking import families
from ptgospa_cvx.examples import figure_one, integrality_gap
from ptgospa_cvx.gaps import shrinking
from tests.metrics.witness import by_enumeration


def states(side):
    return {
        (t.id, t.start + k): (*t.mean[k], t.probability[k])
        for t in side.trajectories
        for k in np.flatnonzero(t.present)
    }


def check_part(small, truth, estimate):
    """The witness has all states of its trajectories at its steps, and no others."""
    for part, side in ((small.truth, truth), (small.estimate, estimate)):
        ids = {t.id for t in part.trajectories}
        assert states(part) == {
            (id, k): state
            for (id, k), state in states(side).items()
            if id in ids and k in small.steps
        }


@pytest.fixture
def hidden():
    """The small gap at steps 101, 103, 105 and 107, among objects that are tracked far away."""
    *sides, parameters = integrality_gap()
    far = 1000 + 100 * np.arange(4)[:, None, None] + np.zeros((4, 40, 1))

    def spread(t):
        mean = np.insert(t.mean, range(1, len(t.mean)), np.nan, axis=0)
        return pt.Trajectory(id=t.id, start=99 + 2 * t.start, mean=mean)

    truth, estimate = (
        pt.TrajectorySet(
            trajectories=[
                *map(spread, side.trajectories),
                *(pt.Trajectory(id=f"far{n}", start=80, mean=path) for n, path in enumerate(far)),
            ]
        )
        for side in sides
    )
    return truth, estimate, parameters


@pytest.mark.filterwarnings("error")
def test_a_planted_gap_is_found_with_its_ids_and_steps(hidden):
    truth, estimate, parameters = hidden
    small = pt.gaps.shrink(truth, estimate, **parameters)
    assert [t.id for t in small.truth.trajectories] == ["a", "b"]
    assert [t.id for t in small.estimate.trajectories] == [1, 2, 3]
    assert small.steps == [101, 103, 105, 107]
    assert small.ratio == pytest.approx(43 / 42)
    assert "Steps: 101, 103, 105, 107." in str(small)
    assert "fractional at 4 steps" in str(small)
    check_part(small, truth, estimate)


def test_steps_keep_their_weights(hidden):
    truth, estimate, parameters = hidden
    small = pt.gaps.shrink(truth, estimate, **parameters, forgetting=0.999)
    weights = 0.999 ** (119.0 - np.arange(101, 108))
    assert small.parameters["time_weights"] == pytest.approx(weights)
    assert small.parameters["switch_weights"] == pytest.approx(weights[1:])
    expected = by_enumeration(small.truth, small.estimate, **small.parameters)
    assert small.comparison.exact.value == pytest.approx(expected)


@pytest.mark.slow
def test_uncertain_states_are_kept_and_nothing_more_can_go():
    table = pt.gaps.survey("dense", count=12, steps=12, gaussian=True, gamma=25, jobs=1).runs
    scene = families.dense(steps=12, seed=int(table["ratio"].idxmax()), gaussian=True)
    small = pt.gaps.shrink(scene.truth, scene.estimate, c=50, gamma=25)
    check_part(small, scene.truth, scene.estimate)
    assert all(t.cov is not None for t in small.estimate.trajectories)
    assert small.ratio > 1 + 1e-7
    for side, other in ((small.truth, small.estimate), (small.estimate, small.truth)):
        for gone in side.trajectories:
            rest = pt.TrajectorySet(trajectories=[t for t in side.trajectories if t is not gone])
            assert pt.gaps.Witness.of(rest, other, c=50, gamma=25).ratio == pytest.approx(1, 1e-7)


@pytest.mark.slow
def test_dancetrack_shrinks_to_a_dozen_trajectories(data):
    folder = data / "dancetrack"
    sides = pt.read_pair(
        folder / "gt/dancetrack0014/gt/gt.txt", folder / "bytetrack/dancetrack0014.txt"
    )
    small = pt.gaps.shrink(*sides, c=100, p=2, gamma=50)
    assert len(small.truth.trajectories) + len(small.estimate.trajectories) <= 12
    check_part(small, *sides)
    full = pt.compare(small.truth, small.estimate, c=100, gamma=50, formulation="full")
    assert (full.exact.value / full.relaxed.value) ** 2 == pytest.approx(small.ratio, rel=1e-9)
    assert small.ratio > 1.0001


def test_no_gap_is_said_plainly():
    truth, _, broken, parameters = figure_one()
    with pytest.raises(pt.InputError, match="no gap to shrink"):
        pt.gaps.shrink(truth, broken, **parameters)


@pytest.mark.filterwarnings("ignore:.*not proved")
def test_an_unproved_pair_is_not_said_to_have_no_gap():
    scene = families.dense()
    with pytest.raises(pt.SolverError, match="not known whether"):
        pt.gaps.shrink(scene.truth, scene.estimate, **scene.keywords, time_limit=1e-9)


def test_the_clock_leaves_the_best_so_far(hidden, monkeypatch):
    truth, estimate, parameters = hidden
    ticks = iter(range(0, 10**6, 600))
    monkeypatch.setattr(shrinking, "monotonic", lambda: next(ticks))
    with pytest.warns(pt.PtgospaWarning, match="may shrink further"):
        small = pt.gaps.shrink(truth, estimate, **parameters, time_limit=1000)
    assert not small.finished
    assert small.ratio > 1
    assert len(small.truth.trajectories) == 6


def test_the_picture_adds_up_to_both_values(hidden):
    truth, estimate, parameters = hidden
    figure = pt.gaps.shrink(truth, estimate, **parameters).plot()
    exact, relaxed = figure.axes
    assert (exact.get_title(), relaxed.get_title()) == (
        "exact: 35 + 8 = 43",
        "relaxed: 30 + 12 = 42",
    )
    assert [text.get_text() for text in exact.get_xticklabels()] == ["101", "103", "105", "107"]
    lanes = len(exact.get_yticks()) - 2
    for ax, total, weights in ((exact, 43, {"1"}), (relaxed, 42, {"1/2", "1"})):
        costs = [text for text in ax.texts if text.get_position()[1] > lanes]
        assert sum(float(text.get_text()) for text in costs) == total
        assert {text.get_text() for text in ax.texts if text not in costs} | {"1"} == weights
    assert "1/2" in [text.get_text() for text in relaxed.texts]
    pyplot.close(figure)
