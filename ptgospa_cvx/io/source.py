"""One input, opened and recognised but not yet turned into trajectories."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.io import classes, names
from ptgospa_cvx.io.formats import json_format, kitti, matlab, mot, table
from ptgospa_cvx.io.options import Format, Role, Scores
from ptgospa_cvx.io.pairing.coordinates import Space
from ptgospa_cvx.io.rows import Rows, Tracks
from ptgospa_cvx.io.text.decoding import decode, read_bytes
from ptgospa_cvx.io.text.parsing import parse_sheet, read_sheet
from ptgospa_cvx.io.text.sheet import Sheet
from ptgospa_cvx.models import Mixture, TrajectorySet
from ptgospa_cvx.support.atomic import PathLike

logger = logging.getLogger(__name__)

Readable: TypeAlias = PathLike | pd.DataFrame | TrajectorySet | Mixture

_TABULAR = {"table": table, "mot": mot, "kitti": kitti}
_STATE = {"mot": "MOTChallenge box centres", "kitti": "KITTI locations"}


@dataclass(frozen=True)
class Source:
    """A sheet in a tabular format, or a finished set. A blank file has no format."""

    name: str
    format: Format | None
    content: Sheet | Tracks

    @cached_property
    def space(self) -> Space:
        """The coordinates on offer."""
        if not isinstance(self.content, Sheet):
            return Space(self.name, self.content.dimension or 0, self.content.dims)
        if self.format != "table":
            dims: tuple[str, ...] = mot.DIMS if self.format == "mot" else kitti.DIMS
            return Space(self.name, len(dims), dims)
        dims = tuple(table.coordinates(self.content))
        is_unnamed = sorted(dims) == sorted(names.unnamed(len(dims)))
        return Space(self.name, len(dims), None if is_unnamed else dims)

    def class_column(self) -> tuple[Sheet, int] | None:
        """The sheet and its column of classes, if there is one."""
        if not isinstance(self.content, Sheet) or self.format is None:
            return None
        column = _TABULAR[self.format].class_column(self.content)
        return None if column is None else (self.content, column)

    def of_class(self, cls: int | str) -> Self:
        """The rows of one class; all of them if the source has no classes."""
        if found := self.class_column():
            return replace(self, content=found[0].take(classes.of_class(*found, cls)))
        if self.format is not None:
            logger.info(f"{self.name} has no classes, so all of it counts as class {cls!r}")
        return self

    def states(self, role: Role | None, scores: Scores, index: list[int]) -> Rows | Tracks:
        """The states on some coordinates of `space`."""
        content, space = self.content, self.space
        whole = index == list(range(space.dimension))
        if space.dims or not whole:
            self._note_coordinates(index)
        if not isinstance(content, Sheet):
            unscored = content.distinct and all(t.existence is None for t in content.distinct)
            if scores != "ignore" and role != "truth" and unscored:
                warn(f"{self.name}: there are no scores for --scores {scores}, so existence is 1")
            return content if whole else content.select(index)
        # A number that overflows on its way into a state is refused there, with its line.
        with np.errstate(over="ignore", invalid="ignore"):
            return self._rows(content, role, scores, index)

    def _rows(self, content: Sheet, role: Role | None, scores: Scores, index: list[int]) -> Rows:
        space = self.space
        dims = space.dims and tuple(space.dims[i] for i in index)
        if self.format == "table":
            columns = dims or [names.unnamed(space.dimension)[i] for i in index]
            return replace(table.to_rows(content, role, scores, columns), dims=dims)
        rows = (mot if self.format == "mot" else kitti).to_rows(content, role, scores)
        return replace(rows, mean=rows.mean[:, index], dims=dims)

    def _note_coordinates(self, index: list[int]) -> None:
        labels = self.space.dims or [f"coordinate {i}" for i in range(self.space.dimension)]
        note = f"{self.name}: using {', '.join(labels[i] for i in index)}"
        if self.format in _STATE:
            note += f" ({_STATE[self.format]})"
        if unused := [label for i, label in enumerate(labels) if i not in index]:
            note += f", not {', '.join(unused)}; --dims chooses"
        logger.info(note)


def open_source(source: Readable, format: Format | None, variable: str | None) -> Source:
    """Load a source, and detect its format unless one is given."""
    if isinstance(source, TrajectorySet | Mixture):
        opened = Source(f"the {type(source).__name__}", "json", source)
    elif isinstance(source, pd.DataFrame):
        opened = _from_sheet(read_sheet(source), format)
    elif isinstance(source, str | os.PathLike):
        opened = _from_file(source, format, variable)
    else:
        raise InputError(f"expected a path or a DataFrame, got {type(source).__name__}")
    if variable is not None and opened.format != "matlab":
        raise InputError(f"{opened.name}: the variable {variable!r} is for MATLAB files alone")
    return opened


def detect(sheet: Sheet) -> Format:
    """The tabular format that a sheet looks like."""
    return "kitti" if kitti.matches(sheet) else "mot" if mot.matches(sheet) else "table"


def keep_class(sources: Sequence[Source], cls: int | str | None) -> list[Source]:
    """The sources with one class alone, which at least one of them must know."""
    if cls is None:
        return list(sources)
    name = " and ".join(source.name for source in sources)
    columns = list(filter(None, (source.class_column() for source in sources)))
    if not columns and any(source.format for source in sources):
        raise InputError(f"{name}: there is no column of classes for --class to pick from")
    each = [(sheet.name, classes.classes_in(sheet, column)) for sheet, column in columns]
    found = {label for _, own in each for label in own}
    known = kitti.CLASSES if any(source.format == "kitti" for source in sources) else ()
    if found and not classes.has_class(cls, [*found, *known]):
        raise InputError(classes.absence(cls, found, name))
    # A class of the benchmark that neither side has is worth one warning, not two.
    for where, own in each if classes.has_class(cls, found) else [(name, sorted(found))]:
        if (own or not found) and not classes.has_class(cls, own):
            warn(classes.absence(cls, own, where))
    return [source.of_class(cls) for source in sources]


def _from_file(path: PathLike, format: Format | None, variable: str | None) -> Source:
    name, content = str(path), read_bytes(path)
    # A blank .mat or .json file is a failed write; a blank .txt file is a tracker that saw nothing.
    is_matlab = matlab.matches(content) or (not content and name.lower().endswith(".mat"))
    if format == "matlab" or (format is None and is_matlab):
        return Source(name, "matlab", matlab.loads(content, name, variable))
    text = decode(content, name)
    del content
    is_json = json_format.matches(text) or name.lower().endswith(".json")
    if format == "json" or (format is None and is_json):
        return Source(name, "json", json_format.loads(text, name))
    return _from_sheet(parse_sheet(text, name), format)


def _from_sheet(sheet: Sheet, format: Format | None) -> Source:
    if not sheet.width:
        return Source(sheet.name, None, TrajectorySet(trajectories=()))
    format = format or detect(sheet)
    if format not in _TABULAR:
        raise InputError(f"{sheet.name} is a table, so it cannot be read as {format}")
    return Source(sheet.name, format, sheet)
