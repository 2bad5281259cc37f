"""A side that is labelled only at some of the other's steps."""

from collections.abc import Iterator

import numpy as np

from ptgospa_cvx.findings import Finding, Hint, Remedy, warning
from ptgospa_cvx.probes.scene import Points, Scene
from ptgospa_cvx.support.arrays import Mask, distinct
from ptgospa_cvx.support.words import span

_AT_ITS_STEPS = (
    Remedy("scores those steps alone", steps="truth"),
    Remedy("confirms all", steps="all"),
)

SPARSE_TRUTH = warning(
    "sparse-truth",
    "the truth has states only at {which} from {own}, so the estimate counts as false at the rest",
    "The truth seems to be labelled at key frames.",
    *_AT_ITS_STEPS,
)
SPARSE_ESTIMATE = warning(
    "sparse-estimate",
    "the estimate has states only at {which} from {own}, so the truth counts as missed at the rest",
    "The tracker seems to report at a lower rate.",
    Remedy("scores those steps alone", steps="estimate"),
    Hint("reads the truth at the estimate's times", interpolate=True),
)
PARTIAL_TRUTH = warning(
    "partial-truth",
    "the truth covers only steps {own} of the estimate's {other}, so the estimate counts as false "
    "at the rest",
    "The truth's tracks all start or stop at once, while the estimate's carry on for long.",
    *_AT_ITS_STEPS,
)
PARTIAL_ESTIMATE = warning(
    "partial-estimate",
    "the estimate covers only steps {own} of the truth's {other}, so the truth counts as missed at "
    "the rest",
    "The estimate's tracks all start or stop at once, while the truth's carry on for long.",
    Hint("names the truth of that part, if a part is meant", truth_file="NAME"),
)


def unlabelled_steps(scene: Scene) -> Iterator[Finding]:
    """A side with states only now and then, while the other has them in between."""
    for side, other in scene.sides:
        steps, gaps = side.occupied, np.diff(side.occupied)
        empty = side.last - side.first + 1 - len(steps)
        if len(gaps) < 2 or empty < len(gaps):
            continue
        between = other.occupied[(other.occupied > side.first) & (other.occupied < side.last)]
        if (side.count_at(between) == 0).sum() < max(min(empty / 2, len(steps)), 3):
            continue
        stride = int(np.median(gaps))
        regular = (gaps == stride).mean() >= 0.75 and (stride - 1) * len(gaps) > 4
        if regular or (side is scene.truth and _has_key_frames(side)):
            which = f"one step in {stride}" if regular else f"{len(steps):,} of its steps"
            kind = SPARSE_TRUTH if side is scene.truth else SPARSE_ESTIMATE
            yield kind(which=which, own=span(side.first, side.last))


def _has_key_frames(side: Points) -> bool:
    """Whether tracks skip the empty steps too often, or too many at once, for chance."""
    apart = np.diff(side.occupied) > 1
    resumed = side.step[1:][(np.diff(side.step) > 1) & (np.diff(side.owner) == 0)]
    together = np.bincount(np.searchsorted(side.occupied, resumed), minlength=len(apart) + 1)[1:]
    bridges = together[apart]
    return bool((bridges > 0).sum() >= max(6, 0.9 * len(apart)) or (bridges >= 3).sum() >= 2)


def partial_span(scene: Scene) -> Iterator[Finding]:
    """A side whose tracks all start or stop at once, while the other's carry on for long."""
    for side, other in scene.sides:
        beyond = (side.first, other.step < side.first), (side.last, other.step > side.last)
        outside = sum(_steps_cut_off(side, other, edge, rows) for edge, rows in beyond)
        share = outside / len(other.occupied)
        if (outside >= 3 and share >= 0.45) or (outside >= 30 and share >= 0.2):
            kind = PARTIAL_TRUTH if side is scene.truth else PARTIAL_ESTIMATE
            yield kind(own=span(side.first, side.last), other=span(other.first, other.last))


def _steps_cut_off(side: Points, other: Points, edge: int, beyond: Mask) -> int:
    """The other side's steps beyond one end of a side, if that end looks like a cut."""
    steps = len(distinct(other.step[beyond]))
    cut, held = (each.at(np.array([edge]))[1] for each in (side, other))
    if not steps or other.existence[beyond].sum() < 0.5 * other.existence[held].sum() * steps:
        return 0
    usual = len(side) / len(side.occupied)
    if len(cut) >= max(2, usual / 2, 9 / steps) and len(held) >= 2:
        return steps
    # A lone track that starts late or is lost is the tracker's own doing; a lone truth is not.
    followed = other.existence[beyond & np.isin(other.owner, other.owner[held])].sum()
    return steps if side.name == "truth" and followed >= max(20, 0.8 * steps) else 0
