"""From a path, a DataFrame or a set to its reading."""

import os
from typing import Any, TypeAlias

import pandas as pd

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io.columns.arrays import unpacked
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.formats.declaration import Declaration
from ptgospa_cvx.io.load import archives, binary
from ptgospa_cvx.io.load.decoding import decode
from ptgospa_cvx.io.load.formats import isbi, json_format, matlab, scalabel
from ptgospa_cvx.io.load.parsing import from_frame, parse_sheet
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.io.options import Role
from ptgospa_cvx.io.rows import Tracks
from ptgospa_cvx.models import Mixture, TrajectorySet
from ptgospa_cvx.support.atomic import PathLike

Readable: TypeAlias = PathLike | pd.DataFrame | TrajectorySet | Mixture

BLANK = Declaration("blank", "an empty file")
_SET = Declaration("set", "a set in Python")
_JSON = Declaration("json", "JSON")
_MATLAB = Declaration("matlab", "MATLAB", first_frame=1)
# Each of these modules turns its text into a table whose columns are named as their roles.
_NESTED: dict[str, tuple[str, Any]] = {
    "scalabel": ("Scalabel JSON", scalabel),
    "isbi": ("ISBI particle XML", isbi),
}


def open_source(
    source: Readable, side: Role | None, format: str | None, variable: str | None
) -> Reading:
    """A reading that holds finished tracks, or a sheet whose columns have no roles as yet."""
    if isinstance(source, str | os.PathLike):
        return _from_file(source, side, format, variable)
    if not isinstance(source, TrajectorySet | Mixture | pd.DataFrame):
        raise InputError(f"expected a path or a DataFrame, got {type(source).__name__}")
    name = f"the {type(source).__name__}" + f" of the {side}" * bool(side)
    _refuse_variable(name, variable)
    if isinstance(source, pd.DataFrame):
        return _from_sheet(from_frame(source, name), side, format)
    return _finished(source, name, side, _SET)


def _from_file(
    path: PathLike, side: Role | None, format: str | None, variable: str | None
) -> Reading:
    name, content = str(path), archives.read_bytes(path)
    plain = archives.plain_name(path).lower()
    # A blank .mat or .json file is a failed write; a blank .txt file is a tracker that saw nothing.
    is_matlab = matlab.matches(content) or (not content and plain.endswith(".mat"))
    if format == "matlab" or (format is None and is_matlab):
        return _finished(matlab.loads(content, name, variable, side), name, side, _MATLAB)
    if (sheet := binary.sheet_in(content, name, variable)) is not None:
        return _from_sheet(sheet, side, format)
    text = decode(content, name)
    del content
    _refuse_variable(name, variable)
    for kind, (title, module) in _NESTED.items():
        if format == kind or (format is None and module.matches(text)):
            sheet = from_frame(module.loads(text, name), name)
            roles = {column: column for column in sheet.header or []}
            return Reading(sheet, side, Declaration(kind, title, roles, first_frame=0))
    is_json = json_format.matches(text) or plain.endswith(".json")
    if format == "json" or (format is None and is_json):
        return _finished(json_format.loads(text, name), name, side, _JSON)
    return _from_sheet(parse_sheet(text, name), side, format)


def _from_sheet(sheet: Sheet, side: Role | None, format: str | None) -> Reading:
    if not sheet.width:
        return _finished(TrajectorySet(trajectories=()), sheet.name, side, BLANK)
    if format in ("json", "matlab", *_NESTED):
        raise InputError(f"{sheet.name} is a table, so it cannot be read as {format}")
    return Reading(unpacked(sheet), side)


def _finished(tracks: Tracks, name: str, side: Role | None, format: Declaration) -> Reading:
    return Reading(from_frame(pd.DataFrame(), name), side, format, tracks)


def _refuse_variable(name: str, variable: str | None) -> None:
    if variable is not None:
        raise InputError(
            f"{name}: the variable {variable!r} is for MATLAB files and workbooks alone"
        )
