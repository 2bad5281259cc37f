"""Whole benchmarks: every tracker on every sequence, in parallel."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Mapping
from concurrent.futures import BrokenExecutor
from functools import partial
from typing import Any

import pandas as pd

from ptgospa_cvx.errors import warn
from ptgospa_cvx.evaluation.dataset import Dataset, Folders, Pair
from ptgospa_cvx.evaluation.request import Request
from ptgospa_cvx.evaluation.table import tabulate
from ptgospa_cvx.evaluation.worker import Report, failure, score_pair
from ptgospa_cvx.io.options import ReadOptions
from ptgospa_cvx.io.saving.results import plain
from ptgospa_cvx.support.atomic import PathLike
from ptgospa_cvx.support.parallel import map_unordered

logger = logging.getLogger(__name__)


def score_folders(truth: PathLike, estimates: Folders, **keywords: Any) -> pd.DataFrame:
    """A metric on each sequence of a benchmark, and combined, for one tracker or several.

    A row has `tracker`, `sequence`, `combined`, `value`, the five terms, `status`, the bounds,
    the times and `error`. The combined value is the p-th root of the summed p-th powers.
    A sequence that cannot be scored gets a warning and an `error`; its tracker's combined row
    is then "incomplete" and has no value. Several trackers get a `rank`, and the best is first.

    Args:
        truth: A folder of `SEQUENCE/gt/gt.txt`, or of one file for each sequence.
        estimates: A tracker's folder, a list of them, or a mapping from names to folders.
        metric: "ptgospa" (the default), "tgospa", "pgospa" or "gospa".
        threshold: Keep the means of the states whose existence is above this.
        sequences: The names of the sequences to score; all of the truth's by default.
        jobs, scheduler: The number of processes, or the address of a Dask cluster.
        progress: Whether to draw a bar on a terminal; True by default.
        keywords: Those of the metric, such as `c` and `gamma`, and those of `read_pair`.
    """
    return _from_keywords(truth, estimates, False, **keywords)


def compare_folders(truth: PathLike, estimates: Folders, **keywords: Any) -> pd.DataFrame:
    """As `score_folders`, with `exact`, `relaxed` and `gap` in place of `value`.

    The terms, status and bounds are the exact method's; the other's start with `relaxed_`.
    """
    return _from_keywords(truth, estimates, True, **keywords)


def _from_keywords(
    truth: PathLike,
    estimates: Folders,
    both: bool,
    /,
    *,
    c: float,
    metric: str = "ptgospa",
    threshold: float | None = None,
    sequences: Iterable[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    **keywords: Any,
) -> pd.DataFrame:
    reading = {name: keywords.pop(name) for name in ReadOptions.model_fields if name in keywords}
    request = Request(
        metric, {"c": c, **keywords}, both, threshold, ReadOptions().updated(**reading)
    )
    return evaluate(Dataset.find(truth, estimates, sequences), request, jobs, scheduler, progress)


def evaluate(
    benchmark: Dataset, request: Request, jobs: int | None, scheduler: str | None, progress: bool
) -> pd.DataFrame:
    """The table of a benchmark. Its `attrs` say how it was computed, for `save_result`."""
    pairs = benchmark.pairs
    lost = failure("failed", "a worker process died, perhaps out of memory; try fewer jobs")
    reports = {p: Report(failure("missing", p.problem) if p.problem else lost) for p in pairs}
    finished = map_unordered(
        partial(score_pair, request.with_backend()),
        [pair for pair in pairs if not pair.problem],
        jobs=jobs,
        scheduler=scheduler,
        progress="sequences" if progress else None,
    )
    try:
        for pair, report in finished:
            reports[pair] = report
    except BrokenExecutor:
        pass  # The pairs that did not finish keep their row of failure.
    _pass_on(reports)
    table = tabulate({pair: report.row for pair, report in reports.items()}, request)
    table.attrs["run"] = plain({**request.describe(), **benchmark.describe()})
    return table


def _pass_on(reports: Mapping[Pair, Report]) -> None:
    """Every warning and error. Notes that differ only in the file's name are said once."""
    notes: dict[str, dict[str, None]] = defaultdict(dict)
    for pair, report in reports.items():
        for text in (text for level, text in report.notes if level == logging.INFO):
            kind = text.replace(str(pair.truth), "TRUTH").replace(str(pair.estimate), "ESTIMATE")
            notes[kind][text] = None
    for first, *others in notes.values():
        logger.info(f"{first} (likewise {len(others)} more)" if others else first)
    for pair, report in reports.items():
        texts = [text for level, text in report.notes if level > logging.INFO]
        for text in filter(None, [*texts, report.row.get("error")]):
            named = pair.problem or str(pair.truth) in text or str(pair.estimate) in text
            warn(text if named else f"{pair.tracker}, {pair.sequence}: {text}")
