"""Records that refer to others, as an annotation's `image_id` does to one of the `images`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files.cells import to_label
from ptgospa_cvx.io import names
from ptgospa_cvx.io.load.records.levels import Level, is_id, singular
from ptgospa_cvx.io.load.sheet import Sheet

_EDGES = ("links", "edges")
_CHOSEN = ("selected", "solution", "active", "chosen", "valid")
_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("parent", "child"), ("u", "v"))


def lookups(root: Level) -> dict[str, Level]:
    """The collections at the top that others refer to, by the key of the field that does so."""
    found = {}
    for level in root.children:
        others = (each for each in root.descendants() if level not in each.path)
        fields = {names.key(name) for each in others for name in each.columns}
        own = _own_id(level)
        field = names.key(singular(level.name)) + ("token" if own == "token" else "id")
        if own and level.name and field in fields and not level.children:
            found[field] = level
    return found


def _own_id(level: Level) -> str | None:
    return next((name for name in ("id", "token") if name in level.columns), None)


def table(level: Level) -> pd.DataFrame:
    """What a collection says of each id: when it is, what it belongs to, and its name."""
    own, entry = str(_own_id(level)), singular(level.name)
    links = [name for name in level.columns if names.key(name).endswith(("id", "token"))]
    columns = {
        names.tidy(name): cells
        for name, cells in level.columns.items()
        if names.is_clock(name) or (name in links and name != own and names.is_label(name))
    }
    if "name" in level.columns and names.is_label(f"{entry}.name") and not is_id(f"{entry}_id"):
        columns[f"{entry}.name"] = level.columns["name"]
    ids = pd.Index([_label(id) for id in level.columns[own]])
    # Ids that start again in each video do not say which record is meant.
    return pd.DataFrame(columns if ids.is_unique else {}, ids, dtype=object).dropna(
        axis=1, how="all"
    )


def joined(sheet: Sheet, tables: Mapping[str, pd.DataFrame]) -> Sheet:
    """The sheet with the columns that it lacks of the records that its rows refer to."""
    field = next((key for key in tables if key in sheet.keys), None)
    if field is None or sheet.header is None or not len(sheet):
        return sheet
    column, frame, header = sheet.keys.index(field), sheet.frame.copy(deep=False), [*sheet.header]
    codes, distinct = sheet.distinct(column)
    ids = [_label(cell) for cell in distinct]
    for name in (each for each in tables[field] if names.key(each) not in sheet.keys):
        cells = tables[field][name].reindex(ids)
        if name.endswith(".name"):
            cells = cells.where(cells.notna(), cells.index)  # A class goes by its number, then.
        values = pd.Series(np.array([*cells, None], object)[codes], frame.index)
        if names.is_clock(name) and (lost := values.isna().to_numpy()).any():
            row = int(lost.argmax())
            cause = f"no record has the id {sheet.column(column).iloc[row]} and a {name}"
            raise sheet.fault(row, f"{sheet.title(column)}: {cause}")
        frame[max(frame.columns) + 1] = values.infer_objects()
        header.append(name)
    rest = {key: each for key, each in tables.items() if key != field}
    return joined(replace(sheet, header=header, frame=frame), rest)


def take_edges(root: Level) -> list[tuple[Any, Any]]:
    """Remove a graph's list of edges from the tree, and give the two ends of each."""
    for level in (each for each in root.children if each.name.endswith(_EDGES)):
        columns = {names.key(name).removesuffix("id"): each for name, each in level.columns.items()}
        for one, other in (ends for ends in _ENDS if {*ends} <= columns.keys()):
            _refuse_candidates(level)
            root.children.remove(level)
            return list(zip(columns[one], columns[other], strict=True))
    for name, (cell,) in root.columns.items():
        if name.endswith(_EDGES) and type(cell) is list:
            return [(each[0], each[1]) for each in cell if type(each) is list and len(each) > 1]
    return []


def _refuse_candidates(edges: Level) -> None:
    """A graph of candidate links marks those that were chosen, and only those make tracks."""
    for name, cells in edges.columns.items():
        if {cell for cell in cells if isinstance(cell, int | float)} == {0, 1} and (
            names.key(name) in _CHOSEN or any(type(cell) is bool for cell in cells)
        ):
            raise InputError(
                f"the field {name!r} marks only some of the {edges.name}; keep just those that "
                "belong to the tracks, and remove that field"
            )


def linked(sheet: Sheet, edges: list[tuple[Any, Any]]) -> Sheet:
    """If the rows are a graph's nodes, the sheet with the earlier end of each edge as a parent."""
    ids = [at for at, key in enumerate(sheet.keys) if is_id(key)]
    ids = ids or [at for at, key in enumerate(sheet.keys) if names.means(key, "node")]
    if not edges or len(ids) != 1:
        return sheet
    nodes = pd.Index(sheet.column(ids[0]).map(_label))
    if not nodes.is_unique:
        return sheet  # These are tracks already.
    ends = nodes.get_indexer([_label(end) for edge in edges for end in edge]).reshape(-1, 2)
    if (lost := (ends < 0).any(axis=1)).any():
        raise InputError(f"{sheet.name}: the edge {edges[lost.argmax()]!r:.60} leads to no node")
    if clocks := [at for at, key in enumerate(sheet.keys) if names.is_clock(key)]:
        ends = np.take_along_axis(ends, sheet.glance(clocks[0])[ends].argsort(kind="stable"), 1)
    earlier, later = np.unique(ends, axis=0).T
    if (counts := np.bincount(later)).max() > 1:
        cause = "several edges lead to this node, but tracks cannot merge; keep one"
        raise sheet.fault(int(counts.argmax()), cause)
    frame, parents = sheet.frame.copy(deep=False), np.full(len(sheet), None)
    parents[later] = nodes[earlier]
    frame[max(frame.columns) + 1] = parents
    return replace(sheet, header=[*(sheet.header or []), "parent"], frame=frame)


def _label(cell: object) -> str:
    return str(to_label(str(cell)))


def lent(sheet: Sheet, other: Sheet) -> Sheet:
    """The sheet, joined to what only the `other` holds, as a truth lists a submission's images."""
    # Each side numbers its own tracks.
    tables = {k: v for k, v in other.lookups.items() if k not in sheet.lookups and not is_id(k)}
    return joined(sheet, tables)
