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
    cuboid: Floats | None = None


def flatten(
    trajectories: Sequence[Trajectory],
    first_step: int,
    *,
    boxes: bool = False,
    cuboids: bool = False,
    covs: bool = True,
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
    box = _shapes(used, "box", 4) if boxes else None
    cuboid = _shapes(used, "cuboid", 7) if cuboids else None

    present = (existence > 0) & ~np.isnan(mean[:, 0])
    if not present.all():
        keep = np.flatnonzero(present)
        which, step, existence, mean = which[keep], step[keep], existence[keep], mean.take(keep, 0)
        cov, box, cuboid = (None if a is None else a.take(keep, 0) for a in (cov, box, cuboid))
    cov = cov if cov is not None and cov.any() else None
    return States(ids, index[which], step, existence), Densities(mean, cov, box, cuboid=cuboid)


def _shapes(trajectories: Sequence[Trajectory], field: str, size: int) -> Floats | None:
    """The boxes or the cuboids, which all the trajectories must have if any does."""
    shapes = _stack(trajectories, field, (size,), 0.0)
    bare = (each for each in trajectories if getattr(each, field) is None and each.present.any())
    if shapes is not None and (lacking := next(bare, None)):
        raise InputError(f"trajectory {lacking.id!r} has no {field}, but others in its set do")
    return shapes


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
