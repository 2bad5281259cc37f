"""Comparing many pairs of sets over a grid of parameters."""

import os
from contextlib import nullcontext
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.benchmarking.selection import select
from ptgospa_cvx.errors import InputError, warn, watching
from ptgospa_cvx.evaluation.dataset import Dataset
from ptgospa_cvx.files.json_text import plain
from ptgospa_cvx.gaps.summary import GRID, Survey
from ptgospa_cvx.gaps.witness import ratio_of, verdict_of
from ptgospa_cvx.metrics.arguments import parse, pop_allowed, split
from ptgospa_cvx.metrics.sweep import check_grid
from ptgospa_cvx.metrics.trajectory_metrics import compare
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.models.settings import Settings
from ptgospa_cvx.probes import unprobed
from ptgospa_cvx.read_options import KEYWORDS
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import FAMILY, FOLDERS, METRIC, READING_PAIR, Group
from ptgospa_cvx.support.parallel import check_workers, map_unordered

Point = dict[str, Any]

_COUNT = 20
_SOURCES: Group = {
    **FAMILY,
    "count": (_COUNT, FAMILY["count"][1]),
    "reading": (
        None,
        "For tuples of files, a dictionary of keywords for reading; by default empty.",
    ),
}


@documented(
    FOLDERS, METRIC, READING_PAIR, _SOURCES, without=["metric", "threshold", "progress", "truth"]
)
def survey(
    source: Any,
    estimates: Any = None,
    *,
    c: ArrayLike | None = None,
    gamma: ArrayLike | None = None,
    p: ArrayLike = 2,
    sequences: list[str] | None = None,
    truth_file: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    **keywords: Any,
) -> Survey:
    """Count how often there is a gap and how large, at every combination of `c`, `p` and `gamma`.

    The keywords that say how to read apply where `source` is a folder or a file. Those that say
    how to draw scenes apply to a family.

    Args:
        source: The pairs to compare. Give a truth's folder, file or set, together with `estimates`.
            Or give the name of a family of random scenes, such as "dense", or a list of
            `(truth, estimate)` tuples. In a folder, each sequence is a pair.
        estimates: What to compare with that truth: one folder, file or set, or a list of them.
        c: The cut-off, or a list of them; by default a family's own.
        gamma: The penalty for a switch, or a list of them; by default a family's own.
        p: The order, or a list of orders.
        time_limit: Seconds for each comparison; by default there is no limit.
        cls: The one class to keep, in files that have classes, or "each" to make each class a pair;
            by default none is chosen.
        dims: The coordinates to compare, by name or by index from 0. By default files give their
            positions, and sets all their coordinates.
        **keywords: More keywords, which `help` lists with all the other arguments.

    Returns:
        A `Survey`. Its `runs` has a row for each pair at each combination, and `table` sums them up
        for each combination.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, parameters = pt.examples.integrality_gap()
        >>> found = pt.gaps.survey([(truth, estimate)], c=10, gamma=[2, 8], p=1, jobs=1)
        >>> found.runs[["gamma", "verdict", "exact", "relaxed"]]
           gamma verdict  exact  relaxed
        0    2.0  no gap   30.0     30.0
        1    8.0     gap   43.0     42.0
    """
    check_workers(jobs, scheduler)
    if "method" in keywords:
        raise TypeError("survey runs both methods, so it takes no keyword 'method'")
    check_grid([c, p, gamma])
    axes = {name: _axis(name, given) for name, given in zip(GRID, (c, p, gamma), strict=True)}
    how, keywords = split(keywords, Settings.model_fields)
    _, settings, backend = parse(c=1, gamma=1, **how)
    keywords |= {name: values[0] for name, values in axes.items() if values}
    strict = bool(keywords.get("strict"))
    allow = pop_allowed(keywords)
    if estimates is not None and isinstance(source, str | os.PathLike):
        dataset = Dataset.find(source, estimates, sequences, truth_file)
        if problem := next(filter(None, (pair.problem for pair in dataset.pairs)), None):
            raise InputError(f"{problem}; choose a subset of the sequences")
        reading, keywords = split(keywords, KEYWORDS)
        reading = dict(keywords.pop("reading", None) or {}) | reading
        reading |= {"allow": allow} if allow else {}
        instances = select(dataset.pairs, reading=reading, **keywords)
    elif sequences is not None or truth_file is not None:
        raise InputError("sequences and truth_file apply to folders, and none was given")
    elif isinstance(source, os.PathLike | Side) and estimates is None:
        raise InputError("a truth needs at least one estimate")
    elif isinstance(source, str):
        instances = select(
            source, partial(check_grid, [c, p, gamma]), **{"count": _COUNT, **keywords}
        )
    else:
        several = estimates if isinstance(estimates, list | tuple) else [estimates]
        pairs = source if estimates is None else [(source, each) for each in several]
        instances = select(pairs, **keywords)
    for name in GRID:
        axes[name] = axes[name] or sorted({getattr(each, name) for each in instances})
    check_grid(axes.values(), len(instances))
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    for point in points:
        parse(**instances[0].keywords | point)

    work = partial(_compare, points, {**how, "solver": backend, "allow": allow})
    done = dict(map_unordered(work, instances, jobs=jobs, scheduler=scheduler, progress="pairs"))
    rows = []
    for instance in instances:
        own, messages = done[instance]
        names, _ = split(instance.source, ("tracker", "sequence", "class"))
        rows += [{"pair": instance.name, **names, **row} for row in own]
        with watching(strict=strict):
            for message in dict.fromkeys(messages):
                warn(f"{instance.name}: {message}")
    runs = pd.DataFrame(rows)
    if unproved := (runs["verdict"] == "unproved").sum():
        message = f"{unproved} of {len(runs)} comparisons are not proved, and are counted apart"
        warn(message, about_input=False)
    parameters = parse(**instances[0].keywords)[0].model_dump(mode="json", exclude={*GRID})
    run = {"parameters": parameters, **settings.model_dump(mode="json", exclude={"method"})}
    return Survey(runs, plain({**run, "sources": {each.name: each.source for each in instances}}))


def _axis(name: str, given: ArrayLike | None) -> list[float]:
    if given is None:
        return []
    values = np.array(given, dtype=object).ravel().tolist()
    if not values:
        raise InputError(f"{name} needs at least one value")
    checked = (parse(**{"c": 1, "gamma": 1, name: value})[0] for value in values)
    return sorted({getattr(each, name) for each in checked})


def _compare(
    points: list[Point], how: dict[str, Any], instance: Instance
) -> tuple[list[dict[str, Any]], list[str]]:
    """A row for each point, and the warnings about the pair, which another process must issue."""
    rows, probed = [], set()
    with watching(quiet=True) as messages:
        for point in points:
            # Whether two sets line up depends on c alone.
            with (
                unprobed() if "family" in instance.source or point["c"] in probed else nullcontext()
            ):
                both = compare(
                    instance.truth, instance.estimate, **instance.keywords | point, **how
                )
            probed.add(point["c"])
            verdict = verdict_of(both)
            rows.append(
                {
                    **point,
                    "verdict": verdict,
                    "ratio": {"gap": ratio_of(both), "no gap": 1.0, "unproved": np.nan}[verdict],
                    "exact": both.exact.value,
                    "relaxed": both.relaxed.value,
                    "exact_lower": both.exact.lower_bound,
                    "relaxed_lower": both.relaxed.lower_bound,
                }
            )
    return rows, messages
