"""All the present states of some trajectories, as flat arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.models import Trajectory
from ptgospa_cvx.support.arrays import Floats, Ints, expand


@dataclass(frozen=True)
class States:
    """Whose state is present when, and how surely. Sorted by trajectory, then step."""

    ids: Sequence[int | str]
    owner: Ints
    step: Ints
    existence: Floats

    def __len__(self) -> int:
        return len(self.step)


@dataclass(frozen=True)
class Densities:
    """Where those states are. `cov` is None if all are points, and `box` if there are none.

    `periods` has an entry for each coordinate, 0 where it does not wrap, or is None if none does.
    """

    mean: Floats
    cov: Floats | None = None
    box: Floats | None = None
    periods: Floats | None = None


def flatten(
    trajectories: Sequence[Trajectory], first_step: int, *, boxes: bool = False, covs: bool = True
) -> tuple[States, Densities]:
    """The states with existence above 0, their steps counted from `first_step`."""
    ids = [each.id for each in trajectories]
    index = np.array([n for n, each in enumerate(trajectories) if each.dimension], dtype=np.int64)
    if not len(index):
        return States(ids, index, index, np.zeros(0)), Densities(np.zeros((0, 0)))
    used = [trajectories[n] for n in index]
    start = np.array([each.start - first_step for each in used])
    which, step = expand(start, start + np.array([len(each.mean) for each in used]))

    mean = np.concatenate([each.mean for each in used])
    existence = _stack(used, "existence", (), 1.0)
    existence = np.ones(len(step)) if existence is None else existence
    cov = _stack(used, "cov", (mean.shape[1],) * 2, 0.0) if covs else None
    box = None
    if boxes:
        box = _stack(used, "box", (4,), 0.0)
        bare = (each for each in used if each.box is None and each.present.any())
        if box is not None and (lacking := next(bare, None)):
            raise InputError(
                f'base="iou": trajectory {lacking.id!r} has no box, but others in its set do'
            )

    present = (existence > 0) & ~np.isnan(mean[:, 0])
    if not present.all():
        keep = np.flatnonzero(present)
        which, step, existence, mean = which[keep], step[keep], existence[keep], mean.take(keep, 0)
        cov, box = (None if a is None else a.take(keep, 0) for a in (cov, box))
    cov = cov if cov is not None and cov.any() else None
    return States(ids, index[which], step, existence), Densities(mean, cov, box)


def _stack(
    trajectories: Sequence[Trajectory], field: str, shape: tuple[int, ...], default: float
) -> Floats | None:
    arrays = [getattr(each, field) for each in trajectories]
    if all(array is None for array in arrays):
        return None
    return np.concatenate(
        [
            np.full((len(each.mean), *shape), default) if array is None or not array.size else array
            for each, array in zip(trajectories, arrays, strict=True)
        ]
    )
