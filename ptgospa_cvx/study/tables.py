"""Averages over a study's runs.

The runs come truth by truth, as many for each. Those of one truth are not independent of each
other where there are several truths, so standard errors are then taken over the truths.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.evaluation.averages import average
from ptgospa_cvx.results.average import Average
from ptgospa_cvx.study.records import FILTERS, GAP_TOLERANCE, METHODS, METRICS, Metric, Run, Scores
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.tracking.run import Filter

BETWEEN = "between"
"""In a `filter` column: the distance between the two filters' posteriors."""

Averages = dict[tuple[str, str, str], Average]
"""By filter, metric and method."""

_LABELS = ("filter", "metric", "method")


def squared_costs(pairs: Sequence[Scores], method: str) -> Floats:
    """An array with the axes run, step and term."""
    scores = [getattr(pair, method) for pair in pairs]
    return np.array([[score.per_step[term] for term in TERMS] for score in scores]).swapaxes(1, 2)


def independent(samples: Floats, truths: int) -> Floats:
    """From a sample for each run: those of a single truth, or the mean of each of several."""
    return samples if truths == 1 else samples.reshape(truths, -1, *samples.shape[1:]).mean(axis=1)


def averages(runs: Sequence[Run], steps: Sequence[int], truths: int = 1) -> Averages:
    """The errors of the last step's posteriors, over all steps and at each."""
    return {
        (name, metric, method): _average(squared_costs(pairs, method), steps, truths)
        for name, metric, pairs in _cases(runs)
        for method in METHODS
    }


def online_averages(runs: Sequence[Run], steps: Sequence[int], truths: int = 1) -> Averages:
    """The errors of the posteriors at the given steps, each over the steps up to its own."""
    stored = [run.online for run in runs if run.online]

    def costs(name: Filter, metric: Metric) -> Floats:
        tables = (pd.DataFrame(each.errors[name][metric], each.steps) for each in stored)
        return np.array([table.loc[list(steps), list(TERMS)] for table in tables])

    return {
        (name, metric, "relaxed"): _average(costs(name, metric), steps, truths)
        for metric in METRICS
        for name in FILTERS
    }


def over_time(found: Averages) -> pd.DataFrame:
    """For each step, the RMS cost, that of each term, and the standard error of the first."""
    tables = [
        pd.DataFrame(
            {
                **dict(zip(_LABELS, case, strict=True)),
                "step": each.per_step.index,
                "total": each.per_step["value"],
                **np.sqrt(each.per_step[list(TERMS)]),
                "total_error": each.per_step_error["value"],
            }
        )
        for case, each in found.items()
    ]
    return pd.concat(tables, ignore_index=True)


def totals(found: Averages, runs: Sequence[Run]) -> pd.DataFrame:
    """The RMS over the runs of each whole value, its standard error, the mean, and RMS terms."""
    return pd.DataFrame(
        {
            **dict(zip(_LABELS, (name, metric, method), strict=True)),
            "rms": each.value,
            "rms_error": each.standard_error,
            "mean": np.mean([getattr(pair, method).mean for pair in pairs]),
            **np.sqrt(each.per_step[list(TERMS)].sum()),
        }
        for name, metric, pairs in _cases(runs)
        for method in METHODS
        for each in [found[name, metric, method]]
    )


def values(runs: Sequence[Run]) -> pd.DataFrame:
    """Each run's relaxed and exact value, and the same for its hypotheses in brief."""
    return pd.DataFrame(
        {
            "filter": name,
            "metric": metric,
            "run": run.number,
            "relaxed": pair.relaxed.value,
            "exact": pair.exact.value,
            **pair.model_dump(include={"hypotheses", "differing", "largest_gap"}),
        }
        for name, metric, pairs in _cases(runs)
        for run, pair in zip(runs, pairs, strict=True)
    )


def gaps(runs: Sequence[Run]) -> pd.DataFrame:
    """How often and how far the exact value is above the relaxed one."""
    table = values(runs)
    table["gap"] = (table["exact"] - table["relaxed"]).clip(lower=0)
    table["relative"] = (table["gap"] / table["exact"]).fillna(0)
    table["differs"] = table["relative"] > GAP_TOLERANCE
    found = table.groupby(["filter", "metric"], sort=False).agg(
        runs=("run", "size"),
        runs_differing=("differs", "sum"),
        mean_gap=("gap", "mean"),
        largest_gap=("gap", "max"),
        largest_relative_gap=("relative", "max"),
        hypotheses=("hypotheses", "sum"),
        hypotheses_differing=("differing", "sum"),
        largest_hypothesis_gap=("largest_gap", "max"),
    )
    return found.reset_index()


def distance_bounds(runs: Sequence[Run]) -> tuple[float, float]:
    """Where the relaxed RMS distance between the posteriors lies, faint trajectories included."""
    square = float(np.mean([run.distance.relaxed.value**2 for run in runs if run.distance]))
    slack = float(np.mean([run.slack for run in runs]))
    return float(np.sqrt(max(square - slack, 0))), float(np.sqrt(square + slack))


def _average(costs: Floats, steps: Sequence[int], truths: int) -> Average:
    index = pd.Index(steps, name="step")
    return average((pd.DataFrame(each, index, TERMS) for each in independent(costs, truths)), p=2)


def _cases(runs: Sequence[Run]) -> Iterator[tuple[str, str, list[Scores]]]:
    for metric in METRICS:
        for name in FILTERS:
            yield name, metric, [run.errors[name][metric] for run in runs]
    if distances := [run.distance for run in runs if run.distance]:
        yield BETWEEN, "ptgospa", distances
