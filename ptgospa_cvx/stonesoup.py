"""PTGOSPA as a metric generator for Stone Soup's `MultiManager`."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

try:
    from stonesoup.base import Property
    from stonesoup.metricgenerator import MetricGenerator
    from stonesoup.types.metric import SingleTimeMetric, TimeRangeMetric
    from stonesoup.types.time import TimeRange
except ImportError as error:
    raise ImportError("the metric generator needs Stone Soup: pip install stonesoup") from error

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io.reading.stonesoup import Paths, pair_from_stonesoup, paths_of, seconds
from ptgospa_cvx.io.reading.stonesoup_states import wrapping
from ptgospa_cvx.metrics.trajectory_metrics import ptgospa
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.results.scores import Result

__all__ = ["PTGOSPAMetric"]


class PTGOSPAMetric(MetricGenerator):
    """The PTGOSPA between a manager's truths and tracks, covariances and existence included.

    It generates "PTGOSPA", the value; "PTGOSPA result", the whole `Result`; and for each of
    the five terms a metric such as "PTGOSPA missed", with the term at every timestamp.

    The terms are p-th powers, which Stone Soup's `MetricPlotter` can draw. `truths_key` may name a
    second set of tracks, for the distance between two trackers. States are taken as follows:

    - Of several at one time, the last counts. Timestamps must be all naive or all zone-aware.
    - Particles, ensembles, point masses and mixtures give their mean and covariance. Particles
      without weights weigh alike.
    - A `CompositeState` joins its parts as independent. An ASD state gives its latest time.
    - A Gaussian component's `weight`, as in a GM-PHD filter, is its existence up to 1, with a
      warning unless `weights` is given.
    - A singular `InformationState` is refused.
    - A `Bearing` wraps.

    All but the last of these also hold for `from_stonesoup`.
    """

    c: float = Property(doc="The cut-off, in the units of the states.")
    gamma: float = Property(doc="The cost of a switch, in the same units.")
    p: float = Property(default=2.0, doc="The order, at least 1.")
    mapping: Sequence[int] = Property(default=None, doc="The elements to compare, or all.")
    truth_mapping: Sequence[int] = Property(default=None, doc="The truth's, if they differ.")
    dt: float = Property(default=None, doc="Seconds between steps; inferred by default.")
    threshold: float = Property(
        default=None, doc="For TGOSPA, keep the means of the states whose existence is above this."
    )
    options: dict = Property(default=None, doc="Further keywords of `ptgospa`, such as `solver`.")
    generator_name: str = Property(default="ptgospa_generator", doc="The key of its metrics.")
    tracks_key: str = Property(default="tracks", doc="The manager's key for the tracks.")
    truths_key: str = Property(default="groundtruth_paths", doc="The manager's key for the truths.")
    weights: Any = Property(
        default=None, doc="What a Gaussian component's weight is, 'existence' or 'ignore'."
    )

    def compute_metric(self, manager: Any, **kwargs: Any) -> list[Any]:
        """The metrics for the data that the manager holds."""
        for key in (self.truths_key, self.tracks_key):
            if key not in manager.states_sets:
                raise InputError(f"the manager has no {key!r}; it has {list(manager.states_sets)}")
        truths, tracks = (manager.states_sets[key] for key in (self.truths_key, self.tracks_key))
        truth, estimate = pair_from_stonesoup(
            truths,
            tracks,
            self.mapping,
            truth_mapping=self.truth_mapping,
            dt=self.dt,
            weights=self.weights,
        )
        true_paths, paths = paths_of(truths), paths_of(tracks)
        times = _times((true_paths, truth), (paths, estimate))
        if self.threshold is not None:
            truth, estimate = (side.point_estimate(self.threshold) for side in (truth, estimate))
        options = dict(self.options or {})
        if options.get("base", "wasserstein") in ("wasserstein", "minkowski"):
            true_mapping = self.mapping if self.truth_mapping is None else self.truth_mapping
            angles = _angles(true_paths, true_mapping) | _angles(paths, self.mapping)
            compared = angles if options.get("dims") is None else angles & set(options["dims"])
            options.setdefault("periodic", dict.fromkeys(sorted(compared), math.tau))
        result = ptgospa(truth, estimate, c=self.c, p=self.p, gamma=self.gamma, **options)
        return self._metrics(result, times)

    def _metrics(self, result: Result, times: dict[int, Any]) -> list[Any]:
        values: dict[str, Any] = {"PTGOSPA": result.value, "PTGOSPA result": result}
        for term, column in result.per_step.reindex(list(times), fill_value=0.0).items():
            title = f"PTGOSPA {term}"
            values[title] = [
                SingleTimeMetric(title=title, value=value, timestamp=times[step], generator=self)
                for step, value in column.items()
            ]
        # A TimeRange cannot be empty or a single instant.
        span = (
            TimeRange(*(_in_utc(times[end(times)]) for end in (min, max)))
            if len(times) > 1
            else None
        )
        return [
            TimeRangeMetric(title=title, value=value, time_range=span, generator=self)
            for title, value in values.items()
        ]


def _angles(paths: Paths, mapping: Sequence[int] | None) -> set[int]:
    """The positions, among the elements mapped, of those that wrap."""
    flags = wrapping(paths[0][1][0]) if paths else []
    picked = flags if mapping is None or not flags else [flags[each] for each in mapping]
    return {position for position, flag in enumerate(picked) if flag}


def _times(*sides: tuple[Paths, TrajectorySet]) -> dict[int, Any]:
    """The timestamp of each step: the data's own, or one in between where no state has one."""
    own: dict[int, Any] = {}
    for paths, side in sides:
        states = dict(paths)
        for each in side.trajectories:
            steps = each.start + np.flatnonzero(~np.isnan(each.mean[:, 0]))
            own.update(zip(steps.tolist(), (s.timestamp for s in states[each.id]), strict=True))
    if not own:
        return {}
    known = sorted(own)
    start = _in_utc(own[known[0]])
    second = timedelta(seconds=1) if isinstance(start, datetime) else 1
    every = range(known[0], known[-1] + 1)
    elapsed = np.interp(every, known, [seconds(own[k]) - seconds(start) for k in known]).tolist()
    return {k: own.get(k, start + second * time) for k, time in zip(every, elapsed, strict=True)}


def _in_utc(stamp: Any) -> Any:
    """A timestamp that adds and compares rightly across a clock change."""
    return stamp.astimezone(UTC) if getattr(stamp, "tzinfo", None) else stamp
