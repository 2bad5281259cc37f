import importlib
import sys
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from stonesoup.dataassociator.neighbour import GNNWith2DAssignment
from stonesoup.hypothesiser.distance import DistanceHypothesiser
from stonesoup.measures import Euclidean, Mahalanobis
from stonesoup.metricgenerator.manager import MultiManager
from stonesoup.metricgenerator.ospametric import GOSPAMetric
from stonesoup.models.measurement.linear import LinearGaussian
from stonesoup.models.transition.linear import (
    CombinedLinearGaussianTransitionModel,
    ConstantVelocity,
)
from stonesoup.predictor.kalman import KalmanPredictor
from stonesoup.types.angle import Bearing
from stonesoup.types.detection import Detection
from stonesoup.types.groundtruth import GroundTruthPath, GroundTruthState
from stonesoup.types.state import GaussianState
from stonesoup.types.track import Track
from stonesoup.updater.kalman import KalmanUpdater

from ptgospa_cvx.stonesoup import PTGOSPAMetric

TIMES = [datetime(2024, 5, 1, 12) + k * timedelta(seconds=1 / 3) for k in range(12)]
TERMS = ("localisation", "existence", "missed", "false", "switch")


@pytest.fixture(scope="module")
def scene():
    """Three objects far apart, of which a Kalman tracker follows the first two."""
    rng = np.random.default_rng(0)
    truths = [
        GroundTruthPath(
            [GroundTruthState([k / 3, 1, y, 0], timestamp=t) for k, t in enumerate(TIMES)]
        )
        for y in (0, 50, 100)
    ]
    sensor = LinearGaussian(ndim_state=4, mapping=(0, 2), noise_covar=0.25 * np.eye(2))
    predictor = KalmanPredictor(CombinedLinearGaussianTransitionModel([ConstantVelocity(0.05)] * 2))
    updater = KalmanUpdater(sensor)
    associator = GNNWith2DAssignment(DistanceHypothesiser(predictor, updater, Mahalanobis(), 5))
    tracks = [Track([GaussianState([0, 1, y, 0], np.eye(4), TIMES[0])]) for y in (0, 50)]
    for time in TIMES[1:]:
        scan = {
            Detection(path[time].state_vector[[0, 2]] + rng.normal(0, 0.5, (2, 1)), time)
            for path in truths[:2]
        }
        for track, hypothesis in associator.associate(set(tracks), scan, time).items():
            track.append(hypothesis.prediction)
            if hypothesis:
                track.append(updater.update(hypothesis))
    return truths, tracks


def generate(truths, tracks, *generators):
    manager = MultiManager(list(generators))
    manager.add_data({"groundtruth_paths": truths, "tracks": tracks})
    return manager.generate_metrics()


def test_a_tracker_run_costs_its_errors_and_its_covariances(scene):
    truths, tracks = scene
    found = generate(*scene, PTGOSPAMetric(c=10, gamma=2, mapping=[0, 2]))["ptgospa_generator"]
    expected = [
        sum(
            np.sum((track[t].mean - path[t].state_vector)[[0, 2]] ** 2)
            + np.diag(track[t].covar)[[0, 2]].sum()
            for path, track in zip(truths, tracks, strict=False)
        )
        for t in TIMES
    ]
    series = found["PTGOSPA localisation"].value
    assert [each.timestamp for each in series] == TIMES
    assert [each.value for each in series] == pytest.approx(expected)
    assert found["PTGOSPA"].value ** 2 == pytest.approx(sum(expected) + 50 * len(TIMES))
    assert found["PTGOSPA"].time_range.key_times == [TIMES[0], TIMES[-1]]
    assert found["PTGOSPA result"].value.per_truth.loc[truths[2].id, "missed"] == 50 * len(TIMES)


def test_means_alone_agree_with_stone_soups_gospa_where_nothing_switches(scene):
    ours = PTGOSPAMetric(
        c=10, gamma=2, mapping=[0, 2], threshold=0.5, options={"method": "relaxed"}
    )
    found = generate(*scene, ours, GOSPAMetric(c=10, p=2, measure=Euclidean(mapping=[0, 2])))
    theirs = [
        each.value["distance"] ** 2 for each in found["gospa_generator"]["GOSPA Metrics"].value
    ]
    terms = [[m.value for m in found["ptgospa_generator"][f"PTGOSPA {t}"].value] for t in TERMS]
    assert np.sum(terms, axis=0) == pytest.approx(theirs)
    assert found["ptgospa_generator"]["PTGOSPA result"].value.method == "relaxed"


def test_stone_soup_plots_the_terms(scene):
    from matplotlib import pyplot
    from stonesoup.plotter import MetricPlotter

    plotter = MetricPlotter()
    plotter.plot_metrics(generate(*scene, PTGOSPAMetric(c=10, gamma=2, mapping=[0, 2])))
    assert {ax.get_ylabel() for ax in plotter.axes} == {f"PTGOSPA {term}" for term in TERMS}
    pyplot.close("all")


@pytest.mark.parametrize("steps", [[], [0], [0, 1, 3]])
def test_no_tracks_and_few_timestamps(steps):
    truth = GroundTruthPath([GroundTruthState([0], timestamp=TIMES[3 * k]) for k in steps])
    found = generate([truth], [], PTGOSPAMetric(c=2, gamma=1, p=1, dt=1))["ptgospa_generator"]
    assert found["PTGOSPA"].value == len(steps)
    missed = {each.timestamp: each.value for each in found["PTGOSPA missed"].value}
    assert [time for time in missed if missed[time]] == [TIMES[3 * k] for k in steps]


def test_without_stone_soup_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "stonesoup.base", None)
    monkeypatch.delitem(sys.modules, "ptgospa_cvx.stonesoup")
    with pytest.raises(ImportError, match="pip install stonesoup"):
        importlib.import_module("ptgospa_cvx.stonesoup")


def test_the_terms_keep_their_times_across_a_clock_change():
    start, zone = datetime(2024, 10, 27, 0, 40, tzinfo=UTC), ZoneInfo("Europe/London")
    moments = [start + timedelta(minutes=10 * k) for k in range(5)]
    truth = GroundTruthPath(
        [GroundTruthState([0], moments[k].astimezone(zone)) for k in (0, 1, 2, 4)]
    )
    found = generate([truth], [], PTGOSPAMetric(c=2, gamma=1, p=1))["ptgospa_generator"]
    missed = [(m.timestamp.astimezone(UTC), m.value) for m in found["PTGOSPA missed"].value]
    assert missed == list(zip(moments, [1, 1, 1, 0, 1], strict=True))
    assert found["PTGOSPA"].time_range.duration == timedelta(minutes=40)


def test_a_bearing_wraps():
    truth = GroundTruthPath([GroundTruthState([5, Bearing(3.1)], TIMES[0])])
    track = Track([GaussianState([5, Bearing(-3.1)], np.zeros((2, 2)), TIMES[0])])
    found = generate([truth], [track], PTGOSPAMetric(c=1, gamma=1, mapping=[1, 0]))
    assert found["ptgospa_generator"]["PTGOSPA"].value == pytest.approx(2 * np.pi - 6.2)
