"""Carrying out `score` and `compare`: compute, show and save."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ptgospa_cvx.cli import display
from ptgospa_cvx.cli.delivery import Writer, deliver, save, write_picture
from ptgospa_cvx.cli.groups import given, refuse
from ptgospa_cvx.cli.options import DetailOptions, FolderOptions, OutputOptions
from ptgospa_cvx.cli.scoring_options import Scoring
from ptgospa_cvx.cli.terminal.messages import findings_shown, printable
from ptgospa_cvx.cli.terminal.spinner import spinner
from ptgospa_cvx.cli.terminal.stopping import stoppable
from ptgospa_cvx.cli.values import to_request
from ptgospa_cvx.errors import InputError, SolverError, watching
from ptgospa_cvx.evaluation import beside
from ptgospa_cvx.evaluation.dataset import Dataset, Pair, check_chosen, label
from ptgospa_cvx.evaluation.folders import Run
from ptgospa_cvx.evaluation.request import Request
from ptgospa_cvx.evaluation.saving import write_record
from ptgospa_cvx.files.json_text import plain
from ptgospa_cvx.models import Mixture
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.results.saving import to_record
from ptgospa_cvx.support.signals import deferring_ctrl_c

if TYPE_CHECKING:
    from ptgospa_cvx.io.reading import Sources


def run(
    truth: Path,
    estimates: list[Path],
    scoring: Scoring,
    output: OutputOptions,
    method: str | None,
    *,
    both: bool,
) -> None:
    """Score two files, or a table of all the sequences, classes and trackers that there are."""
    request, opened = to_request(scoring, method, both=both), None
    folders, details = scoring.folders, scoring.details
    with watching() as warned:
        with request.watched():
            dataset = Dataset.find(truth, estimates, folders.sequence or None, folders.truth_file)
        pair = dataset.pairs[0]
        if pair.alone and len(estimates) > 1:
            with watching(quiet=True):
                if not request.open(pair.truth, pair.estimate).sequences:
                    # More likely the shell has spread a folder's files over the line.
                    raise InputError(
                        "give one estimate file; to rank several trackers, give their folders"
                    )
        elif pair.alone:
            with spinner("reading"):
                opened = request.open(pair.truth, pair.estimate)
            single = not (opened.sequences or request.by_class)
            if single:
                refuse(folders, "applies to folders and tables of several sequences, not to files")
            elif given(details) and len(pair.chosen or ()) == 1 and not request.by_class:
                check_chosen(pair.chosen or (), opened.sequences, pair.truth)
                single = True
            if single:
                with spinner("reading"):
                    sides = request.sets(opened, label(pair.estimate), *pair.chosen or ())
                described = opened.describe()
                del opened  # The files' cells take more memory than the solve does.
                record, answer = solve_pair(request, described, pair, sides, warned, details)
                write = partial(write_record, record, result=answer, sides=sides)
                return deliver_pair(record, answer, sides, details, output, write)
    refuse(details, "applies to one pair of files, not to folders or several sequences")
    return _many(Run(dataset, request, warned), opened, folders, output)


def solve_pair(
    request: Request,
    described: dict[str, Any],
    pair: Pair,
    sides: tuple[Side, Side],
    warned: list[str],
    details: DetailOptions,
) -> tuple[dict[str, Any], Any]:
    """The record of one pair, and its result or comparison. `described` has each reading."""
    names = {role: label(getattr(pair, role)) for role in ("truth", "estimate")}
    if request.stepwise or any(isinstance(side, Mixture) for side in sides):
        what = request.metric if request.stepwise else "a mixture"
        of_assignment = replace(details, per_step=False, plot=None)
        refuse(of_assignment, f"does not apply to {what}; --per-step does")
    with spinner("solving"):
        others = request.trackeval_scores(*sides)
        answer: Any = stoppable(request.solver, request.measure, *sides)

    readings = {names[role]: reading for role, reading in described.items()}
    inputs: dict[str, Any] = {**names, "readings": readings, "warnings": warned}
    inputs["findings"] = [each.to_dict() for each in findings_shown()]
    if pair.chosen:
        inputs["sequences"] = pair.chosen
    record = to_record(answer, {**request.describe(), **inputs})
    if others:
        record |= {**others.figures, "beside": beside.describe([others])}
    if request.both:
        record["exact"] |= _details(answer.exact, details)
        record["relaxed"] |= _details(answer.relaxed, details)
    else:
        record |= _details(answer, details)
    return record, answer


def deliver_pair(
    record: dict[str, Any],
    answer: Any,
    sides: tuple[Side, Side],
    details: DetailOptions,
    output: OutputOptions,
    write: Writer,
) -> None:
    """Save, print and plot what `solve_pair` gave."""

    def show() -> None:
        display.print_heading(record)
        for role, side in zip(("truth", "estimate"), sides, strict=True):
            print(f"{role + ':':10}{printable(record[role])}, {side!r}")
        print()
        display.print_result(record)

    deliver(output, write, lambda: record, show)
    save(partial(write_plot, answer, *sides), details.plot, output.overwrite)


def _many(run: Run, opened: Sources | None, folders: FolderOptions, output: OutputOptions) -> None:
    """A row without a value ends in an error. Ctrl-C keeps the rows that are finished."""

    @deferring_ctrl_c()
    def finish(*, stopped: bool) -> pd.DataFrame:
        table = run.table()
        record = to_record(table, {})
        if not stopped or table["upper_bound"].notna().any():
            show = partial(display.print_folders, record)
            deliver(output, partial(write_record, record), lambda: record, show)
        return table

    keep = partial(finish, stopped=True)
    measure = partial(stoppable, run.request.solver, run.request.measure, last_words=keep)
    try:
        run.score(folders.jobs, folders.scheduler, True, opened=opened, measure=measure)
    except KeyboardInterrupt:
        keep()
        raise
    _check_complete(finish(stopped=False))


def write_plot(answer: Any, truth: Any, estimate: Any, path: Path, *, overwrite: bool) -> None:
    """Draw the report of a result or a comparison."""
    from ptgospa_cvx import plots

    write_picture(partial(plots.report, answer, truth, estimate), path, overwrite=overwrite)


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


def _check_complete(table: pd.DataFrame) -> None:
    incomplete = table[table["status"] == "incomplete"].drop_duplicates("tracker", keep="last")
    if len(incomplete):
        causes = "; ".join(f"{row.tracker} has {row.error}" for row in incomplete.itertuples())
        failure = (
            InputError if table["status"].isin(["missing", "bad_input"]).any() else SolverError
        )
        raise failure(f"{causes}. Without them nothing is combined; --sequence chooses a subset")
