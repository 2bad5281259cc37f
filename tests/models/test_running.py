"""Sets from a running program, held against sets built one trajectory at a time."""

import numpy as np
import pytest

import ptgospa_cvx as pt

from_dense = pt.TrajectorySet.from_dense
X = np.arange(24.0).reshape(3, 4, 2)
SQUARE = np.zeros((3, 3, 2))
P = np.array([[2.0, -1], [-1, 3]])


def test_dense_and_recorded_states_make_the_same_set_as_by_hand():
    rng = np.random.default_rng(0)
    x, r = rng.normal(size=(5, 8, 2)), rng.uniform(size=(5, 8))
    cov = rng.uniform(1, 2, size=(5, 8, 1, 1)) * P
    absent = rng.uniform(size=(5, 8)) < 0.4
    absent[2], x[absent], x[2] = True, np.nan, np.nan
    ids, by_hand, log = np.array(list("abcde")), [], pt.Recorder(dims=["x", "y"])
    for n in (0, 1, 3, 4):
        steps = range(*np.flatnonzero(~absent[n])[[0, -1]] + (0, 1))
        arrays = {"mean": x, "cov": cov, "existence": r}
        fields = {
            key: [None if absent[n, k] else a[n, k] for k in steps] for key, a in arrays.items()
        }
        by_hand.append(pt.Trajectory(id=ids[n], start=10 + steps[0], **fields))
    for k in rng.permutation(8):
        here = ~absent[:, k]
        log.add(10 + k, ids[here], x[here, k], cov[here, k], r[here, k])
    dense = from_dense(x, cov, r, ids, start=10, dims=["x", "y"])
    assert dense == pt.TrajectorySet(trajectories=by_hand, dims=("x", "y"))
    assert set(log.to_set().trajectories) == set(by_hand)
    assert log.to_set().dims == ("x", "y")


@pytest.mark.parametrize(
    ("given", "full"),
    [
        (P, P),
        (4, 4 * np.eye(2)),
        ([4, 9], np.diag([4, 9])),
        ([P, 2 * P, 3 * P], np.array([P, 2 * P, 3 * P])[:, None]),
        ([P, 2 * P, 3 * P, 4 * P], np.array([P, 2 * P, 3 * P, 4 * P])),
        (np.array([P, 2 * P, 3 * P])[:, None], np.array([P, 2 * P, 3 * P])[:, None]),
        (X + 1, (X + 1)[..., None] * np.eye(2)),
    ],
)
def test_covariances_broadcast(given, full):
    found = np.array([each.cov for each in from_dense(X, cov=given).trajectories])
    assert np.array_equal(found, np.broadcast_to(full, (3, 4, 2, 2)))


def test_existence_broadcasts():
    def second(x, existence):
        return from_dense(x, existence=existence).trajectories[1].existence.tolist()

    assert second(X, [0.1, 0.2, 0.3]) == second(X, 0.2) == [0.2] * 4
    assert second(X, [0.1, 0.2, 0.3, 0.4]) == [0.1, 0.2, 0.3, 0.4]
    assert second(SQUARE, [[0.1], [0.2], [0.3]]) == second(SQUARE, [0.2] * 3) == [0.2] * 3


@pytest.mark.parametrize(
    ("x", "more", "cause"),
    [
        (SQUARE, {"existence": [0.1, 0.2, 0.3]}, "ambiguous: .* each object, or .* each step"),
        (SQUARE, {"cov": [P, P, 2 * P]}, "ambiguous: .* each object, or .* each step"),
        (X[:, :2], {"cov": np.ones((3, 2, 2))}, "ambiguous: .* matrix .* variances"),
        (X[0], {}, r"one object, x\[None\], or"),
        (X, {"existence": [1, 1]}, r"does not broadcast to \(3, 4\)"),
        (X, {"existence": 2.5}, "trajectory 0, step 1: existence must lie"),
        (X, {"cov": -P}, "not symmetric positive"),
        (np.where(X == 11, np.nan, X), {}, "trajectory 1, step 2: mean has NaN"),
        (X, {"ids": [1, 2, 3, 4]}, "4 ids for 3 objects"),
        (X, {"ids": [1, 2, "1"]}, "duplicate trajectory id"),
        (X, {"start": 0.5}, "whole number"),
    ],
)
def test_dense_refusals(x, more, cause):
    with pytest.raises(pt.InputError, match=cause):
        from_dense(x, **more)


def test_a_recorder_copies_and_takes_empty_steps():
    log, mean, cov, ids = pt.Recorder(), np.zeros((1, 2)), P.copy(), [7]
    assert log.to_set().trajectories == ()
    log.add(1, ids, mean, cov)
    mean += 1
    cov *= 9
    log.add(2, [], [])
    log.add(3, np.zeros(0), np.zeros((0, 2)), np.zeros((0, 2, 2)), [])
    early = log.to_set()
    log.add(4, ids, mean, existence=0.5)
    ids[0] = 8
    assert early.steps == range(1, 2)
    (track,) = log.to_set().trajectories
    holes = [None, None]
    assert track == pt.Trajectory(
        id=7,
        start=1,
        mean=[[0, 0], *holes, [1, 1]],
        cov=[P, *holes, 0 * P],
        existence=[1, *holes, 0.5],
    )


def test_a_recorder_takes_states_as_filters_hold_them():
    log = pt.Recorder()
    log.add(np.int64(1), np.array([3.0, 4.0]), np.ones((2, 2, 1)))
    log.add(1, "a", [5, 6])
    log.add(1, [(1, np.int64(2))], [[7, 8]])
    found = {each.id: each.mean.tolist() for each in log.to_set().trajectories}
    assert found == {3: [[1, 1]], 4: [[1, 1]], "a": [[5, 6]], "(1, 2)": [[7, 8]]}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ((2, [5, 5], X[0, :2]), "step 2: id 5 is given twice"),
        ((1, [8, 7], X[0, :2]), "step 1: id 7 is given twice"),
        ((2, [5], X[0, :2]), r"shape \(1, dimension\)"),
        ((2, [], X[0, :2]), r"shape \(0, dimension\)"),
        ((2, [5], [[1, 2, 3]]), "dimension 3, not 2"),
        ((2, [5], [[np.nan, np.nan]]), "id 5 has NaN"),
        ((2, [5], [[0, 0]], None, 2.5), "existence must lie"),
        ((2, {5, 6}, X[0, :2]), "a set has no order"),
        ((2, [0.5], [[0, 0]]), "integer or text"),
        ((0.1, [5], [[0, 0]]), "whole number"),
    ],
)
def test_a_refused_call_records_nothing(call, cause):
    log = pt.Recorder()
    log.add(1, [7], [[0, 0]])
    before = log.to_set()
    with pytest.raises(pt.InputError, match=cause):
        log.add(*call)
    assert log.to_set() == before


def test_times_for_steps_are_refused_before_the_memory_is_taken():
    log = pt.Recorder()
    for step in (0, 10**12):
        log.add(step, [1], [[0]])
    with pytest.raises(pt.InputError, match="past the limit"):
        log.to_set()
