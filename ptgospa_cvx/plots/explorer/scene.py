"""The states that a page draws, whatever the assignment."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ptgospa_cvx.costs.states import flatten
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_PAGE_STATES, MAX_PAGE_STEPS
from ptgospa_cvx.models import TimeGrid, TrajectorySet
from ptgospa_cvx.models.collection import joint_steps
from ptgospa_cvx.models.cuboids import CUBOID
from ptgospa_cvx.models.distances import is_placeless
from ptgospa_cvx.plots.drawing.cloud import Dims, coordinates, in_boxes
from ptgospa_cvx.plots.drawing.marks import SIGMAS
from ptgospa_cvx.plots.drawing.style import step_origin
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Floats, Ints

SIDES = ("truth", "estimate")
BOX = ["left", "top", "right", "bottom"]


class Scene:
    """Two sets at some steps. Tracks are numbered from the truth's on through the estimate's.

    `states` is in order of track and step, and its steps count from 0, which is `steps[0]`.
    An axis of steps counts from `origin`, and in one dimension a state's `x` is its place on that.
    """

    def __init__(
        self, truth: TrajectorySet, estimate: TrajectorySet, steps: range, dims: Dims
    ) -> None:
        check_scene(truth, estimate, steps)
        self.sets, self.steps = (truth, estimate), steps
        self.truths = len(truth.trajectories)
        self.ids = [words.label(each.id) for side in self.sets for each in side.trajectories]
        indices, self.axes = coordinates(self.sets, dims)
        self.origin, self.step_label = step_origin((joint_steps(*self.sets) or steps).start)
        if self.origin and self._grid and self._grid.dates:
            self.step_label = f"steps since {_dates(self._grid, [self.origin])[0]}"
        sides = [
            _states(*each, steps, self.origin) for each in zip(self.sets, indices, strict=True)
        ]
        sides[1]["track"] += self.truths
        self.placeless = is_placeless(truth)
        self.states = pd.concat(sides, ignore_index=True)
        self.keys = self.key(self.states["track"].to_numpy(), self.states["step"].to_numpy())

    def tracks(self, side: str, ids: pd.Series) -> Ints:
        """The numbers of one side's tracks."""
        own = [each.id for each in self.sets[SIDES.index(side)].trajectories]
        number = pd.Index(own, dtype=object).get_indexer(ids.astype(object))
        if (number < 0).any():
            unknown = ids[number < 0].tolist()[0]
            raise InputError(f"the result's {side} has a trajectory {unknown!r} that this does not")
        return np.asarray(number + self.truths * (side == "estimate"))

    def key(self, track: Ints, step: Ints) -> Ints:
        """A number that orders states as `states` does."""
        return track * len(self.steps) + step

    def find(self, track: Ints, step: Ints) -> Ints:
        """The row of each track's state at a step, or -1 where it has none."""
        return np.asarray(pd.Index(self.keys).get_indexer(self.key(track, step)))

    def moments(self) -> list[str]:
        """Each step's number, with its time or under its date if the sets have one."""
        grid, steps = self._grid, self.steps
        if grid is None:
            return [f"Step {step}" for step in steps]
        if grid.dates:
            dated = zip(_dates(grid, steps), steps, strict=True)
            return [f"{date}\nStep {step}" for date, step in dated]
        return [f"Step {step}, time {grid.origin + grid.dt * step:.15g}" for step in steps]

    @property
    def _grid(self) -> TimeGrid | None:
        return self.sets[0].grid or self.sets[1].grid


def check_scene(truth: object, estimate: object, steps: range) -> None:
    """Refuse sets that cannot be drawn. If they are too large, name a window that fits."""
    present = [np.zeros(0, np.int64)]
    for side in (truth, estimate):
        if not isinstance(side, TrajectorySet):
            raise InputError(f"expected a TrajectorySet to explore, got {type(side).__name__}")
        present += [each.start + np.flatnonzero(each.present) for each in side.trajectories]
    step = np.concatenate(present)
    step = np.sort(step[(step >= steps.start) & (step < steps.stop)])
    if len(step) <= MAX_PAGE_STATES and len(steps) <= MAX_PAGE_STEPS:
        return
    first = steps.start
    last = min([first + MAX_PAGE_STEPS, *step[MAX_PAGE_STATES:][:1]]) - 1
    window = f"choose a window, as with steps=({first}, {last}) or --window {first} {last}"
    raise InputError(
        f"a page holds {MAX_PAGE_STATES:,} states and {MAX_PAGE_STEPS:,} steps, and this scene "
        f"has {len(step):,} and {len(steps):,}; "
        + (window if last >= first else f"step {first} alone has too many")
    )


def _dates(grid: TimeGrid, steps: Sequence[int]) -> list[str]:
    seconds = grid.origin + grid.dt * np.array(steps)
    dates = pd.to_datetime(np.round(seconds * 1e3).astype(np.int64), unit="ms")
    return [f"{each} UTC" for each in dates.astype(str)]


def _states(tracks: TrajectorySet, index: list[int], steps: range, origin: int) -> pd.DataFrame:
    """Each state's point, box and outline's half-axes u and v; NaN where it has no such shape."""
    boxed = all(each.box is not None or not each.present.any() for each in tracks.trajectories)
    states, densities = flatten(tracks.trajectories, steps.start, boxes=boxed)
    keep = np.flatnonzero((states.step >= 0) & (states.step < len(steps)))
    step, on_line = states.step[keep], len(index) == 1
    point, cov = np.zeros((len(keep), 2)), np.zeros((len(keep), 2, 2))
    box = np.full((len(keep), 4), np.nan)
    if len(keep):
        point[:, on_line:] = densities.mean[keep][:, index]
    if densities.cov is not None:
        cov[:, on_line:, on_line:] = densities.cov[keep][:, index][:, :, index]
    if on_line:
        point[:, 0] = steps.start - origin + step
    elif densities.box is not None and in_boxes(point, densities.box[keep]):
        corner, size = np.hsplit(densities.box[keep], 2)
        box = np.hstack([corner, corner + size])
    cuboid = set(CUBOID) <= set(names := tracks.dims or ()) and len(keep) > 0
    cuboid = cuboid and [names[i] for i in index] == ["x", "y"]
    axes = (
        _footprints(densities.mean[keep][:, tracks.index_of(CUBOID)]) if cuboid else _ellipses(cov)
    )
    return pd.DataFrame(
        {
            "track": states.owner[keep],
            "step": step,
            "existence": states.existence[keep],
            **dict(zip("xy", point.T, strict=True)),
            **dict(zip(BOX, box.T, strict=True)),
            **dict(zip(("ux", "vx", "uy", "vy"), axes.reshape(-1, 4).T, strict=True)),
            "cuboid": int(cuboid),
        }
    )


def _ellipses(cov: Floats) -> Floats:
    variances, directions = np.linalg.eigh(cov)
    axes = SIGMAS * directions * np.sqrt(variances.clip(min=0))[:, None]
    axes[~cov.any(axis=(1, 2))] = np.nan
    return np.asarray(axes)


def _footprints(cuboids: Floats) -> Floats:
    *_, length, width, _, heading = cuboids.T
    cos, sin = np.cos(heading), np.sin(heading)
    return np.column_stack([length * cos, -width * sin, length * sin, width * cos]) / 2
