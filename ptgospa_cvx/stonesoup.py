"""PTGOSPA as a metric generator for Stone Soup's `MultiManager`."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

try:
    from stonesoup.base import Property
    from stonesoup.metricgenerator import MetricGenerator
    from stonesoup.types.metric import SingleTimeMetric, TimeRangeMetric
    from stonesoup.types.time import TimeRange
except ImportError as error:
    raise ImportError("the metric generator needs Stone Soup: pip install stonesoup") from error

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io.formats.stonesoup import pair_from_stonesoup
from ptgospa_cvx.metrics.trajectory_metrics import ptgospa
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.results.scores import Result

__all__ = ["PTGOSPAMetric"]


class PTGOSPAMetric(MetricGenerator):
    """The PTGOSPA between a manager's truths and tracks, covariances and existence included.

    It generates "PTGOSPA", the value; "PTGOSPA result", the whole `Result`; and for each of
    the five terms a metric such as "PTGOSPA missed", with the term at every timestamp.
    """

    c: float = Property(doc="The cut-off, in the units of the states.")
    gamma: float = Property(doc="The cost of a switch, in the same units.")
    p: float = Property(default=2.0, doc="The order, at least 1.")
    mapping: Sequence[int] = Property(default=None, doc="The elements of a state to compare.")
    truth_mapping: Sequence[int] = Property(default=None, doc="The truth's, if they differ.")
    dt: float = Property(default=None, doc="Seconds between steps; inferred by default.")
    threshold: float = Property(
        default=None, doc="For TGOSPA: keep the means of the states whose existence is above this."
    )
    options: dict = Property(default=None, doc="Further keywords of `ptgospa`, such as `solver`.")
    generator_name: str = Property(default="ptgospa_generator", doc="The key of its metrics.")
    tracks_key: str = Property(default="tracks", doc="The manager's key for the tracks.")
    truths_key: str = Property(default="groundtruth_paths", doc="The manager's key for the truths.")

    def compute_metric(self, manager: Any, **kwargs: Any) -> list[Any]:
        """The metrics for the data that the manager holds."""
        for key in (self.truths_key, self.tracks_key):
            if key not in manager.states_sets:
                raise InputError(f"the manager has no {key!r}; it has {list(manager.states_sets)}")
        truths, tracks = (manager.states_sets[key] for key in (self.truths_key, self.tracks_key))
        truth, estimate = pair_from_stonesoup(
            truths, tracks, self.mapping, truth_mapping=self.truth_mapping, dt=self.dt
        )
        stamps = {state.timestamp for path in (*truths, *tracks) for state in path.states}
        times = _times(sorted(stamps), truth, estimate)
        if self.threshold is not None:
            truth, estimate = (side.point_estimate(self.threshold) for side in (truth, estimate))
        result = ptgospa(
            truth, estimate, c=self.c, p=self.p, gamma=self.gamma, **(self.options or {})
        )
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
        span = TimeRange(min(times.values()), max(times.values())) if len(times) > 1 else None
        return [
            TimeRangeMetric(title=title, value=value, time_range=span, generator=self)
            for title, value in values.items()
        ]


def _times(stamps: list[Any], *sides: TrajectorySet) -> dict[int, Any]:
    """The timestamp of each step: the data's own, or the grid's where no state has one."""
    if not stamps:
        return {}
    first = min(side.steps[0] for side in sides if side.steps)
    last = max(side.steps[-1] for side in sides if side.steps)
    dt = next((side.grid.dt for side in sides if side.grid), 1)
    second = timedelta(seconds=1) if isinstance(stamps[0], datetime) else 1
    times = {step: stamps[0] + second * ((step - first) * dt) for step in range(first, last + 1)}
    return times | {first + round((stamp - stamps[0]) / second / dt): stamp for stamp in stamps}
