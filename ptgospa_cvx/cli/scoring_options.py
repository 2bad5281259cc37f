"""What `score`, `compare` and `view` share, and the options that `view` has alone."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

from ptgospa_cvx.cli import options
from ptgospa_cvx.cli.options import Count, OutputOptions, Text, option
from ptgospa_cvx.cli.read_options import PairOptions
from ptgospa_cvx.cli.targets import OutputFile
from ptgospa_cvx.cli.terminal.help import COMMON

_common, _metric, _output = (partial(option, panel) for panel in (COMMON, "Metric", "Output"))


@dataclass(frozen=True)
class Scoring:
    """What to read, to compute and to show."""

    what: options.MetricOptions
    solving: options.SolverOptions
    reading: PairOptions
    folders: options.FolderOptions
    details: options.DetailOptions
    beside: Annotated[bool, _output("Add HOTA, MOTA and IDF1, by TrackEval.", "--beside")] = False


@dataclass(frozen=True)
class PageOptions(OutputOptions):
    """What the page shows, and where it goes."""

    out: Annotated[
        Path, _common("The page; scene.html by default.", metavar="FILE"), OutputFile([".html"])
    ] = Path("scene.html")
    compare: Annotated[
        bool, _common("Show both the exact and the relaxed assignment.", "--compare")
    ] = False
    window: Annotated[
        tuple[int, int] | None,
        _common("Show only these steps; all are scored.", metavar="FIRST LAST"),
    ] = None
    axes: Annotated[
        Text, _output("One or two coordinates to draw, as x,z or 0,2.", metavar="LIST")
    ] = None
    hypothesis: Annotated[
        Count, _metric("Of a mixture, score and show this one, counted from 0.")
    ] = None
