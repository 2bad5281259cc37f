"""A side that is labelled only at some of the other's steps."""

from collections.abc import Iterator

import numpy as np

from ptgospa_cvx.probes.scene import Points, Scene
from ptgospa_cvx.support.words import span

_REMEDY = {
    "truth": "the estimate counts as false at the rest; --steps truth scores those steps alone",
    "estimate": "the truth counts as missed at the rest",
}


def unlabelled_steps(scene: Scene) -> Iterator[str]:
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
            way_out = "; --interpolate reads the truth at the estimate's times"
            yield (
                f"the {side.name} has states only at {which} from {span(side.first, side.last)}, "
                f"so {_REMEDY[side.name]}{way_out * (side is scene.estimate)}"
            )


def _has_key_frames(side: Points) -> bool:
    """Whether tracks skip the empty steps too often, or too many at once, for chance."""
    apart = np.diff(side.occupied) > 1
    resumed = side.step[1:][(np.diff(side.step) > 1) & (np.diff(side.owner) == 0)]
    together = np.bincount(np.searchsorted(side.occupied, resumed), minlength=len(apart) + 1)[1:]
    bridges = together[apart]
    return bool((bridges > 0).sum() >= max(6, 0.9 * len(apart)) or (bridges >= 3).sum() >= 2)


def partial_span(scene: Scene) -> Iterator[str]:
    """A side whose tracks all start or stop at once, while the other's carry on for long."""
    for side, other in scene.sides:
        outside = 0
        for edge, beyond in ((side.first, np.less), (side.last, np.greater)):
            steps = other.occupied[beyond(other.occupied, edge)]
            cut, held = (int(each.count_at(np.array([edge]))[0]) for each in (side, other))
            abrupt = cut >= max(2, len(side) / len(side.occupied) / 2) and held >= 2
            abrupt &= cut * len(steps) >= 9
            # One track that is lost, or never ended, is the tracker's own doing.
            lone = side is scene.truth and held > 0 and len(steps) >= 20
            if (abrupt or lone) and other.count_at(steps).sum() >= 0.5 * held * len(steps):
                outside += len(steps)
        share = outside / len(other.occupied)
        if (outside >= 3 and share >= 0.45) or (outside >= 30 and share >= 0.2):
            way_out = "; if it is meant to cover a part, name that part's truth with --truth-file"
            yield (
                f"the {side.name} covers only steps {span(side.first, side.last)} of the "
                f"{other.name}'s {span(other.first, other.last)}, so {_REMEDY[side.name]}"
                f"{way_out * (side is scene.estimate)}"
            )
