"""One Monte Carlo run: simulate, filter and score."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.errors import SolverError
from ptgospa_cvx.evaluation.online import online
from ptgospa_cvx.metrics.trajectory_metrics import compare
from ptgospa_cvx.models import Hypothesis, Mixture, TrajectorySet
from ptgospa_cvx.probes import unprobed
from ptgospa_cvx.results.scores import MixtureResult, Result
from ptgospa_cvx.study.records import (
    FILTERS,
    GAP_TOLERANCE,
    METRICS,
    Extras,
    Metric,
    Online,
    Run,
    Score,
    Scores,
)
from ptgospa_cvx.study.settings import POSITION, Settings
from ptgospa_cvx.study.simulation import simulate_measurements
from ptgospa_cvx.support import memory
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.tracking import Posterior, posteriors

Tracks = TrajectorySet | Mixture


@dataclass(frozen=True)
class Usage:
    """Processor seconds in each stage of a run, and its worker's peak memory so far."""

    seconds: dict[str, float]
    megabytes: float

    def __str__(self) -> str:
        stages = (f"{stage} {seconds:.1f} s" for stage, seconds in self.seconds.items())
        return f"{', '.join(stages)}, peak {self.megabytes:.0f} MB"


def run_once(
    settings: Settings, truth: TrajectorySet, number: int, extras: Extras | None = None
) -> tuple[Run, Usage]:
    """The scores of run `number`, which depend on nothing but the arguments."""
    extras = Extras() if extras is None else extras
    seconds = dict.fromkeys(("filters", "errors", "distance", "online"), 0.0)
    start = time.process_time()

    @contextmanager
    def scoring(stage: str) -> Iterator[None]:
        before = time.process_time()
        # Both sides are the study's own, so they line up.
        with unprobed():
            yield
        seconds[stage] += time.process_time() - before

    scans = simulate_measurements(truth, settings, number)
    final, curves = {}, {}
    for name in FILTERS:
        rows = []
        for k, posterior in posteriors(
            scans, settings.model, filter=name, pruning=settings.pruning
        ):
            if k in extras.online:
                with scoring("online"):
                    rows.append(_online(truth, k, _sides(posterior), settings))
        final[name] = _sides(posterior)
        curves[name] = {
            metric: {term: tuple(row[metric][term] for row in rows) for term in TERMS}
            for metric in METRICS
        }
    with scoring("errors"):
        errors = {
            name: {metric: _scores(truth, side, settings) for metric, side in sides.items()}
            for name, sides in final.items()
        }
    distance, slack = None, 0.0
    if extras.distance:
        with scoring("distance"):
            clear, lost = zip(
                *(without_faint(final[name]["ptgospa"], settings.faint) for name in FILTERS),
                strict=True,
            )
            distance, slack = _scores(clear[0], clear[1], settings), settings.c**2 / 2 * sum(lost)
    over_time = Online(steps=extras.online, errors=curves) if extras.online else None
    run = Run(number=number, errors=errors, distance=distance, slack=slack, online=over_time)
    seconds["filters"] = time.process_time() - start - sum(seconds.values())
    return run, Usage(seconds, (memory.peak() or math.nan) / 1e6)


def _sides(posterior: Posterior) -> dict[Metric, Tracks]:
    """What each metric scores. Between certain points, PTGOSPA is TGOSPA."""
    return {"tgospa": posterior.estimate(), "ptgospa": posterior.marginals()}


def _online(
    truth: TrajectorySet, k: int, sides: dict[Metric, Tracks], settings: Settings
) -> dict[Metric, pd.Series]:
    c, gamma = settings.c, settings.gamma
    rows = {
        metric: online(truth, {k: side}, c=c, gamma=gamma, method="relaxed", dims=POSITION).loc[k]
        for metric, side in sides.items()
    }
    _check_proved(*(row["status"] for row in rows.values()))
    return rows


def _check_proved(*statuses: str) -> None:
    if set(statuses) != {"optimal"}:
        raise SolverError("a score in the study was not proved optimal")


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
    _check_proved(both.exact.status, both.relaxed.status)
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
