"""The options that `view` has and `score` does not."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

from ptgospa_cvx.cli.options import Json, Overwrite, Text, option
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
