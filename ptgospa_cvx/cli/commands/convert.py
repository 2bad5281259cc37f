"""`ptgospa convert`."""

import logging
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ptgospa_cvx.cli.options import Overwrite
from ptgospa_cvx.cli.read_options import Class, Dt, Format, Scores
from ptgospa_cvx.cli.targets import TRACKS, check_targets
from ptgospa_cvx.errors import warn

logger = logging.getLogger(__name__)


def convert(
    source: Annotated[Path, Argument(help="A file of tracks, in any format that can be read.")],
    target: Annotated[Path, Argument(help="The file to write: .json, .csv or .tsv.")],
    role: Annotated[
        str | None,
        Option(metavar="truth|estimate", help="A MOTChallenge truth drops rows marked to ignore."),
    ] = None,
    format: Format = None,
    scores: Scores = None,
    cls: Class = None,
    dims: Annotated[str, Option(metavar="LIST", help="The coordinates to keep.")] = "all",
    dt: Dt = None,
    variable: Annotated[str | None, Option(metavar="NAME", help="The MATLAB struct.")] = None,
    lossy: Annotated[
        bool, Option("--lossy", help="Write a table even if it cannot hold everything.")
    ] = False,
    overwrite: Overwrite = False,
) -> None:
    """Rewrite tracks as JSON or as a table, and say what is left behind."""
    check_targets([(target, TRACKS)], [source], overwrite)

    from ptgospa_cvx import io
    from ptgospa_cvx.io.leftovers import left_behind
    from ptgospa_cvx.io.source import open_source

    options = io.ReadOptions().updated(format=format, scores=scores or "ignore")
    keywords: dict[str, Any] = {"role": role and role.lower(), "cls": cls, "dims": dims, "dt": dt}
    tracks = io.read(source, format=format, scores=options.scores, variable=variable, **keywords)
    io.write(tracks, target, overwrite=overwrite, lossy=lossy)
    if not source.expanduser().is_file():
        warn(f"{source} cannot be read twice, so what is left behind is not known")
    elif losses := left_behind(open_source(source, options.format, variable), tracks):
        warn(f"{target} leaves out {' and '.join(losses)} of {source}")
    logger.info(f"wrote {target}: {tracks}")
