"""A scenario's ground truth, and a sensor's view of it."""

import numpy as np

from ptgospa_cvx.models import Trajectory, TrajectorySet
from ptgospa_cvx.study.settings import Settings
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import STUDY
from ptgospa_cvx.tracking import LinearGaussianModel, Measurements
from ptgospa_cvx.tracking.kalman import square_root


@documented(STUDY)
def simulate_truth(settings: Settings | None = None) -> TrajectorySet:
    """Draw the truth that all runs of a study share.

    The states are drawn at the step of the meeting, and then run forwards and backwards.

    Returns:
        A `TrajectorySet` with a trajectory for each object of the scenario.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth = pt.study.simulate_truth()
        >>> [(each.start, each.end) for each in truth.trajectories]
        [(1, 61), (1, 61), (11, 71), (11, 71), (21, 81), (21, 81)]
    """
    settings = settings or Settings()
    scenario, model, rng = settings.scenario, settings.model, _generator(settings, 0)
    transition, steps = np.array(model.transition), scenario.steps
    shape = (len(steps), len(scenario.lifetimes), len(model.dims))
    states, meeting = np.zeros(shape), steps.index(scenario.meeting)
    states[meeting] = scenario.mean + scenario.deviation * rng.standard_normal(shape[1:])
    noise = rng.standard_normal(shape) @ square_root(model.process_noise).T
    for k in range(meeting + 1, len(steps)):
        states[k] = states[k - 1] @ transition.T + noise[k]
    for k in range(meeting, 0, -1):
        states[k - 1] = np.linalg.solve(transition, (states[k] - noise[k]).T).T
    trajectories = tuple(
        Trajectory(id=i + 1, start=first, mean=states[first - steps[0] : last - steps[0] + 1, i])
        for i, (first, last) in enumerate(scenario.lifetimes)
    )
    return TrajectorySet(trajectories=trajectories, dims=model.dims)


@documented(STUDY)
def simulate_measurements(
    truth: TrajectorySet, settings: Settings | None = None, run: int = 1
) -> Measurements:
    """Draw the detections and the clutter of one run of a study.

    Args:
        truth: The objects to measure, as `simulate_truth` gives them.
        run: The number of the run. The same seed and number give the same measurements.

    Returns:
        `Measurements`, whose `scans` have an array for each step, with a row for each point.

    Example:
        >>> import ptgospa_cvx as pt
        >>> measurements = pt.study.simulate_measurements(pt.study.simulate_truth(), run=1)
        >>> len(measurements.scans)
        81
    """
    settings = settings or Settings()
    rng, scans = _generator(settings, run), []
    for step in truth.steps:
        alive = (each for each in truth.trajectories if each.start <= step <= each.end)
        states = np.reshape(
            [each.mean[step - each.start] for each in alive], (-1, len(settings.model.dims))
        )
        scans.append(_scan(states, settings.model, rng))
    return Measurements(start=truth.steps.start, scans=tuple(scans))


def _scan(states: Floats, model: LinearGaussianModel, rng: np.random.Generator) -> Floats:
    seen = states[rng.random(len(states)) < model.detection] @ np.transpose(model.observation)
    seen += rng.standard_normal(seen.shape) @ square_root(model.measurement_noise).T
    low, high = np.transpose(model.area)
    clutter = rng.uniform(low, high, (rng.poisson(model.clutter_rate), len(low)))
    return rng.permutation(np.vstack([seen, clutter]))


def _generator(settings: Settings, stream: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(settings.seed, spawn_key=(stream,)))
