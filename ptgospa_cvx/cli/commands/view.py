"""`ptgospa view`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from ptgospa_cvx.cli.commands.scoring import Beside, Truth, check_inputs, to_request
from ptgospa_cvx.cli.options import (
    DetailOptions,
    FolderOptions,
    Method,
    MetricOptions,
    SolverOptions,
)
from ptgospa_cvx.cli.page_options import PageOptions
from ptgospa_cvx.cli.read_options import PairOptions


def view(
    truth: Truth,
    estimate: Annotated[Path, Argument(metavar="ESTIMATE", help="The same for one tracker.")],
    what: MetricOptions,
    page: PageOptions,
    solving: SolverOptions,
    reading: PairOptions,
    folders: FolderOptions,
    details: DetailOptions,
    method: Method = None,
    beside: Beside = False,
) -> None:
    """Score one sequence, and write a page to explore it step by step.

    The page opens in any browser, offline. It needs the extra `explore`.
    """
    check_inputs(truth, estimate)

    from ptgospa_cvx.cli.viewing import run

    request = to_request(what, solving, reading, method, page.compare, beside)
    run(request, truth, estimate, folders, details, page)
