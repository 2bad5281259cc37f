"""`ptgospa view`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from ptgospa_cvx.cli.commands.scoring import Truth, check_inputs
from ptgospa_cvx.cli.options import Method
from ptgospa_cvx.cli.scoring_options import PageOptions, Scoring


def view(
    truth: Truth,
    estimate: Annotated[Path, Argument(metavar="ESTIMATE", help="The same for one tracker.")],
    scoring: Scoring,
    page: PageOptions,
    method: Method = None,
) -> None:
    """Score one sequence, and write a page to explore it step by step.

    The page opens in any browser, offline. It needs the extra `explore`.
    """
    check_inputs(truth, estimate)

    from ptgospa_cvx.cli.viewing import run

    run(truth, estimate, scoring, page, method)
