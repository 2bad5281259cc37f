"""Stage 1: from a path, a DataFrame or a set to a table of cells, or to the set that it stores."""

import os
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal, TypeAlias

import pandas as pd

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files import archives, json_text
from ptgospa_cvx.files.decoding import decode
from ptgospa_cvx.io.load import binary, parts
from ptgospa_cvx.io.load.formats import isbi, json_format, matlab, scalabel
from ptgospa_cvx.io.load.parsing import from_frame, parse_sheet
from ptgospa_cvx.io.load.records import table as records
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.models import Mixture, TrajectorySet
from ptgospa_cvx.models.collection import in_place_of_a_set
from ptgospa_cvx.support.atomic import PathLike

Tracks: TypeAlias = TrajectorySet | Mixture
Readable: TypeAlias = PathLike | pd.DataFrame | Tracks
Kind = Literal["table", "blank", "set", "json", "matlab", "scalabel", "isbi"]


@dataclass(frozen=True)
class Loaded:
    """A source's cells in `sheet`, or the finished `tracks` that it stores, with an empty sheet.

    The columns of "scalabel" and "isbi" are named as their roles.
    """

    kind: Kind
    sheet: Sheet
    tracks: Tracks | None = None

    @property
    def name(self) -> str:
        """What messages call the source."""
        return self.sheet.name


def open_source(
    source: Readable, side: str | None, format: str | None, variable: str | None
) -> Loaded:
    """What a source holds. `variable` names a part of a file that has several."""
    if isinstance(source, str | os.PathLike):
        return _from_file(source, side, format, variable)
    if not isinstance(source, TrajectorySet | Mixture | pd.DataFrame):
        raise InputError(f"expected a path or a DataFrame, {in_place_of_a_set(source)}")
    name = name_of(source, side)
    parts.refuse_variable(name, variable)
    if isinstance(source, pd.DataFrame):
        return _table(from_frame(source, name), format)
    return _stored("set", source, name)


def name_of(source: Readable, side: str | None) -> str:
    """What messages call a source."""
    is_path = isinstance(source, str | os.PathLike)
    return (
        str(source) if is_path else f"the {type(source).__name__}" + f" of the {side}" * bool(side)
    )


def _from_file(
    path: PathLike, side: str | None, format: str | None, variable: str | None
) -> Loaded:
    name, content = str(path), archives.read_bytes(path)
    plain = archives.plain_name(path).lower()
    # A blank .mat or .json file is a failed write; a blank .txt file is a tracker that saw nothing.
    is_matlab = matlab.matches(content) or (not content and plain.endswith(".mat"))
    if format == "matlab" or (format is None and is_matlab):
        return _stored("matlab", matlab.loads(content, name, variable, side), name)
    if (sheet := binary.sheet_in(content, name, variable)) is not None:
        return _table(sheet, format)
    text = decode(content, name)
    del content
    # Where the user names a table's format, a brace may just as well start its first cell.
    is_json = json_text.matches(text) and (format is None or "json" in Path(plain).suffix)
    if is_json or format in ("json", "scalabel") or (format is None and plain.endswith(".json")):
        return _from_json(text, name, format, variable)
    parts.refuse_variable(name, variable)
    if format == "isbi" or (format is None and isbi.matches(text)):
        return Loaded("isbi", isbi.loads(text, name))
    return _table(parse_sheet(text, name), format)


def _from_json(text: str, name: str, format: str | None, variable: str | None) -> Loaded:
    values, starts = json_text.parse_values(text, name)
    document = values if len(values) > 1 else values[0]
    if format in (None, "json") and json_format.is_stored_set(document):
        parts.refuse_variable(name, variable)
        return _stored("json", json_format.to_tracks(document, name), name)
    if format == "scalabel" or (format is None and scalabel.matches(document)):
        parts.refuse_variable(name, variable)
        return Loaded("scalabel", scalabel.load(document, name))
    line_of = partial(_line, text, starts) if len(values) > 1 else None
    is_bare = json_format.are_trajectories(document)
    if is_bare or (sheet := records.load(document, name, variable, line_of)) is None:
        raise InputError(
            f'{name}: expected a JSON object with "trajectories" or "hypotheses", '
            "or a record for each state"
        )
    return _table(sheet, None if format == "json" else format)


def _line(text: str, starts: list[int], value: int) -> int:
    return text.count("\n", 0, starts[value]) + 1


def _table(sheet: Sheet, format: str | None) -> Loaded:
    if not sheet.width:
        return Loaded("blank", sheet, TrajectorySet(trajectories=()))
    if format in ("json", "matlab", "scalabel", "isbi"):
        raise InputError(f"{sheet.name} is a table, so it cannot be read as {format}")
    return Loaded("table", sheet)


def _stored(kind: Kind, tracks: Tracks, name: str) -> Loaded:
    return Loaded(kind, from_frame(pd.DataFrame(), name), tracks)
