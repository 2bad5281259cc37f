"""`ptgospa convert`."""

import logging
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ptgospa_cvx.cli.options import Overwrite
from ptgospa_cvx.cli.read_options import (
    Allow,
    Class,
    Columns,
    Dt,
    Format,
    Geodetic,
    Inside,
    Outside,
    Role,
    Scores,
    Strict,
    Variable,
    Where,
)
from ptgospa_cvx.cli.targets import TRACKS, OutputFile
from ptgospa_cvx.errors import warn

logger = logging.getLogger(__name__)


def convert(
    source: Annotated[Path, Argument(help="A file of tracks, in any format that can be read.")],
    target: Annotated[
        Path, Argument(help="The file to write: .json, .csv or .tsv."), OutputFile(TRACKS)
    ],
    role: Role = None,
    format: Format = None,
    columns: Columns = None,
    scores: Scores = None,
    cls: Class = None,
    dims: Annotated[str, Option(metavar="LIST", help="The coordinates to keep.")] = "all",
    dt: Dt = None,
    geodetic: Geodetic = False,
    where: Where = None,
    inside: Inside = None,
    outside: Outside = None,
    variable: Variable = None,
    strict: Strict = False,
    allow: Allow = None,
    lossy: Annotated[
        bool, Option("--lossy", help="Write a table even if it cannot hold everything.")
    ] = False,
    overwrite: Overwrite = False,
) -> None:
    """Rewrite tracks as JSON or as a table, and say what is left behind."""
    from ptgospa_cvx.io import ReadOptions, write
    from ptgospa_cvx.io.reading import open_one
    from ptgospa_cvx.io.reading.description import left_behind

    given: dict[str, Any] = {
        "format": format,
        "columns": columns,
        "cls": cls,
        "dims": dims,
        "dt": dt,
    }
    given |= {"where": where, "inside": inside, "outside": outside}
    options = ReadOptions().updated(**given, scores=scores or "ignore", geodetic=geodetic)
    side: Any = role and role.lower()
    if geodetic and dims == "all":
        options = options.updated(dims=None)
    read = open_one(source, side, options.updated(strict=strict, allow=allow), variable)
    (tracks,) = read.sets()
    write(tracks, target, overwrite=overwrite, lossy=lossy)
    if losses := left_behind(read.sides[0], tracks, options, *read.rows.values()):
        warn(f"{target} leaves out {' and '.join(losses)} of {source}", about_input=False)
    logger.info(f"wrote {target}: {tracks}")
