from datetime import datetime, timedelta

import numpy as np
import pytest
from stonesoup.models.measurement.linear import LinearGaussian
from stonesoup.models.transition.linear import (
    CombinedLinearGaussianTransitionModel,
    ConstantVelocity,
)
from stonesoup.predictor.kalman import KalmanPredictor
from stonesoup.types.array import StateVectors
from stonesoup.types.detection import Detection
from stonesoup.types.groundtruth import GroundTruthPath, GroundTruthState
from stonesoup.types.hypothesis import SingleHypothesis
from stonesoup.types.state import BernoulliParticleState, GaussianState, ParticleState, State
from stonesoup.types.track import Track
from stonesoup.updater.kalman import KalmanUpdater

import ptgospa_cvx as pt
from ptgospa_cvx.io.reading.stonesoup import pair_from_stonesoup
from tests.io.samples import steps_of

START = datetime(2024, 3, 14, 12, 0, 0, 123456)


def at(step):
    return START + step * timedelta(seconds=0.1)


def path(*steps, id="p"):
    return GroundTruthPath([GroundTruthState([k, 1, 2 * k, 2], timestamp=at(k)) for k in steps], id)


def test_kalman_filter_run():
    motion = CombinedLinearGaussianTransitionModel([ConstantVelocity(50)] * 2)
    sensor = LinearGaussian(ndim_state=4, mapping=(0, 2), noise_covar=0.1 * np.eye(2))
    truth, random = path(*range(12)), np.random.default_rng(0)
    track = Track([GaussianState([0, 10, 0, 20], np.eye(4), timestamp=at(0))])
    errors = []
    for state in truth[2:]:
        seen = sensor.function(state) + random.normal(scale=0.3, size=(2, 1))
        track.append(KalmanPredictor(motion).predict(track[-1], timestamp=state.timestamp))
        match = SingleHypothesis(track[-1], Detection(seen, timestamp=state.timestamp))
        track.append(KalmanUpdater(sensor).update(match))
        offset = (track.state_vector - state.state_vector)[[0, 2]]
        errors.append((offset**2).sum() + track.covar[0, 0] + track.covar[2, 2])

    together = pair_from_stonesoup({truth}, {track}, (0, 2))
    apart = [pt.from_stonesoup({each}, (0, 2)) for each in (truth, track)]
    assert steps_of(together[1]) == [[0, *range(2, 12)]]
    for pair in (together, apart):
        totals = pt.ptgospa(*pair, c=10, gamma=2).totals
        assert (totals.localisation, totals.missed) == pytest.approx((2 + sum(errors), 50))


def test_particles_and_existence():
    cloud = {"state_vector": StateVectors([[0.0, 4.0]]), "weight": np.array([0.75, 0.25])}
    states = [
        State([9.0], timestamp=at(0)),
        ParticleState(**cloud, timestamp=at(1)),
        BernoulliParticleState(**cloud, existence_probability=0.3, timestamp=at(2)),
    ]
    (converted,) = pt.from_stonesoup([Track(states)]).trajectories
    assert converted.mean.ravel() == pytest.approx([9, 1, 1])
    assert converted.cov.ravel() == pytest.approx([0, 3, 3])
    assert converted.existence == pytest.approx([1, 1, 0.3])


def test_grid_of_the_truth_places_a_sparse_track():
    truth = pt.from_stonesoup([path(0, 1, 2, 3, 4)], [0, 2], dims=["x", "y"])
    sparse = pt.from_stonesoup([path(1, 4)], [0, 2], grid=truth.grid)
    assert truth.dims == ("x", "y")
    assert [k - truth.steps[0] for k in steps_of(sparse)[0]] == [1, 4]


def test_sides_with_different_state_vectors():
    track = Track([State([3.0, 6.0], timestamp=at(3))])
    truth, estimate = pair_from_stonesoup([path(2, 3)], [track], truth_mapping=(0, 2))
    assert pt.ptgospa(truth, estimate, c=10, gamma=2).value == pytest.approx(50**0.5)


def test_no_tracks():
    truth, estimate = pair_from_stonesoup([path(0, 1)], [Track()], (0, 2))
    assert pt.ptgospa(truth, estimate, c=10, gamma=2).value == pytest.approx(10)


@pytest.mark.parametrize(
    ("tracks", "options", "message"),
    [
        ([path(0, 1, 2, 3, 3.5)], {}, "track 'p' at 2024-03-14 12:00:00.473456: .*off the grid"),
        ([path(0)], {"mapping": (0, 4)}, "must pick among 4 elements"),
        ([path(0), path(1)], {}, "duplicate trajectory id"),
        ([path(0), Track([State([1], timestamp=at(0))], "q")], {}, "dimensions differ"),
        ([Track([State([1])])], {}, "needs a timestamp"),
        ([Track([State([np.nan], timestamp=at(0))])], {}, "NaN"),
        ([(at(0), set())], {}, "expected Track"),
    ],
)
def test_refusals(tracks, options, message):
    with pytest.raises(pt.InputError, match=message):
        pt.from_stonesoup(tracks, **options)
