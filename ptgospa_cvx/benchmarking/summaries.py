"""A table of runs in a line for each way of solving."""

import math
from numbers import Real

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.results.runs import WAY, comparable
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.docstrings import documented

RESAMPLES = 2_000

_NAMES = ["way", "group", *WAY]
_FIGURES = ["instances", "runs", "solved", "mean_time", "ratio", "ratio_low", "ratio_high"]


@documented()
def summary(runs: pd.DataFrame, shift: float = 1) -> pd.DataFrame:
    """For each way of solving: how many runs it solved, its mean time, and its ratio to the best.

    Ways are compared only within a `group`: those that ran the same instances and seeds, by the
    same method and under the same time limit. An instance with a run still to be made is left out.

    Args:
        runs: A table from `bench`, or its CSV as pandas reads it, or several such put together.
        shift: The seconds `s` in the shifted geometric mean, `exp(mean(log(time + s))) - s`.
            It keeps the quickest runs from deciding the mean.

    Returns:
        A table with these columns, the best of each group first.

        - `way`: a label, from `solver`, `method` and whichever other columns tell it apart.
        - `instances`, `runs`: each seed and each repeat of an instance is a run.
        - `solved`: the runs that the solver proved, and that do not disagree.
        - `mean_time`: that mean of `time`. An unsolved run counts at the time limit, and as
          infinite if there was none.
        - `ratio`: `mean_time` over the least in the group.
        - `ratio_low`, `ratio_high`: a 95% interval for the ratio to that same best way, from 2,000
          resamples of the instances, each with all its runs. One instance gives none.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, parameters = pt.examples.integrality_gap()
        >>> runs = pt.bench((truth, estimate), solvers="HIGHS", methods="exact", **parameters)
        >>> pt.benchmarking.summary(runs)[["runs", "solved", "ratio"]]
           runs  solved  ratio
        0     1       1    1.0
    """
    if not (isinstance(shift, Real) and 0 <= float(shift) < math.inf):
        raise InputError(f"shift must be 0 or more seconds, got {shift!r:.60}")
    made = comparable(runs, "time")
    seconds = made["time"].where(made["solved"], made["time_limit"].fillna(np.inf))
    made["log"] = np.log(seconds.clip(lower=1e-9) + shift)
    groups = [_ranked(group, shift) for _, group in made.groupby("group")]
    columns = [*_NAMES, *_FIGURES]
    return (
        pd.concat(groups, ignore_index=True)[columns] if groups else pd.DataFrame(columns=columns)
    )


def _ranked(group: pd.DataFrame, shift: float) -> pd.DataFrame:
    ways = group.groupby("way", sort=False)
    table = ways.head(1)[_NAMES].set_index("way")
    logs = group.groupby(["problem", "way"])["log"].mean().unstack()[table.index].to_numpy()

    def means(instances: Floats) -> Floats:
        return np.asarray(np.exp(instances.mean(axis=0)) - shift)

    count, random, mean = len(logs), np.random.RandomState(0), means(logs)
    drawn = np.array([means(logs[random.randint(count, size=count)]) for _ in range(RESAMPLES)])
    best = mean.argmin()
    with np.errstate(invalid="ignore"):  # With no time limit, a mean can be infinite.
        ratio, ratios = mean / mean[best], drawn / drawn[:, [best]]
    low, high = np.quantile(ratios, [0.025, 0.975], axis=0, method="nearest")
    table = table.assign(instances=count, runs=ways.size(), solved=ways["solved"].sum())
    table = table.assign(mean_time=mean, ratio=ratio, ratio_low=low, ratio_high=high)
    if count == 1:
        table[["ratio_low", "ratio_high"]] = np.nan
    return table.sort_values("mean_time", kind="stable").reset_index()
