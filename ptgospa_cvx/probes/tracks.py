"""Signs within one side that a column was taken for what it is not."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ptgospa_cvx.findings import Finding, Hint, warning
from ptgospa_cvx.probes.scene import Points, Scene
from ptgospa_cvx.support.arrays import changes
from ptgospa_cvx.support.words import label

# Punctuation, except where it parts two numbers or is a number's sign.
_PUNCTUATION = re.compile(r"(?<=[^\W\d_])[^\w\0]+|_(?!\d)|(?<!\d)_|(?<![^\w\0])[^\w\0]++(?!\d)")

SINGLE_STEPS = warning(
    "single-steps",
    "each of the {side}'s {tracks:,} tracks lasts one step, as if its ids numbered detections",
    "No id is used twice, so the column that is read as the id links nothing.",
    Hint("names the tracks' column", truth_columns="{truth}"),
    Hint("names the tracks' column", estimate_columns="{estimate}"),
)
RESPELT_IDS = warning(
    "respelt-ids",
    "the {side}'s ids '{one}' and '{other}' differ only in case or punctuation and never share a "
    "step, yet count as two tracks; spell them alike if they are one",
    "Two ids differ only in case or punctuation, and never share a step. Spell them alike if they "
    "are one object.",
)
MOVING_SIZES = warning(
    "moving-sizes",
    "the {side}'s widths and heights move with its left and top edges, so they seem to be right "
    "and bottom edges taken for sizes",
    "As `corners-as-sizes`, in a set or under a header that calls them sizes.",
    Hint("reads them so", columns="box_right=NAME,box_bottom=NAME"),
)


def single_steps(scene: Scene, *, agree: bool) -> Iterator[Finding]:
    """Ids that number the detections. A few such tracks count only if the sides `agree`."""
    for side, other in scene.sides:
        tracks = int(changes(side.owner).sum())
        if tracks < len(side) or len(side.occupied) < 3:
            continue
        if tracks >= 12 or (agree and len(other) >= 3 * changes(other.owner).sum()):
            yield SINGLE_STEPS(
                side=side.name, tracks=tracks, **{side.name: "id=NAME", other.name: None}
            )


def spellings(ids: Sequence[int | str]) -> list[list[int]]:
    """The positions of ids that differ only in case or punctuation, in groups."""
    if str not in map(type, ids):
        return []
    plain = _PUNCTUATION.sub("", "\0".join(map(str, ids)).casefold()).split("\0")
    if len(plain) != len(ids) or len(set(plain)) == len(plain):
        return []
    groups = defaultdict(list)
    for position, key in enumerate(plain):
        groups[key].append(position)
    return [group for key, group in groups.items() if key and len(group) > 1]


def respelt_ids(side: Points) -> Iterator[Finding]:
    """One object under two spellings. If such ids ever share a step, the spelling is meant."""
    if not (groups := spellings(side.ids)):
        return
    merged = np.arange(len(side.ids))
    for group in groups:
        merged[group] = group[0]
    owner = merged[side.owner]
    order = np.lexsort((side.step, owner))
    if changes(owner[order], side.step[order]).all():
        one, other = (label(side.ids[position]) for position in groups[0][:2])
        yield RESPELT_IDS(side=side.name, one=one, other=other)


def corners_as_sizes(side: Points) -> Iterator[Finding]:
    """Widths and heights that always exceed the left and top, and move with them."""
    if side.box is None or not (side.box[0, 2:] > side.box[0, :2]).all():
        return
    corner, size = side.box[:, :2], side.box[:, 2:]
    if len(side) > 1 and (size >= corner).all():
        steady, moving = (np.ptp(each, axis=0).sum() for each in (size - corner, size))
        if steady < 0.6 * moving:
            yield MOVING_SIZES(side=side.name)
