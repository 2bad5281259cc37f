"""`ptgospa view`."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument

from ptgospa_cvx.cli.commands.scoring import Truth, check_inputs, to_request
from ptgospa_cvx.cli.options import (
    DetailOptions,
    FolderOptions,
    Json,
    Method,
    MetricOptions,
    Overwrite,
    SolverOptions,
    Text,
    option,
)
from ptgospa_cvx.cli.read_options import PairOptions
from ptgospa_cvx.cli.terminal.help import COMMON

_common = partial(option, COMMON)


@dataclass(frozen=True)
class PageOptions:
    """What the page shows, and where it goes."""

    out: Annotated[Path, _common("The page; scene.html by default.", metavar="FILE")] = Path(
        "scene.html"
    )
    compare: Annotated[
        bool, _common("Show both the exact and the relaxed assignment.", "--compare")
    ] = False
    window: Annotated[
        tuple[int, int] | None,
        _common("Show only these steps; all are scored.", metavar="FIRST LAST"),
    ] = None
    axes: Annotated[
        Text, option("Output", "One or two coordinates to draw, as x,z or 0,2.", metavar="LIST")
    ] = None
    hypothesis: Annotated[
        int | None, option("Metric", "Of a mixture, score and show this one, counted from 0.")
    ] = None
    as_json: Json = False
    overwrite: Overwrite = False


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
) -> None:
    """Score one sequence, and write a page to explore it step by step.

    The page opens in any browser, offline. It needs the extra `explore`.
    """
    check_inputs(truth, estimate)

    from ptgospa_cvx.cli.viewing import run

    request = to_request(what, solving, reading, method, page.compare)
    run(request, truth, estimate, folders, details, page)
