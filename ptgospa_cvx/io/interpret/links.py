"""Tracks that are given as links: each row is a node, and names the node before it."""

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import report
from ptgospa_cvx.files.cells import to_label
from ptgospa_cvx.findings import Remedy, note, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.grouping import count_groups, groups, holds_labels
from ptgospa_cvx.io.interpret.reading import Column, Reading
from ptgospa_cvx.support.arrays import Ints
from ptgospa_cvx.support.words import count

_READ = "{title} links each row to an earlier one, which makes {tracks}"
LINKED_ROWS = note(
    "linked-rows",
    _READ + "; a division ends one and starts others",
    "Each row has an id of its own and names its parent's. A track takes its first row's id.",
    Remedy("makes each row a track", columns="id={node},unused={column}"),
)
GUESSED_LINKS = warning(
    "guessed-links",
    "by its values, " + _READ,
    "Each row has an id of its own, and a column that is not named as a parent holds earlier ids.",
    Remedy("confirms that", columns="parent={column}"),
    Remedy("makes each row a track", columns="id={node},unused={column}"),
)
LOST_PARENTS = warning(
    "lost-parents",
    "{title} names a parent that no row has, in {rows}; each starts a track",
    "Some links lead to no row, as when rows were filtered out before the table was saved.",
)


def claim_links(reading: Reading) -> None:
    """If a column holds the ids of earlier rows, put each row's track in place of its own id."""
    sheet, given = reading.sheet, reading.one("parent")
    spare = [given.index] if given else reading.spare(names.positions([*reading.coordinates]))
    if not (spare and reading.clock and len(sheet)) or (node := _node(reading, spare)) is None:
        return
    for index in sorted({*spare} - {node}, key=lambda each: not _is_named(reading, each)):
        is_named = given is not None or _is_named(reading, index)
        may_link = is_named or holds_labels(sheet, index)
        if may_link and (found := _parents(reading, node, index, is_named)):
            _link(reading, node, index, *found)
            return


def _is_named(reading: Reading, index: int) -> bool:
    return bool(reading.sheet.header) and names.means(reading.sheet.keys[index], "parent")


def _node(reading: Reading, spare: list[int]) -> int | None:
    """The id, or for want of one a column named as a node's, if no two rows share it."""
    keys, scene = reading.sheet.keys, reading.indices("sequence")
    named = (
        i for i in [*spare, *reading.indices("class")] if keys and names.means(keys[i], "node")
    )
    for index in reading.indices("id") or named:
        sheets = reading.sheet.sample, reading.sheet
        if all(count_groups(sheet, [*scene, index]) == len(sheet) for sheet in sheets):
            return index
    return None


def _parents(reading: Reading, node: int, link: int, is_named: bool) -> tuple[Ints, int] | None:
    """Each row's parent, or -1, and the number of parents that are lost; None if it is no link."""
    sheet, scene = reading.sheet, groups(reading.sheet, reading.indices("sequence"))
    (own, nodes), cells = sheet.distinct(node), sheet.column(link)
    if cells.dtype.kind not in "fiu":  # A parent may stand in a list, as [3].
        cells = cells.astype(str).str.strip("[]()'\", ").where(cells.notna())
    named, links = pd.factorize(cells)
    codes = {to_label(str(cell)): code for code, cell in enumerate(nodes)}
    wanted = np.array([*(codes.get(to_label(str(cell)), -2) for cell in links), -2])[named]
    size = len(nodes) + 2
    parent = pd.Index(scene * size + own).get_indexer(scene * size + wanted)
    # A root names itself, nothing, or a mark such as -1.
    unknown = named[(parent < 0) & (named >= 0)]
    lost = len(unknown) - np.bincount(unknown).max(initial=0)
    parent[parent == np.arange(len(sheet))] = -1
    linked, when = parent >= 0, reading.moments()
    later = linked & (when[parent] >= when)
    if is_named and later.any():
        cause = f"{reading.title(link)} names a parent that is no earlier than this row"
        raise sheet.fault(int(later.argmax()), cause)
    if not linked.any() or later.any() or np.isnan(when).any():
        return None
    if not is_named and (lost or np.bincount(parent[linked]).max() > 2):
        return None
    return parent, int(lost)


def _link(reading: Reading, node: int, link: int, parent: Ints, lost: int) -> None:
    rows, linked = np.arange(len(parent)), parent >= 0
    children = np.bincount(parent[linked], minlength=len(parent))
    first = np.where(linked & (children[parent] == 1), parent, rows)
    while (first[first] != first).any():
        first = first[first]
    reading.sheet = reading.sheet.with_column(node, reading.sheet.column(node).array[first])

    is_sure = reading.all("parent") or _is_named(reading, link)
    kept = [c for c in reading.columns if c.index not in (node, link) or c.role in ("id", "parent")]
    reading.columns = kept
    reading.state = reading.state and [n for n in reading.state if n in reading.coordinates]
    for index, role in ((node, "id"), (link, "parent")):
        if not reading.all(role):
            reading.columns.append(Column(index, role, "name" if is_sure else "guess"))
    own = reading.about(node)["column"]
    about, tracks = reading.about(link), count(int((first == rows).sum()), "track")
    report(
        (LINKED_ROWS if is_sure else GUESSED_LINKS)(reading.name, tracks=tracks, node=own, **about)
    )
    if lost:
        report(LOST_PARENTS(reading.name, rows=count(lost, "row"), **about))
