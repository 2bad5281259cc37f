"""Averages over Monte Carlo runs, with standard errors."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from numbers import Real
from typing import Any, Self, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pandas.api.types import is_integer_dtype

from ptgospa_cvx.costs.decomposition import TERMS, Terms
from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.evaluation.calibration import Sample
from ptgospa_cvx.results.average import Average, AverageComparison
from ptgospa_cvx.results.calibration import Calibration
from ptgospa_cvx.results.scores import Comparison, Score, StepResult
from ptgospa_cvx.solvers.solution import Status, worst
from ptgospa_cvx.support.arrays import Floats, Ints
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.integers import is_clock_time
from ptgospa_cvx.support.words import count, span

_ONLINE = "a table from online"


def mean_and_error(samples: ArrayLike) -> tuple[Floats, Floats]:
    """The mean over the first axis and its standard error. NaN marks a sample that is absent."""
    values = np.asarray(samples, dtype=float)
    number = (~np.isnan(values)).sum(axis=0)
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = np.nansum(values, axis=0) / number
        # hypot, since the square of a p-th power can overflow.
        spread = np.hypot.reduce(np.nan_to_num(values - mean), axis=0, initial=0)
        return mean, spread / np.sqrt(number * (number - 1))


def root_mean(powers: ArrayLike, p: float) -> tuple[Floats, Floats]:
    """The p-th root of the mean over the first axis, and its standard error by the delta method."""
    mean, error = mean_and_error(powers)
    root = mean ** (1 / p)
    return root, root * (error / np.where(mean > 0, mean, 1)) / p


@overload
def average(
    results: Iterable[Comparison], *, p: float | None = None, align: bool | None = None
) -> AverageComparison: ...
@overload
def average(
    results: Iterable[Calibration], *, p: float | None = None, align: bool | None = None
) -> Calibration: ...
@overload
def average(
    results: Iterable[Score | StepResult | pd.DataFrame],
    *,
    p: float | None = None,
    align: bool | None = None,
) -> Average: ...
@documented()
def average(
    results: Iterable[Any], *, p: float | None = None, align: bool | None = None
) -> Average | AverageComparison | Calibration:
    """Average a metric over independent Monte Carlo runs, in all and at each step.

    The average is the p-th root of the mean p-th power: for `p=2`, the root mean square. Results
    of different parameters or methods are refused.

    A result costs 0 at the steps that it does not span. A table from `online` says nothing of
    the steps that it lacks, and its own value is the root of the mean over its rows.

    Args:
        results: One entry for each run, all of one kind: results of a metric, comparisons,
            calibrations, or tables from `online`. They are gone through once, so a generator keeps
            only one in memory.
        p: The order; by default the results' own. Give it to average stored copies of `per_step`
            or of `online`'s tables. Their other parameters cannot be checked, and `per_step` has
            no status, so the average's is None.
        align: True counts each run's steps from its own first, which becomes 0. That is the first
            step of either set or, for `online`, of any window. By default steps stay as they are.
            Runs that share no step get a warning. So do runs that start at different clock times,
            unless this is False.

    Returns:
        An `Average`, with the `value`, its `standard_error`, the mean terms in `totals`, and the
        same for each step in `per_step`. Comparisons give an `exact` and a `relaxed` average, and
        their `gap`. Calibrations give one `Calibration` of all their states.

    Example:
        Three runs, with errors of 1, 2 and 6:

        >>> import ptgospa_cvx as pt
        >>> runs = [pt.gospa([[0]], [[error]], c=10, p=1) for error in (1, 2, 6)]
        >>> mean = pt.average(runs)
        >>> print(f"{mean.value:.2f} +- {mean.standard_error:.2f} over {mean.runs} runs")
        3.00 +- 1.53 over 3 runs
    """
    if isinstance(results, pd.DataFrame | Mapping) or not isinstance(results, Iterable):
        raise InputError(
            f"expected a list with a result for each run, got {type(results).__name__}"
        )
    if align not in (None, True, False):
        raise InputError(f"align must be True or False, got {align!r:.60}")
    runs: list[list[_Run]] = []
    for result in results:
        sides = [result.exact, result.relaxed] if isinstance(result, Comparison) else [result]
        runs.append([_run(side, p) for side in sides])
        if p is not None and (own := runs[-1][0].parameters["p"]) != p:
            raise InputError(f"run {len(runs)} has p = {own:g}, not {p!r}")
        _check_alike(runs[0], runs[-1], len(runs))
    if not runs:
        raise InputError("there is no result to average")
    leads = [sides[0] for sides in runs]
    origins = [run.first if align else 0 for run in leads]
    runs = [[run.counted_from(k) for run in sides] for sides, k in zip(runs, origins, strict=True)]
    _check_steps([sides[0] for sides in runs], align)
    averages = [_average(side) for side in zip(*runs, strict=True)]
    if samples := [run.sample for run in leads if run.sample]:
        return Sample.pooled(samples, origins).summary(averages[0])
    return AverageComparison(*averages) if len(averages) == 2 else averages[0]


@dataclass(frozen=True)
class _Run:
    """A run in p-th powers. `total` and `per_step` have `value` and any terms."""

    kind: str
    parameters: dict[str, Any]
    total: pd.Series
    per_step: pd.DataFrame
    lower: float
    status: Status | None
    # How many steps each row reaches back over: the windows of `online`.
    lengths: ArrayLike = 1
    sample: Sample | None = None

    @property
    def steps(self) -> Ints:
        return self.per_step.index.to_numpy(np.int64)

    @property
    def first(self) -> int:
        """The first step that the run scored."""
        return int(np.min(self.steps - np.asarray(self.lengths) + 1)) if len(self.steps) else 0

    def counted_from(self, origin: int) -> Self:
        return replace(self, per_step=self.per_step.set_axis(self.steps - origin))


def _run(result: Any, p: float | None) -> _Run:
    if isinstance(result, Calibration):
        sample = Sample.of(result)
        return replace(_run(result.result, p), kind="a calibration", sample=sample)
    if isinstance(result, pd.DataFrame):
        return _tabled(result, p)
    if isinstance(result, StepResult):
        power = result.values**result.parameters.p
        steps = pd.concat([power, result.per_step], axis=1)
        parameters = result.to_dict()["parameters"]
        return _Run("a result of steps", parameters, steps.sum(), steps, power.sum(), "optimal")
    if isinstance(result, Score):
        parameters = {**result.parameters.model_dump(mode="json"), "method": result.method}
        steps = pd.concat([result.per_step.sum(axis=1).rename("value"), result.per_step], axis=1)
        lower = result.lower_bound**result.parameters.p
        return _Run(
            "a result of trajectories", parameters, steps.sum(), steps, lower, result.status
        )
    raise InputError(
        f"expected a result, comparison, calibration or table, got {type(result).__name__}"
    )


def _tabled(table: pd.DataFrame, p: float | None) -> _Run:
    index = table.index
    if not (set(TERMS) <= set(table) and index.is_unique and is_integer_dtype(index)):
        raise InputError("a table needs a column for each term, and the steps as its index")
    if "tracker" in table:
        raise InputError("sequences are no Monte Carlo runs; rank takes a table of folders")
    if "online" not in table.attrs and not (isinstance(p, Real) and 1 <= p < np.inf):
        raise InputError("a stored table does not know its order; give p=, which is at least 1")
    steps = table[list(TERMS)].astype(float)
    if not (steps >= 0).all(axis=None):
        raise InputError("a table's terms must be numbers, and none negative")
    steps.insert(0, "value", steps.sum(axis=1))
    if "status" not in table and "online" not in table.attrs:
        return _Run("a table of terms", {"p": p}, steps.sum(), steps, 0.0, None)
    if table.empty or not {"status", "lower_bound"} <= set(table):
        raise InputError("a table from online needs rows, with their status and lower_bound")
    parameters = table.attrs.get("online", {"p": p})
    lower = (table["lower_bound"] ** parameters["p"]).mean()
    lengths = np.asarray(table.get("steps", 1))
    if lengths.dtype.kind not in "iuf" or not (lengths >= 1).all():
        raise InputError("in a table from online, the column steps must be 1 or more")
    status = worst(*table["status"])
    return _Run(_ONLINE, parameters, steps.mean(), steps, lower, status, lengths.astype(np.int64))


def _check_alike(first: list[_Run], other: list[_Run], number: int) -> None:
    kinds = ["a comparison" if len(run) == 2 else run[0].kind for run in (first, other)]
    if kinds[0] != kinds[1]:
        raise InputError(f"run 1 is {kinds[0]} and run {number} is {kinds[1]}")
    ours, theirs = first[0].parameters, other[0].parameters
    for name in ours | theirs:
        if ours.get(name) != theirs.get(name):
            raise InputError(
                f"results with different parameters have no average: {name} is "
                f"{ours.get(name)!r:.60} in run 1 and {theirs.get(name)!r:.60} in run {number}"
            )


def _check_steps(runs: list[_Run], align: bool | None) -> None:
    """Warn of runs that do not line up. One without a step fits any other."""
    steps = {number: run.steps for number, run in enumerate(runs, 1) if len(run.steps)}
    firsts = {run.first for run in runs if len(run.steps)}
    if steps and not len(reduce(np.intersect1d, steps.values())):
        cause = "the runs share no step"
    elif align is None and len(firsts) > 1 and any(map(is_clock_time, firsts)):
        cause = "the runs seem to start at different clock times"
    else:
        return
    late = max(steps, key=lambda number: steps[number].min())
    early = min(steps.keys() - {late}, key=lambda number: steps[number].max())
    ends = " and ".join(f"run {n} has {span(min(steps[n]), max(steps[n]))}" for n in (early, late))
    advice = "; align=True counts each run's steps from its own first" * (len(firsts) > 1)
    warn(f"{cause}, so the average at each step misleads: {ends}{advice}")


def _average(runs: tuple[_Run, ...]) -> Average:
    parameters, names = runs[0].parameters, runs[0].total.index
    p = parameters["p"]
    steps = np.unique(np.concatenate([run.steps for run in runs]))
    absent = np.nan if runs[0].kind == _ONLINE else 0.0
    curves = np.array([run.per_step.reindex(steps, fill_value=absent) for run in runs], float)
    totals = np.array([run.total for run in runs], float)
    (value, *terms), (error, *term_errors) = (each.tolist() for each in _figures(totals, p))
    per_step, per_step_error = (
        pd.DataFrame(each, pd.Index(steps, name="step"), names) for each in _figures(curves, p)
    )
    statuses = [run.status for run in runs if run.status]
    unproved = len(statuses) - statuses.count("optimal")
    lower = float(root_mean([run.lower for run in runs], p)[0])
    if unproved:
        warn(
            f"{unproved} of {count(len(runs), 'run')} not proved optimal: the average lies "
            f"between {lower:.9g} and {value:.9g}",
            about_input=False,
        )
    return Average(
        value=value,
        standard_error=error,
        totals=Terms(*terms) if terms else None,
        totals_error=Terms(*term_errors) if terms else None,
        per_step=per_step.assign(runs=(~np.isnan(curves[..., 0])).sum(axis=0)),
        per_step_error=per_step_error,
        values=totals[:, 0] ** (1 / p),
        status=worst(*statuses) if statuses else None,
        lower_bound=lower if unproved or not statuses else value,
        unproved=unproved,
        parameters=dict(parameters),
    )


def _figures(powers: Floats, p: float) -> tuple[Floats, Floats]:
    """Means and their errors. The first column, the value, is a root; the terms stay powers."""
    mean, error = mean_and_error(powers)
    mean[..., 0], error[..., 0] = root_mean(powers[..., 0], p)
    return mean, error
