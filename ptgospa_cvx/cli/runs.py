"""Carrying out `score` and `compare`: compute, show and save."""

import json
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from ptgospa_cvx.cli import display
from ptgospa_cvx.cli.groups import given
from ptgospa_cvx.cli.options import DetailOptions, FolderOptions, OutputOptions
from ptgospa_cvx.cli.targets import RESULTS, check_targets
from ptgospa_cvx.cli.terminal.messages import printable
from ptgospa_cvx.cli.terminal.spinner import spinner
from ptgospa_cvx.cli.terminal.stopping import stoppable
from ptgospa_cvx.errors import InputError, SolverError
from ptgospa_cvx.evaluation.dataset import Dataset
from ptgospa_cvx.evaluation.folders import evaluate
from ptgospa_cvx.evaluation.request import Request
from ptgospa_cvx.io.saving.results import plain, to_record, write_record
from ptgospa_cvx.models import Mixture
from ptgospa_cvx.support.atomic import atomic_path

logger = logging.getLogger(__name__)


def run_files(
    request: Request, truth: Path, estimate: Path, details: DetailOptions, output: OutputOptions
) -> None:
    """Score one pair of files."""
    if request.stepwise:
        _refuse(details, ["blame", "switches", "assignments"], request.metric)
    with spinner("reading"):
        sides = request.read(truth, estimate)
    if any(isinstance(side, Mixture) for side in sides):
        _refuse(details, ["blame", "switches", "assignments"], "a mixture")
    with spinner("solving"):
        answer: Any = stoppable(request.solver, request.measure, *sides)

    record = to_record(answer, {**request.describe(), "truth": truth, "estimate": estimate})
    if request.both:
        record["exact"] |= _details(answer.exact, details)
        record["relaxed"] |= _details(answer.relaxed, details)
    else:
        record |= _details(answer, details)

    def show() -> None:
        display.print_heading(record)
        for role, side in zip(("truth", "estimate"), sides, strict=True):
            print(f"{role + ':':10}{printable(record[role])}, {side!r}")
        print()
        display.print_result(record)

    _deliver(record, output, show)
    if details.plot:
        save_plot(answer, *sides, details.plot, output.overwrite)


def run_folders(
    request: Request,
    truth: Path,
    estimates: list[Path],
    folders: FolderOptions,
    output: OutputOptions,
) -> None:
    """Score every tracker on every sequence. A row without a value ends in an error."""
    from joblib import cpu_count

    benchmark = Dataset.find(truth, estimates, folders.sequence or None)
    pairs = benchmark.pairs
    files = [path for pair in pairs for path in (pair.truth, pair.estimate)]
    check_targets([(output.out, RESULTS)], files, output.overwrite)
    arguments = benchmark, request, folders.jobs, folders.scheduler, True
    workers = min(folders.jobs or cpu_count(), sum(not pair.problem for pair in pairs))
    here = workers == 1 and folders.scheduler is None
    table = stoppable(request.solver, evaluate, *arguments) if here else evaluate(*arguments)
    record = to_record(table, {})

    def show() -> None:
        display.print_heading(record)
        print()
        display.print_folders(record)

    _deliver(record, output, show)
    _check_complete(table)


def save_plot(answer: Any, truth: Any, estimate: Any, path: Path, overwrite: bool) -> None:
    """Draw the report of a result or a comparison."""
    import matplotlib

    matplotlib.use("Agg")
    from ptgospa_cvx import plots

    with spinner("drawing"), atomic_path(path, overwrite=overwrite) as draft:
        figure = plots.report(answer, truth, estimate)
        figure.savefig(draft, dpi=150)
    logger.info(f"wrote {path}")


def _refuse(details: DetailOptions, names: list[str], what: str) -> None:
    if asked := [name for name in given(details) if name in names]:
        raise InputError(f"--{asked[0]} does not apply to {what}; --per-step does")


def _details(result: Any, details: DetailOptions) -> dict[str, Any]:
    tables = {}
    if details.blame:
        for name in ("per_truth", "per_estimate"):
            terms = getattr(result, name)
            summed = terms.assign(total=terms.sum(axis=1))
            tables[name] = summed.sort_values("total", ascending=False, kind="stable")
    for name in ("switches", "assignments"):
        if getattr(details, name):
            tables[name] = getattr(result, name)
    if details.per_step:
        values = result.values if hasattr(result, "alpha") else None
        tables["per_step"] = pd.concat([values, result.per_step], axis=1)
    return dict(plain(tables))


def _deliver(record: dict[str, Any], output: OutputOptions, show: Callable[[], None]) -> None:
    """Save first, since a reader may close the pipe; and print even if saving fails."""
    try:
        if output.out:
            write_record(record, output.out, overwrite=output.overwrite)
            logger.info(f"wrote {output.out}")
    finally:
        if output.as_json:
            print(json.dumps(record))
        else:
            show()


def _check_complete(table: pd.DataFrame) -> None:
    incomplete = table[table["status"] == "incomplete"]
    if len(incomplete):
        causes = "; ".join(f"{row.tracker} has {row.error}" for row in incomplete.itertuples())
        failure = (
            InputError if table["status"].isin(["missing", "bad_input"]).any() else SolverError
        )
        raise failure(f"{causes}. Without them nothing is combined; --sequence chooses a subset")
