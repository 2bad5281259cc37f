"""`ptgospa score` and `ptgospa compare`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from ptgospa_cvx.cli.groups import given
from ptgospa_cvx.cli.options import (
    DetailOptions,
    FolderOptions,
    Method,
    MetricOptions,
    OutputOptions,
    SolverOptions,
)
from ptgospa_cvx.cli.read_options import FileOptions
from ptgospa_cvx.cli.targets import PICTURES, RESULTS, check_targets
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.support.words import flag

Truth = Annotated[
    Path, Argument(metavar="TRUTH", help="The ground truth: a file, or a benchmark's folder.")
]
Estimates = Annotated[
    list[Path],
    Argument(metavar="ESTIMATE...", help="A tracker's file, or a folder for each tracker."),
]


def score(
    truth: Truth,
    estimate: Estimates,
    what: MetricOptions,
    solving: SolverOptions,
    reading: FileOptions,
    folders: FolderOptions,
    details: DetailOptions,
    output: OutputOptions,
    method: Method = None,
) -> None:
    """One metric, by one method, for two files or for whole folders."""
    _run(truth, estimate, what, solving, reading, folders, details, output, method, both=False)


def compare(
    truth: Truth,
    estimate: Estimates,
    what: MetricOptions,
    solving: SolverOptions,
    reading: FileOptions,
    folders: FolderOptions,
    details: DetailOptions,
    output: OutputOptions,
) -> None:
    """The exact metric beside its relaxed bound, for two files or for whole folders."""
    _run(truth, estimate, what, solving, reading, folders, details, output, None, both=True)


def _run(
    truth: Path,
    estimates: list[Path],
    what: MetricOptions,
    solving: SolverOptions,
    reading: FileOptions,
    folders: FolderOptions,
    details: DetailOptions,
    output: OutputOptions,
    method: str | None,
    *,
    both: bool,
) -> None:
    whole_folders = _are_folders(truth, estimates)
    if unused := given(details if whole_folders else folders):
        scope = "one pair of files, not to folders" if whole_folders else "folders, not to files"
        raise InputError(f"{flag(next(iter(unused)))} applies to {scope}")
    targets = [(output.out, RESULTS), (details.plot, PICTURES)]
    check_targets(targets, [truth, *estimates], output.overwrite)

    from ptgospa_cvx.cli.runs import run_files, run_folders
    from ptgospa_cvx.cli.values import to_keywords
    from ptgospa_cvx.evaluation.request import Request
    from ptgospa_cvx.io.options import ReadOptions

    options = ReadOptions().updated(**given(reading))
    keywords = to_keywords(what, solving, method)
    request = Request(what.metric.lower(), keywords, both, what.threshold, options)
    if whole_folders:
        run_folders(request, truth, estimates, folders, output)
    else:
        run_files(request, truth, estimates[0], details, output)


def _are_folders(truth: Path, estimates: list[Path]) -> bool:
    for path in (truth, *estimates):
        if not path.expanduser().exists():
            raise InputError(f"{path}: there is no such file or folder")
    folder = truth.expanduser().is_dir()
    if odd := [path for path in estimates if path.expanduser().is_dir() != folder]:
        kinds = ("a folder", "a file") if folder else ("a file", "a folder")
        raise InputError(
            f"{truth} is {kinds[0]} and {odd[0]} is {kinds[1]}; give two files, or folders alone"
        )
    if not folder and len(estimates) > 1:
        raise InputError("give one estimate file; to rank several trackers, give their folders")
    return folder
