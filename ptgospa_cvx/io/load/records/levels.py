"""A JSON document as a tree of collections, each of which holds its records column by column.

A collection is a list of objects, an object whose keys are data such as frame numbers, or lists
that run side by side. Any other object is spread over columns, as `position.x` and `position.y`.
"""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from itertools import chain, compress
from types import NoneType
from typing import Any, Literal, Self

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files.sizes import check_table_size
from ptgospa_cvx.io import names
from ptgospa_cvx.support.arrays import Ints

DIGITS = re.compile(r"\d+")
_PLURAL = re.compile(r"((?<=x)e|(?<=ss)e|(?<=\w[^su]))s$")
_STAMP = re.compile(r"(nanos|nanosec|nsecs?) (secs?|seconds)")
_START = re.compile(r"(start|first|begin|birth)(frame|step)?(id|idx|index)?|(frame|step)(start|0)")
_LIKE_START = re.compile(r".*(start|first|begin|birth|offset).*|[tk]0")
# Only the first that a record has counts, so a plain `y` shows that the record is a state itself.
_RUNS = ("y", "bboxes", "boxes", "positions", "centers", "centroids", "states", "points", "path")

# These say nothing of what they hold, so `properties.time` is the column `time`.
_WRAPPERS = ("properties", "attributes", "geometry", "data", "header", "state", "pose", "payload")


@dataclass(eq=False)
class Level:
    """The records that stand at one place in a document, in all of their parents together.

    Record `i` belongs to the parent's record `owner[i]`, and has the key or position `keys[i]`.
    """

    source: str
    name: str = ""
    parent: Self | None = None
    kind: Literal["list", "keyed", "parallel"] = "list"
    owner: Ints = field(default_factory=lambda: np.zeros(1, np.int64))
    keys: list[Any] = field(default_factory=lambda: [0])
    columns: dict[str, list[Any]] = field(default_factory=dict)
    children: list[Self] = field(default_factory=list)
    line_of: Callable[[int], int] | None = None
    """At the top of JSON Lines, the line of each value."""

    @property
    def path(self) -> list[Self]:
        """The levels from the outermost down to this one, without the document itself."""
        return [*self.parent.path, self] if self.parent else []

    def descendants(self) -> Iterator[Self]:
        """Every level below this one."""
        for child in self.children:
            yield from (child, *child.descendants())

    def place(self, row: int) -> str:
        """A record as its author would look for it, such as `frames[2].objects[0]`."""
        if self.parent is None:
            return ""
        if self.parent.line_of:
            return f"line {self.parent.line_of(self.keys[row])} at "
        outer = self.parent.place(self.owner[row])
        dot = "." * (bool(self.name) and outer.endswith("]"))
        return f"{outer}{dot}{self.name}[{self.keys[row]!r:.40}]"

    def has(self, is_kind: Callable[[str], bool]) -> bool:
        """Whether some column here or above has a name of that kind."""
        return any(is_kind(name) for level in self.path for name in level.columns)


def tree(document: Any, source: str, line_of: Callable[[int], int] | None = None) -> Level:
    """The level of the document itself, which has one record."""
    root = Level(source, line_of=line_of)
    _add(root, "", [document])
    return root


def singular(name: str) -> str:
    """What one entry of a list is called: `frames` has a `frame`, and `boxes` a `box`."""
    if names.is_clock(name) and not names.is_clock(name[:-1]):
        return name  # Such as t_ms.
    return _PLURAL.sub("", re.sub("ies$", "y", name))


def is_id(name: str) -> bool:
    """Whether a name is that of a column which tells objects apart."""
    return names.means(name, "id", "object id")


def is_start(name: str) -> bool:
    """Whether a name is that of a track's first step."""
    return _START.fullmatch(names.key(name)) is not None


def is_like_clock(name: str) -> bool:
    """Whether a name may have to do with time."""
    is_like = names.means(name, "like a time", "loose step", "sample") or names.is_clock(name)
    return is_like or _LIKE_START.fullmatch(names.key(name)) is not None


def are_tracks(level: Level, fields: Collection[str]) -> bool:
    """Whether records with these fields are tracks that give their first step, or all share one."""
    # Any other word on time, such as `start_time`, may mean that they do not begin together.
    is_timed = any(map(is_like_clock, (level.name, *fields)))
    is_shared = len(level.path) == 1 and any(map(is_id, fields)) and not is_timed
    return is_shared or any(map(is_start, fields))


def _add(level: Level, name: str, cells: list[Any]) -> None:
    """Take in what each record of a level has under one name. The records themselves have none."""
    kinds = set(map(type, cells)) - {NoneType}
    if list in kinds and any(_holds_records(cell, bare=not name) for cell in cells):
        _collect(level, name, "list", cells)
    elif dict in kinds and _is_keyed(level, name, cells):
        _collect(level, name, "keyed", cells)
    elif kinds == {dict}:
        _spread(level, name, [cell or {} for cell in cells])
    elif dict in kinds and not name:
        raise _misfit(level, name, cells, (dict,), "an object")
    else:
        short = ".".join(part for part in name.split(".")[:-1] if part not in _WRAPPERS)
        short = f"{short}.{name.rpartition('.')[2]}".lstrip(".") or "value"
        while short in level.columns:
            short = name if name and name not in level.columns else f"{short}'"
        level.columns[short] = cells


def _holds_records(cell: Any, bare: bool = False) -> bool:
    """Whether a cell is a list of objects. One that is `bare`, with no name, may list arrays."""
    if type(cell) is not list or not cell:
        return False
    first = next((each for each in cell if each), None)
    return type(first) is dict or (type(first) is list and (bare or _holds_records(first)))


def _is_keyed(level: Level, name: str, cells: list[Any]) -> bool:
    """Whether the keys of some objects are data, and not the names of fields."""
    if level.has(names.is_clock) and level.has(is_id):
        return False
    objects = (cell for cell in cells if type(cell) is dict)
    if not all(
        isinstance(value, dict | list | None) for each in objects for value in each.values()
    ):
        return False
    members = [pair for cell in cells if type(cell) is dict for pair in cell.items()]
    keys, entry = {key for key, _ in members}, singular(name)
    if not keys or any(names.is_clock(singular(key)) or is_id(singular(key)) for key in keys):
        return False
    # Numbers and dates are data, and so are names that differ only in a number.
    if all(DIGITS.match(key.lstrip("-")) for key in keys):
        return True
    if len(keys) > 1 and len({DIGITS.sub("0", key) for key in keys}) == 1:
        return True
    # Any other words are data only over values that are alike.
    shapes = [_shape(value) for _, value in members[:100] if value]
    if not shapes or 2 * len(set.intersection(*shapes)) < len(set.union(*shapes)):
        return False
    if name and (names.is_clock(entry) or names.is_label(entry) or is_id(f"{entry}_id")):
        return True
    # Within a frame's key come its objects' names, unless they are a position and a velocity.
    is_inner = not name and level.kind == "keyed"
    if is_inner and not any(names.means(key, "of a position", "of a rate") for key in keys):
        return len(keys) > 1
    return len(keys) > 1 and all(_is_deep(value) for _, value in members if value)


def _shape(value: Any) -> set[str]:
    """The names of the fields of an object, or of the first in a list."""
    if type(value) is dict:
        return {DIGITS.sub("0", key) for key in value}
    return _shape(value[0]) if type(value) is list and value else {""}


def _is_deep(value: Any) -> bool:
    """Whether a value holds a collection of its own."""
    if type(value) is not dict:
        return _holds_records(value)
    return any(
        _is_deep(each) or (type(each) is list and _is_lead(key)) or DIGITS.match(key)
        for key, each in value.items()
    )


def _is_lead(name: str) -> bool:
    return names.is_clock(singular(name)) or is_id(singular(name))


def _collect(level: Level, name: str, kind: Literal["list", "keyed"], cells: list[Any]) -> None:
    if not set(map(type, cells)) <= {dict, list, NoneType}:
        raise _misfit(level, name, cells, (dict, list), "a list of objects")
    rows = [
        (row, key, record)
        for row, cell in enumerate(cells)
        for key, record in _entries(cell, kind)
        if record is not None
    ]
    owner = np.array([row[0] for row in rows], np.int64)
    child = Level(level.source, name, level, kind, owner, [row[1] for row in rows])
    level.children.append(child)
    _add(child, "", [row[2] for row in rows])


def _entries(cell: Any, kind: str) -> Iterator[tuple[Any, Any]]:
    if type(cell) is dict and cell:
        # MATLAB writes a list of one object as that object.
        return iter(cell.items()) if kind == "keyed" else enumerate([cell])
    return enumerate(cell or ())


def _spread(level: Level, name: str, objects: list[dict[str, Any]]) -> None:
    keys = dict.fromkeys(chain.from_iterable(objects))
    check_table_size(level.source, len(objects), len(level.columns) + len(keys))
    columns = {key: [each.get(key) for each in objects] for key in keys}
    if name and (parts := _stamp(columns)):
        return _add(level, name, parts)
    lead = next((key for key in keys if _is_lead(key) and _are_runs(columns[key])), None)
    if lead := lead or _untimed_run(level, columns):
        _zip(level, name, columns, lead)
    for key, cells in columns.items():
        _add(level, f"{name}.{key}" if name else key, cells)
    return None


def _untimed_run(level: Level, columns: dict[str, list[Any]]) -> str | None:
    """The field that lists a track's positions or boxes, if nothing gives each a time."""
    is_state = any(key in columns for key in ("bbox", "box", "position"))
    is_timed = level.has(names.is_clock) or any(map(names.is_clock, columns))
    if is_state or is_timed or not are_tracks(level, columns):
        return None
    run = next((key for key in _RUNS if key in columns), None)
    cells = [cell for cell in columns.get(run or "", ()) if cell is not None]
    return (
        run
        if any(cells) and all(type(cell) is list and not _holds_records(cell) for cell in cells)
        else None
    )


def _stamp(columns: dict[str, list[Any]]) -> list[float] | None:
    """The times in objects of whole seconds and nanoseconds, as ROS and Protobuf write them."""
    if len(columns) != 2 or not _STAMP.fullmatch(" ".join(keys := sorted(columns))):
        return None
    pairs = list(zip(*(columns[key] for key in keys), strict=True))
    is_whole = all(type(each) is int and abs(each) < 2**53 for pair in pairs for each in pair)
    return [seconds + nanoseconds / 1e9 for nanoseconds, seconds in pairs] if is_whole else None


def _are_runs(cells: list[Any]) -> bool:
    """Whether cells are lists of plain values, or such lists as pandas writes: keyed by row."""
    runs = (cell.values() if type(cell) is dict else cell for cell in cells if cell)
    if not any(cells) or not set(map(type, cells)) <= {list, dict, NoneType}:
        return False
    is_listed = all(all(map(DIGITS.match, cell)) for cell in cells if type(cell) is dict)
    return is_listed and {dict, list}.isdisjoint(map(type, chain.from_iterable(runs)))


def _zip(level: Level, name: str, columns: dict[str, list[Any]], lead: str) -> None:
    """Move the lists that are as long as those of `lead` from `columns` to a level of their own."""
    guide = [cell or () for cell in columns[lead]]
    lengths = np.array([len(cell) for cell in guide])
    check_table_size(level.source, int(lengths.sum()), 1)
    moved = {}
    kinds = {list, NoneType, *map(type, columns[lead])}
    for key, cells in list(columns.items()):
        if not any(cells) or not set(map(type, cells)) <= kinds:
            continue
        differs = np.array([len(cell or ()) for cell in cells]) != lengths
        if not differs.any():
            runs = zip(columns.pop(key), guide, strict=True)
            values = [_in_order(cell, own) for cell, own in runs if own]
            moved[key] = list(chain.from_iterable(values))
        elif len(key) == 1 or differs.mean() < 0.5:
            raise fault(level, int(differs.argmax()), f"{key!r:.40} and {lead!r} differ in length")
    # A null in every list marks a step without a state.
    kept = [any(each is not None for each in row) for row in zip(*moved.values(), strict=True)]
    owner = np.repeat(np.arange(len(guide)), lengths)[kept]
    positions = [*compress((at for cell in guide for at in range(len(cell))), kept)]
    child = Level(level.source, name or lead, level, "parallel", owner, positions)
    level.children.append(child)
    for key, cells in moved.items():
        _add(child, singular(key), [*compress(cells, kept)])


def _in_order(run: Any, guide: Any) -> Any:
    return [run.get(key) for key in guide] if type(run) is type(guide) is dict else run


def _misfit(
    level: Level, name: str, cells: list[Any], kinds: tuple[type, ...], what: str
) -> InputError:
    row = next(at for at, cell in enumerate(cells) if not isinstance(cell, (*kinds, NoneType)))
    under = f" under {name!r:.40}" if name else ""
    return fault(level, row, f"expected {what}{under}, as elsewhere, got {cells[row]!r:.40}")


def where(level: Level, row: int) -> str:
    """What to call a record in a message."""
    return level.place(row).removesuffix(" at ") or "the top"


def fault(level: Level, row: int, cause: str) -> InputError:
    """The error that blames one record."""
    return InputError(f"{level.source}, {where(level, row)}: {cause}")
