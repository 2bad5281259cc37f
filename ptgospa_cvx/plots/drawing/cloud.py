"""A set's states as flat arrays of points to draw."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.models import Mixture, TrajectorySet
from ptgospa_cvx.models.distances import is_placeless
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, following

Dims = Sequence[int | str] | None

FAINT = 0.05
"""The existence probability below which a state is not drawn."""


@dataclass(frozen=True)
class Cloud:
    """States in order of trajectory and step. In one dimension, `point` is (step, value)."""

    ids: list[int | str]
    owner: Ints
    step: Ints
    point: Floats
    cov: Floats
    existence: Floats
    has_faint: bool
    in_image: bool

    @property
    def continues(self) -> Mask:
        """Which states are followed by their trajectory's state at the very next step."""
        same = following(self.owner, -1) == self.owner
        return same & (following(self.step, 0) == self.step + 1)

    @property
    def alone(self) -> Mask:
        """Which states no line reaches."""
        continues = self.continues
        return ~continues & ~np.roll(continues, 1)

    def find(self, ids: pd.Series, steps: pd.Series) -> Ints:
        """The position of each (id, step), or -1 where that state is not drawn."""
        owner = pd.Index(self.ids, dtype=object).get_indexer(ids.astype(object))
        if (owner < 0).any():
            unknown = ids[owner < 0].tolist()[0]
            raise InputError(f"the result has a trajectory {unknown!r} that these sets do not")
        states = pd.MultiIndex.from_arrays([self.owner, self.step])
        return np.asarray(states.get_indexer(pd.MultiIndex.from_arrays([owner, steps])))


def heaviest(mixture: Mixture) -> TrajectorySet:
    """The hypothesis that stands for a mixture in a picture."""
    return mixture.hypothesis(int(np.argmax([one.weight for one in mixture.hypotheses])))


def coordinates(sets: Sequence[TrajectorySet], dims: Dims) -> tuple[list[list[int]], list[str]]:
    """For each set the one or two coordinates to draw, and their names."""
    filled = [any(one.present.any() for one in each.trajectories) for each in sets]
    known = list(compress(sets, filled))
    if not known:
        return [[0]] * len(sets), [""]
    lead = next((each for each in known if each.dims), known[0])
    if dims is None and is_placeless(lead):
        dims = ["track"]
    elif dims is None:
        dims = _plane(known, lead) or range(min(2, *(each.dimension or 0 for each in known)))
    elif isinstance(dims, str | int):
        dims = [dims]
    if len(dims) > 2:
        raise InputError(f"dims must list one or two coordinates to draw, got {list(dims)}")
    index = lead.index_of(dims)
    names = [lead.dims[i] for i in index] if lead.dims else []
    indices = [
        each.index_of(names if each.dims else index) if has_states else index
        for each, has_states in zip(sets, filled, strict=True)
    ]
    plain = ["state"] if lead.dimension == 1 else [f"coordinate {i}" for i in index]
    return indices, names or plain


def _plane(sets: Sequence[TrajectorySet], lead: TrajectorySet) -> list[str]:
    """x and y; or with a z, the two that vary most, since a camera's y is only the height."""
    axes = ["x", "y", "z"]
    if not all(set(axes) <= set(each.dims or ()) for each in sets):
        return ["x", "y"] if {"x", "y"} <= set(lead.dims or ()) else []
    means = np.concatenate([each.mean for each in lead.trajectories if each.dimension])
    spread = np.nanstd(means[:, lead.index_of(axes)], axis=0)
    axes.pop(2 - int(spread[::-1].argmin()))
    return axes


def cloud(tracks: TrajectorySet, index: list[int], shown: range) -> Cloud:
    """The states of a set at some steps, on some coordinates."""
    size = len(index)
    none = np.zeros(0, np.int64)
    parts = [(none, none, np.zeros((0, size)), np.zeros((0, size, size)), np.zeros(0))]
    has_faint, in_image = False, size == 2
    for owner, each in enumerate(tracks.trajectories):
        step, existence = each.start + np.arange(len(each.mean)), each.probability
        inside = (step >= shown.start) & (step < shown.stop) & (existence > 0)
        keep = np.flatnonzero(inside & (existence >= FAINT))
        has_faint |= len(keep) < inside.sum()
        if not len(keep):
            continue
        mean = each.mean[keep][:, index]
        cov = np.zeros((len(keep), size, size))
        if each.cov is not None:
            cov = each.cov[keep][:, index][:, :, index]
        in_image = in_image and each.box is not None and in_boxes(mean, each.box[keep])
        parts.append((np.full(len(keep), owner), step[keep], mean, cov, existence[keep]))
    owners, steps, means, covs, existences = map(np.concatenate, zip(*parts, strict=True))
    point = means if size == 2 else np.column_stack([steps, means])
    ids = [each.id for each in tracks.trajectories]
    in_image = in_image and len(steps) > 0
    return Cloud(ids, owners, steps, point, covs, existences, bool(has_faint), in_image)


def in_boxes(points: Floats, boxes: Floats) -> bool:
    """Whether the points lie in their image boxes, and so are pixels, counted downwards."""
    return bool((np.abs(points - boxes[:, :2] - boxes[:, 2:] / 2) <= boxes[:, 2:] * 0.51).all())
