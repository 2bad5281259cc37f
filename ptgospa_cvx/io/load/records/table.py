"""Which collection of a JSON document holds the rows, and the table that they make."""

import re
from collections import ChainMap
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from types import NoneType
from typing import Any

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import report
from ptgospa_cvx.files.cells import is_number, to_label
from ptgospa_cvx.files.sizes import check_table_size
from ptgospa_cvx.findings import Hint, error
from ptgospa_cvx.io import names
from ptgospa_cvx.io.load import parts
from ptgospa_cvx.io.load.parsing import from_frame
from ptgospa_cvx.io.load.records import references
from ptgospa_cvx.io.load.records.levels import (
    DIGITS,
    Level,
    are_tracks,
    is_id,
    is_like_clock,
    is_start,
    singular,
    tree,
    where,
)
from ptgospa_cvx.io.load.sheet import Implied, Sheet
from ptgospa_cvx.support.words import listed

# Above the rows, these describe a frame or a track, so a frame's `id` is the column `frame.id`.
_COUNTERS = ("id", "index", "idx", "number")
_GENERIC = (*_COUNTERS, "name", "width", "height", "w", "h", "x", "y", "z")
_TITLES = {"key": "key", "number": "key_digits", "order": "order"}

WHICH_LIST = error(
    "which-list",
    "several lists may hold the tracks; choose among {names}",
    "The JSON has several lists, which may be classes of object, or a truth and an estimate. "
    "Choose with `variable`.",
    Hint("names one", variable="NAME"),
    Hint("reads them all, if they are classes", variable="{every}"),
)


def load(
    document: Any, name: str, variable: str | None, line_of: Callable[[int], int] | None = None
) -> Sheet | None:
    """A row for each record, with the fields of those above it. None if there are no records.

    `variable` names the collection, if several could be meant, or several with commas between.
    """
    root = tree(_with_names(document), name, line_of)
    edges, lookups = references.take_edges(root), references.lookups(root)
    free = [each for each in root.descendants() if variable or each not in lookups.values()]
    chosen = _choose(free, name, variable)
    level = next(iter(chosen), None)
    if not (level and _measured(level)):
        if _is_state(root):  # JSON Lines with a single line.
            return load([document], name, variable, lambda _: 1)
        if any(map(_are_empty, (level or root).columns.values())):
            return from_frame(pd.DataFrame(), name)  # A tracker that saw nothing.
    if level is None:
        return None
    frames, implied = zip(*(_table(root, each) for each in chosen), strict=True)
    frame = pd.concat(frames, ignore_index=True)
    if len(chosen) > 1 and not any(names.means(column, "class") for column in frame):
        frame["class"] = [each.name for each in chosen for _ in each.keys]
    tables = {field: references.table(each) for field, each in lookups.items()}
    for each in (root, *root.descendants()):
        each.columns.clear()  # The tree stays only to name a row's place.
    sheet = references.linked(from_frame(frame, name, partial(_place, chosen)), edges)
    return references.joined(replace(sheet, implied=ChainMap(*implied), lookups=tables), tables)


def _place(levels: list[Level], row: int) -> str:
    count = len(levels[0].keys)
    return where(levels[0], row) if row < count else _place(levels[1:], row - count)


def _is_state(root: Level) -> bool:
    """Whether a document is itself a record, which says when and where."""
    measured = [*_measured(root)]
    is_placed = names.positions(measured) or {"bbox", "box", "position"} & {*measured}
    has_id, has_empty = _has_id(root), any(map(_are_empty, root.columns.values()))
    # Beside an empty list, an id or a sensor's place alone may describe a frame without objects.
    is_object = (has_id and is_placed) if has_empty else (is_placed or (has_id and measured))
    return bool(is_object) and any(map(names.is_clock, root.columns))


def _are_empty(cells: list[Any]) -> bool:
    return all(cell in ([], {}) for cell in cells)


def _with_names(document: Any) -> Any:
    """Rows of values beside a list of their `columns`, as records."""
    header = document.get("columns") if isinstance(document, dict) else None
    if isinstance(header, list) and isinstance(rows := document.get("data"), list):
        is_even = all(isinstance(row, list) and len(row) == len(header) for row in rows)
        if is_even and len({*map(str, header)}) == len(header):
            return [dict(zip(map(str, header), row, strict=True)) for row in rows]
    return document


def _choose(levels: list[Level], name: str, variable: str | None) -> list[Level]:
    """Of the collections that measure something, the one that best says when, and of what."""
    measured = [each for each in levels if _measured(each)]
    titles = {each: _title(each, measured) for each in measured}
    offered = [each for each in measured if variable in (None, titles[each])]
    if variable is not None and not offered:
        if {*(asked := [each.strip() for each in variable.split(",")])} <= {*titles.values()}:
            return [_choose(levels, name, each)[0] for each in dict.fromkeys(asked)]
        raise parts.undecided(name, "list", variable, dict.fromkeys(titles.values()))
    if not offered:
        return sorted(levels, key=lambda each: (not each.columns, -len(each.path)))[:1]
    ranks = {each: each.has(names.is_clock) + each.has(is_id) for each in offered}
    best = [each for each in offered if ranks[each] == max(ranks.values())]
    best = [each for each in best if not (ranks[each] == 2 and _is_part(each, best))]
    best = [each for each in best if not any(each in other.path[:-1] for other in best)]
    if len(best) > 1:
        rivals = [titles[each] for each in best]
        report(WHICH_LIST(name, names=listed([*map(repr, rivals)]), every=",".join(rivals)))
    others = [titles[each] for each in measured if each not in best[0].path]
    if variable is None:
        parts.pass_over(name, "list", titles[best[0]], "and not the numbers in", others)
    return best


def _title(level: Level, among: list[Level]) -> str:
    """A collection's name, with those above it if another has the same."""
    own = [each.name for each in level.path if each.name] or ["records"]
    is_shared = any(each is not level and each.name == own[-1] for each in among)
    return ".".join(own) if is_shared and level.name else own[-1]


def _measured(level: Level) -> set[str]:
    """The columns that hold numbers other than times and labels."""
    return {
        name
        for name, cells in level.columns.items()
        if not (names.is_clock(name) or names.is_label(name))
        and _is_numeric(next((cell for cell in cells if cell is not None), None))
    }


def _is_numeric(cell: Any) -> bool:
    if type(cell) is list:
        return bool(cell) and _is_numeric(cell[0])
    return type(cell) in (int, float) or (type(cell) is str and is_number(cell))


def _is_part(level: Level, among: list[Level]) -> bool:
    """Whether a list belongs to a record that is a state already, as keypoints or forecasts do."""
    wholes = [each for each in level.path[:-1] if each in among]
    if any(map(names.is_clock, level.columns)):
        wholes = [each for each in wholes if _measured(each) & _measured(level)]
    return bool(wholes) and not _has_id(level)


def _has_id(level: Level) -> bool:
    return any(map(is_id, level.columns))


def _table(root: Level, level: Level) -> tuple[pd.DataFrame, dict[str, Implied]]:
    """The columns of a level, after those of the levels above it, and which are implied."""
    rows = np.arange(len(level.keys))
    check_table_size(root.source, len(rows), sum(len(each.columns) for each in level.path))
    columns: dict[str, pd.Series] = {}
    implied: dict[str, Implied] = {}
    for each in [*level.path[::-1], root]:
        own: dict[str, pd.Series] = {}
        for name, cells, kind in _offered(each, level):
            if name in columns or name in own:
                name = f"outer.{name}"
            own[name] = _series(cells).take(rows).reset_index(drop=True)
            if kind or (name.startswith("outer.") and name[6:] in _COUNTERS):
                implied[names.tidy(name)] = kind or "number"
        columns, rows = own | columns, each.owner[rows]
    return pd.DataFrame(columns), implied


def _offered(each: Level, level: Level) -> Iterator[tuple[str, list[Any], Implied | None]]:
    """The columns that the rows of `level` get from one level on their path."""
    lacking = [is_kind for is_kind in (names.is_clock, is_id) if not level.has(is_kind)]
    entry = singular(each.name.rpartition(".")[2])
    # Over states that have neither time nor id, a record's id is that of their track.
    is_track = lacking == [names.is_clock] and [*filter(_has_id, level.path)] == [each]
    is_track = is_track and not is_like_clock(f"{entry}.id")
    if each.parent and (each.kind == "keyed" or (lacking and each is not level and not is_track)):
        # Keys such as `frame_12` say themselves what they are.
        word = str(each.keys[0]).rstrip("0123456789_- ") if each.keys else ""
        what = word if names.is_clock(word) or (word.isalpha() and is_id(word)) else entry
        for kind, cells in _implied(each).items():
            yield f"{what}.{_TITLES[kind]}".lstrip("."), cells, kind
    if each is level and names.is_clock in lacking and (steps := _steps(level)):
        yield "step.place", steps, "place"
    for name, cells in each.columns.items():
        # The top of a document describes the file, unless it says what the rows do not.
        if each.parent is None and not any(is_kind(name) for is_kind in lacking):
            continue
        stays = is_id(name) and (not entry or (is_track and not names.is_label(f"{entry}.id")))
        if each is not level and names.key(name) in _GENERIC and not stays:
            name = f"{entry or 'outer'}.{name}"
        yield name, cells, None


def _steps(level: Level) -> list[int] | None:
    """If a list holds one track's states, their places in it, from the track's first step or 0."""
    track = level.parent
    if track is None or level.kind == "keyed" or _has_id(level):
        return None
    if start := next(filter(is_start, track.columns), None):
        if {*map(type, track.columns[start])} != {int}:
            return None
        first = track.columns.pop(start)
        return [first[row] + at for row, at in zip(level.owner, level.keys, strict=True)]
    return level.keys if are_tracks(track, [*track.columns, *level.columns]) else None


def _implied(level: Level) -> dict[Implied, list[Any]]:
    """What a record's place says of it: its position, or its key and any number in that."""
    if level.kind != "keyed":
        return {"order": level.keys}
    keys = [to_label(str(key)) for key in level.keys]
    found = [DIGITS.findall(key) if isinstance(key, str) else [] for key in keys]
    varying = [run for run in zip(*found, strict=False) if len(set(run)) > 1]
    is_named = len({DIGITS.sub("0", str(key)) for key in keys}) == 1 and len(varying) == 1
    if is_named and re.search("[A-Za-z]{2}", str(keys[0])):
        return {"key": keys, "number": [int(digits[-15:]) for digits in varying[0]]}
    return {"key": keys}


def _series(cells: list[Any]) -> pd.Series:
    # As floats, long ids beside a null would be rounded.
    kinds = set(map(type, cells))
    is_plain = kinds <= {int, float, NoneType} and kinds != {int, NoneType}
    try:
        return pd.Series(cells, dtype=None if is_plain else object)
    except OverflowError:
        return pd.Series(cells, dtype=object)
