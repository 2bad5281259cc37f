"""One Monte Carlo run: simulate, filter and score."""

import math
import time
from dataclasses import dataclass
from itertools import compress

import numpy as np

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.errors import SolverError
from ptgospa_cvx.metrics.trajectory_metrics import compare
from ptgospa_cvx.models import Hypothesis, Mixture, TrajectorySet
from ptgospa_cvx.results.scores import MixtureResult, Result
from ptgospa_cvx.study.records import FILTERS, GAP_TOLERANCE, Metric, Run, Score, Scores
from ptgospa_cvx.study.settings import POSITION, Settings
from ptgospa_cvx.study.simulation import simulate_measurements
from ptgospa_cvx.support import memory
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.tracking import track
from ptgospa_cvx.tracking.run import Filter

Tracks = TrajectorySet | Mixture


@dataclass(frozen=True)
class Usage:
    """Processor seconds in each stage of a run, and its worker's peak memory so far."""

    filters: float
    errors: float
    distance: float
    megabytes: float

    def __str__(self) -> str:
        return (
            f"filters {self.filters:.1f} s, errors {self.errors:.1f} s, "
            f"distance {self.distance:.1f} s, peak {self.megabytes:.0f} MB"
        )


def run_once(settings: Settings, truth: TrajectorySet, number: int) -> tuple[Run, Usage]:
    """The scores of run `number`, which depend on nothing but the arguments."""
    clock = [time.process_time()]
    measurements = simulate_measurements(truth, settings, number)
    estimates, marginals = {}, {}
    for name in FILTERS:
        posterior = track(measurements, settings.model, filter=name, pruning=settings.pruning)
        estimates[name], marginals[name] = posterior.estimate(), posterior.marginals()
    clock.append(time.process_time())
    errors: dict[Filter, dict[Metric, Scores]] = {
        name: {
            # Between certain points, PTGOSPA is TGOSPA.
            "tgospa": _scores(truth, estimates[name], settings),
            "ptgospa": _scores(truth, marginals[name], settings),
        }
        for name in FILTERS
    }
    clock.append(time.process_time())
    clear, lost = zip(
        *(without_faint(marginals[name], settings.faint) for name in FILTERS), strict=True
    )
    distance = _scores(clear[0], clear[1], settings)
    clock.append(time.process_time())
    slack = settings.c**2 / 2 * sum(lost)
    run = Run(number=number, errors=errors, distance=distance, slack=slack)
    filtering, scoring, comparing = np.diff(clock)
    return run, Usage(filtering, scoring, comparing, (memory.peak() or math.nan) / 1e6)


def without_faint(tracks: Tracks, faint: float) -> tuple[Tracks, float]:
    """The trajectories with `faint` or more of summed existence, and the rest's expected sum.

    Thousands of faint clutter tracks overlap in two posteriors, and would join each hypothesis's
    program into one that takes seconds. Adding or removing a trajectory moves the squared
    metric by at most c^2 / 2 times its summed existence.
    """
    distinct = tracks.distinct
    mass = np.array([each.probability.sum() for each in distinct])
    kept = mass >= faint
    if isinstance(tracks, TrajectorySet):
        trajectories = tuple(compress(distinct, kept))
        return TrajectorySet(trajectories=trajectories, dims=tracks.dims), mass[~kept].sum()
    hypotheses, lost = [], 0.0
    for one, own in zip(tracks.hypotheses, tracks.members(), strict=True):
        trajectories = tuple(compress(one.trajectories, kept[own]))
        hypotheses.append(Hypothesis(weight=one.weight, trajectories=trajectories))
        lost += one.weight * mass[own] @ ~kept[own]
    return Mixture(hypotheses=tuple(hypotheses), dims=tracks.dims), lost


def _scores(reference: Tracks, other: Tracks, settings: Settings) -> Scores:
    both = compare(reference, other, c=settings.c, p=2, gamma=settings.gamma, dims=POSITION)
    if both.exact.status != "optimal" or both.relaxed.status != "optimal":
        raise SolverError("a score in the study was not proved optimal")
    exact, relaxed = _values(both.exact), _values(both.relaxed)
    return Scores(
        relaxed=_score(both.relaxed, settings.scenario.steps),
        exact=_score(both.exact, settings.scenario.steps),
        hypotheses=len(exact),
        differing=int(np.count_nonzero(exact - relaxed > GAP_TOLERANCE * exact)),
        largest_gap=float((exact - relaxed).max(initial=0)),
    )


def _values(result: Result | MixtureResult) -> Floats:
    """The value of each hypothesis; a set counts as one."""
    return result.values if isinstance(result, MixtureResult) else np.array([result.value])


def _score(result: Result | MixtureResult, steps: range) -> Score:
    table = result.per_step.reindex(steps, fill_value=0.0)
    mean = result.mean if isinstance(result, MixtureResult) else result.value
    per_step = {term: tuple(table[term]) for term in TERMS}
    return Score(value=result.value, mean=mean, per_step=per_step)
