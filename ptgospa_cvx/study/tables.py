"""Averages over a study's runs."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.study.records import FILTERS, GAP_TOLERANCE, METHODS, METRICS, Run, Scores
from ptgospa_cvx.support.arrays import Floats

BETWEEN = "between"
"""In a `filter` column: the distance between the two filters' posteriors."""


def squared_costs(pairs: Sequence[Scores], method: str) -> dict[str, Floats]:
    """The total and each term, with a row for each run and a column for each step."""
    scores = [getattr(pair, method) for pair in pairs]
    terms = {term: np.array([score.per_step[term] for score in scores]) for term in TERMS}
    return {"total": np.sum(list(terms.values()), axis=0), **terms}


def over_time(runs: Sequence[Run], steps: range) -> pd.DataFrame:
    """For each step and term, the root of the mean over the runs of the squared cost."""
    tables = []
    for labels, pairs in _cases(runs):
        for method in METHODS:
            rms = {term: _rms(costs) for term, costs in squared_costs(pairs, method).items()}
            tables.append(pd.DataFrame({**labels, "method": method, "step": steps, **rms}))
    return pd.concat(tables, ignore_index=True)


def totals(runs: Sequence[Run]) -> pd.DataFrame:
    """The RMS over the runs of each whole value, its standard error, the mean, and RMS terms."""
    rows = []
    for labels, pairs in _cases(runs):
        for method in METHODS:
            costs = {term: each.sum(axis=1) for term, each in squared_costs(pairs, method).items()}
            squares = costs.pop("total")
            rms = _rms(squares)
            value = {
                "rms": rms,
                "rms_error": standard_error(squares) / (2 * rms) if rms else 0.0,
                "mean": np.mean([getattr(pair, method).mean for pair in pairs]),
            }
            terms = {term: _rms(each) for term, each in costs.items()}
            rows.append({**labels, "method": method, **value, **terms})
    return pd.DataFrame(rows)


def values(runs: Sequence[Run]) -> pd.DataFrame:
    """Each run's relaxed and exact value, and the same for its hypotheses in brief."""
    return pd.DataFrame(
        {
            **labels,
            "run": run.number,
            "relaxed": pair.relaxed.value,
            "exact": pair.exact.value,
            **pair.model_dump(include={"hypotheses", "differing", "largest_gap"}),
        }
        for labels, pairs in _cases(runs)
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
    square = float(np.mean([run.distance.relaxed.value**2 for run in runs]))
    slack = float(np.mean([run.slack for run in runs]))
    return float(np.sqrt(max(square - slack, 0))), float(np.sqrt(square + slack))


def standard_error(samples: Floats) -> float:
    """That of the mean; NaN for a single sample."""
    return float(np.std(samples, ddof=1) / np.sqrt(len(samples))) if len(samples) > 1 else np.nan


def _rms(squares: Floats) -> Floats:
    return np.sqrt(squares.mean(axis=0))


def _cases(runs: Sequence[Run]) -> Iterator[tuple[dict[str, str], list[Scores]]]:
    for metric in METRICS:
        for name in FILTERS:
            yield {"filter": name, "metric": metric}, [run.errors[name][metric] for run in runs]
    yield {"filter": BETWEEN, "metric": "ptgospa"}, [run.distance for run in runs]
