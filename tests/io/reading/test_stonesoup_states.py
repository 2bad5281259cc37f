"""Every class of state that Stone Soup ships, and the timestamps that they come with."""

import inspect
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from pytest import approx
from stonesoup.types import detection, groundtruth, mixture, prediction, state, update
from stonesoup.types.angle import Bearing
from stonesoup.types.array import StateVectors
from stonesoup.types.track import Track

import ptgospa_cvx as pt
from ptgospa_cvx.io.reading.stonesoup import pair_from_stonesoup

pytestmark = pytest.mark.filterwarnings("error::ptgospa_cvx.PtgospaWarning")

NOW = datetime(2024, 3, 14)
MEAN, COV = np.array([100.0, 200]), np.array([[4.0, 1], [1, 2]])
# Four equally weighted points with exactly that mean and covariance.
SIGMA = np.sqrt(2) * np.linalg.cholesky(COV)
POINTS = StateVectors(MEAN[:, None] + np.hstack([SIGMA, -SIGMA]))
EQUAL = np.full(4, 0.25)


def gaussian(kind=state.GaussianState, **more):
    return kind(MEAN, COV, NOW, **more)


def converted(*states, **options):
    (track,) = pt.from_stonesoup([Track(list(states))], **options).trajectories
    return track


# For each family, most special first: its arguments, and the mean and covariance they stand for.
STACKED = {"multi_state_vector": [*MEAN, 0, 0], "timestamps": [NOW, NOW - timedelta(seconds=1)]}
QUARTERS = [state.WeightedGaussianState(x, np.zeros((2, 2)), NOW, 0.25) for x in POINTS]
FAMILIES = {
    state.CompositeState: (
        {"sub_states": [gaussian(), state.State([7], NOW)]},
        [*MEAN, 7],
        np.pad(COV, (0, 1)),
    ),
    mixture.GaussianMixture: ({"components": QUARTERS}, MEAN, COV),
    state.ASDGaussianState: ({**STACKED, "multi_covar": np.kron(np.diag([1, 9]), COV)}, MEAN, COV),
    state.ASDState: (STACKED, MEAN, None),
    state.SqrtGaussianState: ({"state_vector": MEAN, "sqrt_covar": SIGMA / 2**0.5}, MEAN, COV),
    state.GaussianState: ({"state_vector": MEAN, "covar": COV}, MEAN, COV),
    state.InformationState: (
        {"state_vector": np.linalg.solve(COV, MEAN), "precision": np.linalg.inv(COV)},
        MEAN,
        COV,
    ),
    state.ParticleState: ({"state_vector": POINTS, "weight": EQUAL}, MEAN, COV),
    state.KernelParticleState: ({"state_vector": POINTS, "weight": EQUAL}, MEAN, COV),
    state.PointMassState: (
        {"state_vector": POINTS, "weight": EQUAL / 6, "grid_delta": np.array([2, 3])},
        MEAN,
        COV,
    ),
    state.EnsembleState: ({"state_vector": POINTS}, MEAN, COV * 4 / 3),
    state.CategoricalState: ({"state_vector": [1, 3]}, [0.25, 0.75], None),
    state.State: ({"state_vector": MEAN}, MEAN, None),
}
SHIPPED = {
    name: kind
    for module in (state, mixture, groundtruth, detection, prediction, update)
    for name, kind in inspect.getmembers(module, inspect.isclass)
    if issubclass(kind, tuple(FAMILIES))
}


@pytest.mark.parametrize("name", sorted(SHIPPED))
def test_every_class_of_state(name):
    kind = SHIPPED[name]
    arguments, mean, cov = next(FAMILIES[each] for each in FAMILIES if issubclass(kind, each))
    required = dict.fromkeys(
        kind.properties.keys() & {"hypothesis", "groundtruth_path", "act_timestamp"}
    )
    stamp = {"timestamp": NOW} if "timestamp" in kind.properties else {}
    track = converted(kind(**required, **arguments, **stamp))
    assert track.mean[0] == approx(mean)
    assert track.cov is None if cov is None else track.cov[0] == approx(cov)
    assert track.probability == approx([1])


@pytest.mark.parametrize(
    "kind", [state.ParticleState, state.KernelParticleState, state.PointMassState]
)
def test_particles_without_weights_weigh_alike(kind):
    track = converted(kind(POINTS, timestamp=NOW))
    assert (track.mean[0], track.cov[0]) == (approx(MEAN), approx(COV))


def test_particles_on_either_side_of_the_wrap():
    cloud = StateVectors([[Bearing(np.pi - 0.1), Bearing(0.1 - np.pi)]])
    track = converted(state.ParticleState(cloud, timestamp=NOW))
    assert (abs(track.mean.item()), track.cov.item()) == approx((np.pi, 0.01))


def test_a_phd_weight_is_an_existence():
    states = [
        state.TaggedWeightedGaussianState(MEAN, COV, NOW + timedelta(seconds=k), weight)
        for k, weight in enumerate([1e-5, 0.8, 1.2])
    ]
    with pytest.warns(pt.PtgospaWarning, match="weights from 1e-05 to 1.2 are taken for existence"):
        assert converted(*states).existence == approx([1e-5, 0.8, 1])
    assert converted(*states, weights="existence").existence == approx([1e-5, 0.8, 1])
    assert converted(*states, weights="ignore").existence is None


def test_a_composite_with_a_class():
    both = state.CompositeState([gaussian(), state.CategoricalState([0.2, 0.8], timestamp=NOW)])
    assert converted(both, mapping=[1, 0]).cov[0] == approx(COV[::-1, ::-1])
    with pytest.warns(pt.PtgospaWarning, match="class probabilities"):
        converted(both)


def test_no_state_is_lost_in_a_clock_change():
    start, zone = datetime(2024, 10, 27, tzinfo=UTC), ZoneInfo("Europe/London")
    stamps = [(start + timedelta(minutes=30 * k)).astimezone(zone) for k in range(6)]
    track = converted(*(state.State([k], stamp) for k, stamp in enumerate(stamps)))
    assert track.mean.ravel().tolist() == list(range(6))


@pytest.mark.parametrize(
    ("states", "cause"),
    [
        ([gaussian(), state.State(MEAN, NOW.replace(tzinfo=UTC))], "naive .* with a time zone"),
        ([state.State(MEAN, NOW.replace(fold=1))], "repeated hour"),
        ([state.InformationState([0, 0], np.zeros((2, 2)), timestamp=NOW)], "singular"),
        ([state.InformationState([0, 0], np.ones((2, 2)), timestamp=NOW)], "singular"),
        ([mixture.GaussianMixture([gaussian(state.WeightedGaussianState)])], "no component"),
        ([mixture.GaussianMixture()], "needs a timestamp"),
        ([detection.MissedDetection(timestamp=NOW)], "no state vector"),
    ],
)
def test_refusals(states, cause):
    with pytest.raises(pt.InputError, match=cause):
        converted(*states)


def test_a_naive_truth_against_aware_tracks():
    aware = Track([state.State(MEAN, NOW.replace(tzinfo=UTC))])
    with pytest.raises(pt.InputError, match="naive .* with a time zone"):
        pair_from_stonesoup([Track([gaussian()])], [aware])
