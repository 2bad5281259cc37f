"""Whole benchmarks: every tracker on every sequence, in parallel."""

from collections.abc import Iterable
from concurrent.futures import BrokenExecutor
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ptgospa_cvx.errors import watching
from ptgospa_cvx.evaluation import beside
from ptgospa_cvx.evaluation.dataset import Dataset, Estimates, Given
from ptgospa_cvx.evaluation.notes import pass_on
from ptgospa_cvx.evaluation.request import Request
from ptgospa_cvx.evaluation.table import tabulate
from ptgospa_cvx.evaluation.worker import INTERRUPTED, Report, score_pair
from ptgospa_cvx.files.json_text import plain
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import (
    ALPHA,
    FOLDER_TABLES,
    FOLDERS,
    METRIC,
    PARAMETERS,
    READING_PAIR,
)
from ptgospa_cvx.support.parallel import count_workers, map_unordered


@documented(PARAMETERS, ALPHA, FOLDERS, METRIC, READING_PAIR, FOLDER_TABLES)
def score_folders(truth: Given, estimates: Estimates, **keywords: Any) -> pd.DataFrame:
    """Score one tracker or several on every sequence of a benchmark, and combine the values.

    The combined value is the p-th root of the summed p-th powers. A sequence that cannot be
    scored gets a warning and an `error`; its tracker's combined row is then "incomplete" and has
    no value. After Ctrl-C, the `KeyboardInterrupt` has the finished rows as its `table`.

    Args:
        metric: "ptgospa", "tgospa", "pgospa" or "gospa". The last two take each step on its own,
            so they refuse `gamma`, `method`, the weights over time and the keywords of the solver.
            Only they take `alpha`.
        **keywords: More keywords, which `help` lists with all the other arguments.

    Returns:
        A DataFrame with a row for each tracker and sequence, and a `combined` row for each tracker.
        It has `tracker`, `sequence`, `combined`, `value`, the five terms, `status`, the bounds, the
        times and `error`. Several trackers get a `rank`, and the best is first. With `cls="each"`
        there is a row for each `class`.

    Example:
        >>> from pathlib import Path
        >>> import ptgospa_cvx as pt
        >>> truth, unbroken, broken, _ = pt.examples.figure_one()
        >>> Path("example-gt").mkdir()
        >>> Path("example").mkdir()
        >>> for sequence, estimate in {"day": unbroken, "night": broken}.items():
        ...     pt.write(truth, f"example-gt/{sequence}.csv")
        ...     pt.write(estimate, f"example/{sequence}.csv")
        >>> table = pt.score_folders("example-gt", "example", c=5, gamma=2, jobs=1)
        >>> table[["tracker", "sequence", "value", "switch"]].round(2)
           tracker  sequence  value  switch
        0  example       day   3.48     0.0
        1  example     night   3.21     4.0
        2  example  combined   4.73     4.0
    """
    return _from_keywords(truth, estimates, False, **keywords)


@documented(PARAMETERS, FOLDERS, METRIC, READING_PAIR, FOLDER_TABLES, without=["method"])
def compare_folders(truth: Given, estimates: Estimates, **keywords: Any) -> pd.DataFrame:
    """The exact and the relaxed value on every sequence of a benchmark, and combined.

    Sequences are combined, and failures and Ctrl-C are dealt with, as in `score_folders`.

    Args:
        **keywords: More keywords, which `help` lists with all the other arguments.

    Returns:
        The table that `score_folders` gives, with `exact`, `relaxed` and `gap` in place of `value`.
        The terms, status and bounds are the exact method's; the other's start with `relaxed_`.

    Example:
        A DataFrame with a column of sequences can stand in for a folder:

        >>> import pandas as pd
        >>> import ptgospa_cvx as pt
        >>> truth, estimate = map(pt.to_frame, pt.examples.integrality_gap()[:2])
        >>> truths = pd.concat([truth.assign(sequence="hard"), truth.assign(sequence="easy")])
        >>> mine = pd.concat([estimate.assign(sequence="hard"), truth.assign(sequence="easy")])
        >>> table = pt.compare_folders(truths, {"mine": mine}, c=10, gamma=8, p=1, jobs=1)
        >>> table[["tracker", "sequence", "exact", "relaxed", "gap"]]
          tracker  sequence  exact  relaxed  gap
        0    mine      easy    0.0      0.0  0.0
        1    mine      hard   43.0     42.0  1.0
        2    mine  combined   43.0     42.0  1.0
    """
    return _from_keywords(truth, estimates, True, **keywords)


def _from_keywords(
    truth: Given,
    estimates: Estimates,
    both: bool,
    /,
    *,
    c: float,
    metric: str = "ptgospa",
    threshold: float | None = None,
    beside: bool = False,
    sequences: Iterable[str] | None = None,
    truth_file: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    **keywords: Any,
) -> pd.DataFrame:
    keywords = {"c": c, **keywords}
    request = Request.of(metric, keywords, both=both, threshold=threshold, beside=bool(beside))
    with request.watched(), watching() as warned:
        dataset = Dataset.find(truth, estimates, sequences, truth_file)
    run = Run(dataset, request, warned)
    try:
        run.score(jobs, scheduler, progress)
    except KeyboardInterrupt as stop:
        stop.table = run.table()  # type: ignore[attr-defined]
        stop.add_note("The finished rows are in this exception's `table`: sys.last_value.table")
        raise
    return run.table()


class Run:
    """Every pair of a dataset being scored. Its table can be had at any time."""

    def __init__(self, dataset: Dataset, request: Request, warned: Iterable[str]) -> None:
        self.dataset, self.request, self.warned = dataset, request.with_backend(), list(warned)
        self.reports = {
            pair: Report.failure(
                pair, *(("missing", pair.problem) if pair.problem else INTERRUPTED)
            )
            for pair in dataset.pairs
        }

    def score(
        self, jobs: int | None, scheduler: str | None, progress: bool, **in_process: Any
    ) -> None:
        """Do the work. `in_process` goes to `score_pair` if there are no workers."""
        pairs = [pair for pair in self.reports if not pair.problem]
        work = partial(score_pair, self.request, Path.cwd())
        here = scheduler is None and count_workers(jobs, len(pairs)) == 1
        finished = map_unordered(
            (lambda pair: work(pair, self.reports[pair], **in_process)) if here else work,
            pairs,
            jobs=jobs,
            scheduler=scheduler,
            progress="sequences" if progress else None,
        )
        try:
            for pair, report in finished:
                self.reports[pair] = report
                pairs.remove(pair)
        except BrokenExecutor:
            cause = "a worker process died, perhaps out of memory; try fewer jobs"
            self.reports |= {pair: Report.failure(pair, "failed", cause) for pair in pairs}

    def table(self) -> pd.DataFrame:
        """The rows so far, with their warnings issued. `attrs` say how, for `save_result`."""
        run, reports = self.describe(), self.reports.items()
        rows = [{"tracker": pair.tracker, **row} for pair, own in reports for row in own.rows]
        table = tabulate(rows, self.request)
        if self.request.beside:
            run["beside"] = beside.describe(row["trackeval"] for row in rows if "trackeval" in row)
        table.attrs["run"] = run
        return table

    def describe(self) -> dict[str, Any]:
        """The request, the sources and how they were read. It issues the warnings that it lists."""
        readings = {}
        for pair, report in self.reports.items():
            for role, reading in report.readings.items():
                source, owner = getattr(pair, role), "truth" if role == "truth" else pair.tracker
                readings[str(source) if isinstance(source, Path) else owner] = reading
        notes = pass_on({pair: report.notes for pair, report in self.reports.items()})
        found = [*self.dataset.findings, *(note.finding for note in notes if note.finding)]
        inputs = self.dataset.describe() | {
            "readings": readings,
            "warnings": [*self.warned, *(note.text for note in notes if note.is_warning)],
            "findings": [each.to_dict() for each in found],
        }
        return dict(plain({**self.request.describe(), **inputs}))
