"""`ptgospa score` and `ptgospa compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from ptgospa_cvx.cli.groups import given
from ptgospa_cvx.cli.options import (
    DetailOptions,
    FolderOptions,
    Method,
    MetricOptions,
    OutputOptions,
    SolverOptions,
    option,
)
from ptgospa_cvx.cli.read_options import PairOptions
from ptgospa_cvx.cli.targets import PICTURES, RESULTS, check_targets
from ptgospa_cvx.errors import InputError

if TYPE_CHECKING:
    from ptgospa_cvx.evaluation.request import Request

Truth = Annotated[
    Path,
    Argument(metavar="TRUTH", help="The ground truth: a file, or a benchmark's folder or zip."),
]
Estimates = Annotated[
    list[Path],
    Argument(metavar="ESTIMATE...", help="The same for each tracker."),
]
Beside = Annotated[bool, option("Output", "Add HOTA, MOTA and IDF1, by TrackEval.", "--beside")]


def score(
    truth: Truth,
    estimate: Estimates,
    what: MetricOptions,
    solving: SolverOptions,
    reading: PairOptions,
    folders: FolderOptions,
    details: DetailOptions,
    output: OutputOptions,
    method: Method = None,
    beside: Beside = False,
) -> None:
    """One metric, by one method, for two files or for whole folders."""
    _run(
        truth,
        estimate,
        what,
        solving,
        reading,
        folders,
        details,
        output,
        method,
        beside,
        both=False,
    )


def compare(
    truth: Truth,
    estimate: Estimates,
    what: MetricOptions,
    solving: SolverOptions,
    reading: PairOptions,
    folders: FolderOptions,
    details: DetailOptions,
    output: OutputOptions,
    beside: Beside = False,
) -> None:
    """The exact metric beside its relaxed bound, for two files or for whole folders."""
    _run(truth, estimate, what, solving, reading, folders, details, output, None, beside, both=True)


def _run(
    truth: Path,
    estimates: list[Path],
    what: MetricOptions,
    solving: SolverOptions,
    reading: PairOptions,
    folders: FolderOptions,
    details: DetailOptions,
    output: OutputOptions,
    method: str | None,
    beside: bool,
    *,
    both: bool,
) -> None:
    check_inputs(truth, *estimates)
    targets = [(output.out, RESULTS), (details.plot, PICTURES)]
    check_targets(targets, [truth, *estimates], output.overwrite)

    from ptgospa_cvx.cli.runs import run

    request = to_request(what, solving, reading, method, both, beside)
    run(request, truth, estimates, folders, details, output)


def check_inputs(*paths: Path) -> None:
    """Each must exist, though it may run on through an archive."""
    for path in paths:
        if not any(map(Path.is_file, path.expanduser().parents)) and not path.expanduser().exists():
            raise InputError(f"{path}: there is no such file or folder")


def to_request(
    what: MetricOptions,
    solving: SolverOptions,
    reading: PairOptions,
    method: str | None,
    both: bool,
    beside: bool = False,
) -> "Request":
    """What the options ask to compute."""
    from ptgospa_cvx.cli.values import to_keywords
    from ptgospa_cvx.evaluation.request import Request
    from ptgospa_cvx.io.options import ReadOptions

    options = ReadOptions().updated(**given(reading))
    keywords = to_keywords(what, solving, method)
    return Request(what.metric.lower(), keywords, both, what.threshold, options, beside)
