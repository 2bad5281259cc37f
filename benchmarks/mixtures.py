"""One mixture, or two, in one call against a call for each hypothesis of a side."""

from functools import partial

import numpy as np
import pandas as pd

import ptgospa_cvx as pt
from benchmarks.common import SHARED, fastest
from ptgospa_cvx.benchmarking.families import crossing
from ptgospa_cvx.optimisation.transport import Transport
from ptgospa_cvx.study import simulate_measurements, simulate_truth
from ptgospa_cvx.tracking import Pruning, track
from ptgospa_cvx.tracking.files import read_measurements


def _posterior(hypotheses: int, tracks: int) -> tuple[pt.TrajectorySet, pt.Mixture]:
    """Six crossing objects, three versions of each one's track, and faint clutter tracks."""
    rng = np.random.default_rng(0)
    truth = crossing(6, 80).truth
    paths = np.array([each.mean for each in truth.trajectories])

    def noisy(id: int, start: int, mean: np.ndarray, existence: float) -> pt.Trajectory:
        cov = np.tile(9 * np.eye(2), (len(mean), 1, 1))
        drawn = rng.normal(mean, 5)
        return pt.Trajectory(
            id=id, start=start, mean=drawn, cov=cov, existence=[existence] * len(mean)
        )

    versions = [[noisy(n, 1, path, 0.95) for _ in range(3)] for n, path in enumerate(paths)]
    spots = rng.uniform(paths.min(axis=(0, 1)), paths.max(axis=(0, 1)), (tracks - 6, 1, 2))
    faint = [
        noisy(6 + n, rng.integers(1, 77), spot.repeat(4, axis=0), 10 ** rng.uniform(-5, -2))
        for n, spot in enumerate(spots)
    ]
    chosen = []
    for weight in rng.dirichlet(np.ones(hypotheses)):
        lost = set(rng.choice(len(faint), 2))
        kept = [each for n, each in enumerate(faint) if n not in lost]
        bright = [own[rng.choice(3, p=[0.6, 0.2, 0.2])] for own in versions]
        chosen.append(pt.Hypothesis(weight=weight, trajectories=bright + kept))
    return truth, pt.Mixture(hypotheses=chosen)


def _one_mixture(hypotheses: int, tracks: int) -> tuple[str, float, float]:
    truth, mixture = _posterior(hypotheses, tracks)
    sets = [mixture.hypothesis(index) for index in range(hypotheses)]
    together, result = fastest(lambda: pt.ptgospa(truth, mixture, c=50, gamma=50))
    apart, values = fastest(lambda: [pt.ptgospa(truth, one, c=50, gamma=50).value for one in sets])
    np.testing.assert_allclose(result.values, values, rtol=1e-7)
    return f"1 by {hypotheses}", together, apart


def _two_mixtures(*sizes: int) -> tuple[str, float, float]:
    """TPMBM with two numbers of hypotheses, on a run of the study or else a simulated one."""
    path = SHARED / "data/study/run01.csv"
    scans = read_measurements(path) if path.exists() else simulate_measurements(simulate_truth())
    prunings = (Pruning(existence=1e-4, max_hypotheses=size) for size in sizes)
    small, large = (track(scans, filter="tpmbm", pruning=each).marginals() for each in prunings)
    sets = [small.hypothesis(index) for index in range(len(small.hypotheses))]
    score = partial(pt.ptgospa, c=10, gamma=2, dims=["x", "y"])
    together, result = fastest(lambda: score(small, large))
    apart, cost = fastest(lambda: np.array([score(one, large).values ** 2 for one in sets]))
    weights = (np.array([each.weight for each in side.hypotheses]) for side in (small, large))
    best = Transport(*weights).solve(cost)
    np.testing.assert_allclose(result.value**2, best.weight @ best.of(cost), rtol=1e-6)
    return f"{len(sets)} by {len(large.hypotheses)}", together, apart


def run(hypotheses: int = 1000, tracks: int = 300) -> pd.DataFrame:
    """A row for each, after checking that both ways give the same values."""
    rows = [_one_mixture(hypotheses, tracks), _two_mixtures(100, 200)]
    table = pd.DataFrame(rows, columns=["hypotheses", "one call (s)", "separate calls (s)"])
    return table.assign(ratio=table["one call (s)"] / table["separate calls (s)"])
