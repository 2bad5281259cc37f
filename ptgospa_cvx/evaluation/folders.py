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
from ptgospa_cvx.support.parallel import count_workers, map_unordered


def score_folders(truth: Given, estimates: Estimates, **keywords: Any) -> pd.DataFrame:
    """A metric on each sequence of a benchmark, and combined, for one tracker or several.

    A row has `tracker`, `sequence`, `combined`, `value`, the five terms, `status`, the bounds,
    the times and `error`. The combined value is the p-th root of the summed p-th powers.
    A sequence that cannot be scored gets a warning and an `error`; its tracker's combined row
    is then "incomplete" and has no value. Several trackers get a `rank`, and the best is first.
    With `cls="each"` there is a row for each `class`. After Ctrl-C, the `KeyboardInterrupt` has
    the finished rows as its `table`.

    Args:
        truth: A folder of `SEQUENCE/gt/gt.txt`, or of one file for each sequence; a zip
            archive of one; or a file or DataFrame with a column of sequences.
        estimates: The same for a tracker, a list of them, or a mapping from names to them.
        truth_file: The truth's name in each sequence's folder, if it is not `gt.txt`.
        metric: "ptgospa" (the default), "tgospa", "pgospa" or "gospa".
        threshold: Keep the means of the states whose existence is above this.
        beside: Add the columns `HOTA`, `MOTA` and `IDF1`, as fractions, computed by TrackEval.
            Sets with boxes are matched by IoU, and any others by 1 - d / c.
        sequences: The names of the sequences to score; all of the truth's by default.
        jobs, scheduler: The number of processes, or the address of a Dask cluster.
        progress: Whether to draw a bar on a terminal; True by default.
        keywords: Those of the metric, such as `c` and `gamma`, and those of `read_pair`.
    """
    return _from_keywords(truth, estimates, False, **keywords)


def compare_folders(truth: Given, estimates: Estimates, **keywords: Any) -> pd.DataFrame:
    """As `score_folders`, with `exact`, `relaxed` and `gap` in place of `value`.

    The terms, status and bounds are the exact method's; the other's start with `relaxed_`.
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
