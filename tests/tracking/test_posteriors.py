"""The posterior at each step."""

import numpy as np
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.tracking import Measurements, filters, posteriors, track
from tests.tracking.scenes import line_model, random_scans

both = pytest.mark.parametrize("name", ["tpmbm", "tpmb"])
SCANS = random_scans(1, [2, 1, 0, 2, 1, 1])


@both
@pytest.mark.parametrize("tidy_at", [1, 10**6])
def test_each_is_that_of_the_scans_so_far_however_long_it_is_kept(name, tidy_at, monkeypatch):
    expected = [
        track(Measurements(start=5, scans=SCANS[:n]), line_model(), filter=name)
        for n in range(1, len(SCANS) + 1)
    ]
    monkeypatch.setattr(filters, "_SMALL_TREE", tidy_at)
    kept = dict(posteriors(Measurements(start=5, scans=SCANS), line_model(), filter=name))
    assert list(kept) == [5, 6, 7, 8, 9, 10]
    for found, whole in zip(kept.values(), expected, strict=True):
        assert found.marginals() == whole.marginals()
        assert found.estimate() == whole.estimate()


@both
def test_they_fit_online(name):
    truth = pt.TrajectorySet(
        dims=["x", "v"], trajectories=[pt.Trajectory(id=1, start=1, mean=np.zeros((6, 2)))]
    )
    found = posteriors(SCANS, line_model(), filter=name)
    table = pt.online(truth, ((k, each.marginals()) for k, each in found), c=5, gamma=1)
    early = track(SCANS[:4], line_model(), filter=name).marginals()
    whole = pt.ptgospa(truth.window(1, 4), early, c=5, gamma=1)
    assert table["value"][4] == pytest.approx(whole.value / np.sqrt(4))


def test_arguments_are_checked_at_once_and_scans_filtered_when_asked_for():
    with pytest.raises(pt.InputError, match="filter must be"):
        posteriors([], filter="gnn")
    before = np.geterr()
    found = posteriors([[[0.0]], []], line_model(survival=1, detection=1, clutter_rate=0))
    assert next(found)[0] == 1
    assert np.geterr() == before
    with pytest.raises(pt.InputError, match="step 2: the model gives"):
        next(found)
