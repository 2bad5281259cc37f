"""Writing a set or mixture as JSON or as a table."""

import re
from functools import partial
from pathlib import Path

import pandas as pd

from ptgospa_cvx.errors import InputError, report, watching, worded_for
from ptgospa_cvx.files.cells import guard, to_label
from ptgospa_cvx.files.csv_text import to_csv, write_csv
from ptgospa_cvx.files.decoding import decode
from ptgospa_cvx.findings import Caller, Hint, error, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.interpret.roles import interpret
from ptgospa_cvx.io.load.formats import json_format
from ptgospa_cvx.io.load.parsing import from_frame, parse_sheet
from ptgospa_cvx.io.load.source import Tracks
from ptgospa_cvx.io.load.times import read_times
from ptgospa_cvx.io.pair.grids import describe, fit_grid
from ptgospa_cvx.io.saving.frames import to_frame
from ptgospa_cvx.models import Mixture, TrajectorySet
from ptgospa_cvx.models.collection import in_place_of_a_set
from ptgospa_cvx.support.atomic import PathLike, check_target, write_bytes
from ptgospa_cvx.support.docstrings import documented

_CONTROL = re.compile(r"[\x00-\x1f\ufeff\ud800-\udfff]")

WOULD_LOSE = error(
    "table-would-lose",
    "a table loses {losses}, so write JSON",
    "A table cannot hold all of this set, so nothing is written. Write JSON, or give `lossy=True`.",
    Hint("accepts the loss", lossy=True),
)
LOSSY = warning(
    "lossy-table",
    "a table loses {losses}",
    "A table was written under `lossy`, and will not give back the same set.",
)


@documented()
def write(
    tracks: Tracks,
    path: PathLike,
    *,
    format: str | None = None,
    overwrite: bool = False,
    lossy: bool = False,
) -> None:
    """Write a set or a mixture to a file, whole or not at all.

    JSON keeps everything. A table that would not give back the same set is refused.

    Args:
        tracks: A `TrajectorySet` or a `Mixture`.
        path: The file to write.
        format: "json", "csv" or "tsv"; by default what the path's suffix says.
        lossy: Whether to write a table even if it loses something, such as the exact spelling of
            an id. A warning then says what is lost.

    Example:
        >>> import ptgospa_cvx as pt
        >>> tracks = pt.examples.figure_one().broken
        >>> pt.write(tracks, "example-tracks.csv")
        >>> pt.read("example-tracks.csv") == tracks
        True
    """
    if not isinstance(tracks, TrajectorySet | Mixture):
        raise InputError(f"write takes a set or a mixture first, {in_place_of_a_set(tracks)}")
    kind = _kind(path, format)
    check_target(path, overwrite=overwrite)
    if kind == "json":
        write_bytes(path, json_format.dumps(tracks), overwrite=overwrite)
        return
    frame = to_frame(tracks).rename(columns=partial(_heading, tracks.dims or ()))
    separator = "\t" if kind == "tsv" else ","
    losses = [*_lost_ids(tracks), *_lost_dims(tracks, frame, separator), *_lost_grid(tracks, frame)]
    if losses:
        with worded_for(Caller(["lossy"])):
            report((LOSSY if lossy else WOULD_LOSE)(path, losses="; and ".join(losses)))
    write_csv(frame, path, overwrite=overwrite, separator=separator)


def _kind(path: PathLike, format: str | None) -> str:
    suffix = Path(path).suffix.lower().lstrip(".")
    kind = (format or suffix).lower()
    if kind == "table":
        return "tsv" if suffix == "tsv" else "csv"
    if kind not in ("json", "csv", "tsv"):
        raise InputError(
            f"{path}: cannot write the format {kind!r}; end the name in .json, .csv or .tsv, "
            "or give one of these as the format"
        )
    return kind


def _heading(dims: tuple[str, ...], column: str) -> str:
    """A column's name. A coordinate that reading would tidy gets an apostrophe in front."""
    if column in dims:
        return f"'{column}" if names.tidy(column) != column == guard(column) else column
    for dim in dims:
        if column.startswith("cov_") and dim in column and names.units([dim]):
            column = column.replace(dim, names.tidy(dim))  # A unit within would count as a word.
    return column


def _lost_ids(tracks: Tracks) -> list[str]:
    ids = [each.id for each in tracks.distinct]
    if ids and set(ids) <= {-1, "-1"}:
        return ["the tracks themselves, since ids of -1 alone are read as detections"]
    texts = (id for id in ids if isinstance(id, str))
    odd = [id for id in texts if not id or _CONTROL.search(id) or to_label(guard(id)) != id]
    return [f"the exact spelling of the id {odd[0]!a:.60}"] if odd else []


def _lost_dims(tracks: Tracks, frame: pd.DataFrame, separator: str) -> list[str]:
    """Names are checked by reading the header back, since many have a meaning of their own."""
    if tracks.dims is None:
        return []
    header = to_csv(frame.head(0), separator=separator).encode(errors="backslashreplace")
    try:
        with watching(quiet=True):
            sheet = parse_sheet(decode(header, "the table"), "the table")
            found = list(interpret(Reading(sheet), None, None).coordinates)
    except InputError:
        found = []
    if found == list(tracks.dims) != names.unnamed(len(found)):
        return []
    back = ", ".join(found) or "none"
    return [f"the coordinates {', '.join(tracks.dims)}, which would be read back as {back}"]


def _lost_grid(tracks: Tracks, frame: pd.DataFrame) -> list[str]:
    if tracks.grid is None:
        return []
    sheet = from_frame(frame[["step", "time"]].dropna().drop_duplicates())
    times = read_times(sheet, 1)
    found = fit_grid(sheet.steps(0), times.values, times.dates)
    if found == tracks.grid:
        return []
    return [f"the exact time grid ({describe(tracks.grid)}), which its rows do not pin down"]
