"""`ptgospa score` and `ptgospa compare`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from ptgospa_cvx.cli.options import Method, OutputOptions
from ptgospa_cvx.cli.scoring_options import Scoring
from ptgospa_cvx.errors import InputError

Truth = Annotated[
    Path,
    Argument(metavar="TRUTH", help="The ground truth: a file, or a benchmark's folder or zip."),
]
Estimates = Annotated[
    list[Path], Argument(metavar="ESTIMATE...", help="The same for each tracker.")
]


def score(
    truth: Truth,
    estimate: Estimates,
    scoring: Scoring,
    output: OutputOptions,
    method: Method = None,
) -> None:
    """One metric, by one method, for two files or for whole folders."""
    check_inputs(truth, *estimate)

    from ptgospa_cvx.cli.runs import run

    run(truth, estimate, scoring, output, method, both=False)


def compare(truth: Truth, estimate: Estimates, scoring: Scoring, output: OutputOptions) -> None:
    """The exact metric beside its relaxed bound, for two files or for whole folders."""
    check_inputs(truth, *estimate)

    from ptgospa_cvx.cli.runs import run

    run(truth, estimate, scoring, output, None, both=True)


def check_inputs(*paths: Path) -> None:
    """Each must exist, though it may run on through an archive."""
    for path in paths:
        if not any(map(Path.is_file, path.expanduser().parents)) and not path.expanduser().exists():
            raise InputError(f"{path}: there is no such file or folder")
