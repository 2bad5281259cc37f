"""With one object and no clutter, both filters are a Kalman smoother."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ptgospa_cvx.tracking import LinearGaussianModel, track
from tests.marks import slow

STEPS = 60
PAPER = LinearGaussianModel.paper()
F, Q = np.array(PAPER.transition), np.array(PAPER.process_noise)
H, R = np.array(PAPER.observation), np.array([[1.0, 0.3], [0.3, 2.0]])
FIRST_MEAN, FIRST_COV = np.array([5.0, -3, 1, 0]), np.array(PAPER.birth[0].cov)


def scans(missed):
    rng = np.random.default_rng(0)
    state, found = np.array([20.0, -40, 1, 1]), []
    for step in range(STEPS):
        z = rng.multivariate_normal(H @ state, R)
        found.append([] if step in missed else [z])
        state = rng.multivariate_normal(F @ state, Q)
    return found


def rauch_tung_striebel(scans):
    mean, cov, filtered = FIRST_MEAN, FIRST_COV, []
    for scan in scans:
        for z in scan:
            gain = cov @ H.T @ np.linalg.inv(H @ cov @ H.T + R)
            mean, cov = mean + gain @ (z - H @ mean), cov - gain @ H @ cov
        filtered.append((mean, cov))
        mean, cov = F @ mean, F @ cov @ F.T + Q
    smoothed = [filtered.pop()]
    for mean, cov in reversed(filtered):
        ahead, (next_mean, next_cov) = F @ cov @ F.T + Q, smoothed[0]
        gain = cov @ F.T @ np.linalg.inv(ahead)
        moments = mean + gain @ (next_mean - F @ mean), cov + gain @ (next_cov - ahead) @ gain.T
        smoothed.insert(0, moments)
    return zip(*smoothed, strict=True)


def information_form(scans):
    picks = np.eye(4 * STEPS).reshape(STEPS, 4, -1)
    factors = [(picks[0], FIRST_MEAN, FIRST_COV)]
    factors += [(picks[k + 1] - F @ picks[k], np.zeros(4), Q) for k in range(STEPS - 1)]
    factors += [(H @ picks[k], z, R) for k, scan in enumerate(scans) for z in scan]
    cov = np.linalg.inv(sum(A.T @ np.linalg.solve(noise, A) for A, _, noise in factors))
    mean = cov @ sum(A.T @ np.linalg.solve(noise, b) for A, b, noise in factors)
    return mean.reshape(STEPS, 4), picks @ cov @ picks.transpose(0, 2, 1)


@pytest.mark.parametrize("witness", [rauch_tung_striebel, *slow(information_form)])
@pytest.mark.parametrize("name", ["tpmbm", "tpmb"])
@pytest.mark.parametrize(
    ("survival", "detection", "missed"), [(1, 1, ()), (0.98, 0.7, (1, 7, 8, 9, 30, 58))]
)
def test_every_past_state_is_fully_smoothed(witness, name, survival, detection, missed):
    # Births are made so rare that a second object has no weight to speak of.
    birth = [{"weight": 1e-15, "mean": FIRST_MEAN, "cov": FIRST_COV.tolist()}]
    model = LinearGaussianModel.paper(
        survival=survival, detection=detection, clutter_rate=0, birth=birth, measurement_noise=R
    )
    posterior = track(scans(missed), model, filter=name)
    (sequence,), (point,) = posterior.marginals().distinct, posterior.estimate().trajectories
    mean, cov = witness(scans(missed))
    assert (sequence.start, sequence.end) == (point.start, point.end) == (1, STEPS)
    assert_allclose(sequence.existence, 1)
    assert_allclose(sequence.mean, mean, atol=1e-8)
    assert_allclose(sequence.cov, cov, atol=1e-8)
    assert_allclose(point.mean, mean, atol=1e-8)
