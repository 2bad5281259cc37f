"""Two sides on one grid: at every step, at one side's steps, or at the estimate's times."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.findings import error, note
from ptgospa_cvx.io.load.source import Tracks
from ptgospa_cvx.io.load.times import Times, from_serial
from ptgospa_cvx.io.normalise.mixtures import with_hypotheses
from ptgospa_cvx.io.normalise.row_counts import size
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.io.pair.assembly import assemble, at_steps
from ptgospa_cvx.io.pair.grids import GIVE_DT, steps_on
from ptgospa_cvx.io.pair.interpolation import UNCERTAIN_TRUTH, UNSAMPLED, interpolate
from ptgospa_cvx.io.pair.timeline import on_one_grid
from ptgospa_cvx.models import TimeGrid, TrajectorySet
from ptgospa_cvx.read_options import ReadOptions
from ptgospa_cvx.support.arrays import Floats, Ints

OTHER_STEPS = note("other-steps", "", "Counts states at steps that `steps` leaves unscored.")
NO_CLOCK = error(
    "no-common-clock",
    "interpolation needs the time of one step, to shift times or to set steps against them; "
    "step k is then at k times that",
    "`interpolate` needs the length of a step, because one side has steps and the other times, or "
    "because `shift` is given. Give `dt`.",
    GIVE_DT,
)


def to_sets(
    sides: Sequence[States],
    moments: Sequence[Floats],
    options: ReadOptions,
    grid: TimeGrid | None = None,
) -> tuple[list[Tracks], list[dict[str, int]]]:
    """A set for each side, and by code how many of its states that has cost.

    `moments` are each side's steps or times before any mask, if `steps` or `interpolate` is given.
    """
    shift = options.shift or 0
    lost: list[dict[str, int]] = [{} for _ in sides]
    if options.interpolate:
        truth, estimate = sides
        sets, lost[0][UNSAMPLED.code] = _interpolated(
            truth, estimate, moments[1], options.dt, shift
        )
    else:
        sets = on_one_grid(sides, options.dt, grid)
        sets[-1] = sets[-1].shift(shift) if shift else sets[-1]
    if options.steps in ("truth", "estimate"):
        at = int(options.steps == "estimate")
        picked = len(sides[at]) < len(moments[at]) and not options.interpolate
        own = moments[at] if picked else np.zeros(0)
        whole = sets[1 - at]
        sets[1 - at] = at_steps(whole, _labelled(sets[at], own, shift * at, sides[at].has("step")))
        if not (options.interpolate and at):  # Those states of the truth are no rows of it.
            lost[1 - at][OTHER_STEPS.code] = size(whole) - size(sets[1 - at])
    return sets, lost


def moments_of(side: States) -> Floats:
    """Each row's step or time; for a stored set, those at which it has a state."""
    if (tracks := side.stored) is None:
        return side.reading.moments() if len(side) else np.zeros(0)
    steps = _labelled(tracks, np.zeros(0)).astype(float)
    return tracks.grid.origin + steps * tracks.grid.dt if tracks.grid else steps


def grid_of(sides: Sequence[States], options: ReadOptions) -> TimeGrid | None:
    """The grid that all the rows' times give, so that a filter renumbers no step."""
    if options.interpolate or not any(len(s) and not s.has("step") for s in sides):
        return None
    with suppress(InputError):  # The filter may be what makes the rows usable.
        bare = [with_hypotheses(each).with_columns(cuboid=None) for each in sides]
        return next(filter(None, (each.grid for each in on_one_grid(bare, options.dt))), None)
    return None


def _labelled(tracks: Tracks, moments: Floats, shift: int = 0, are_steps: bool = False) -> Ints:
    """The steps at which a side has a state. `moments` are its rows' before a class was picked."""
    parts = (each.start + np.flatnonzero(each.present) for each in tracks.distinct)
    own = np.unique(np.concatenate([np.zeros(0, np.int64), *parts]))
    moments = np.unique(moments[np.isfinite(moments)])
    timed = [steps_on(tracks.grid, moments)[0]] if tracks.grid and not are_steps else []
    for steps in (each + shift for each in (*timed, moments)):
        if len(steps) and (steps % 1 == 0).all() and np.isin(own, steps).all():
            return steps.astype(np.int64)
    return own


def _interpolated(
    truth: States, estimate: States, moments: Floats, dt: float | None, shift: int
) -> tuple[list[Tracks], int]:
    """The truth at the estimate's times, each of which is a step; and how many rows it spares."""
    if estimate.stored is not None or not len(moments):
        raise InputError(f"{estimate.name} has no times to interpolate the truth at")
    if not len(truth):  # Any set but an empty one has been turned into rows.
        own = estimate.times.values if estimate.times else estimate.step
        step = np.unique(np.asarray(own), return_inverse=True)[1]
        dims = truth.dims if truth.stored is None else estimate.dims
        return [TrajectorySet(trajectories=(), dims=dims), assemble(estimate, step)], 0
    if truth.mixture is not None:
        raise InputError(UNCERTAIN_TRUTH(truth.name, what="hypotheses, as a mixture does"))

    first, second = _clocks(truth, estimate, dt, shift)
    own = estimate.times.values if estimate.step is None and estimate.times else estimate.step
    others = np.zeros(0)
    if own is not None and np.array_equal(second, own):
        others = np.setdiff1d(moments[np.isfinite(moments)], own)
    found = interpolate(
        truth.name,
        *(truth.track, first, truth.mean, np.concatenate([second, others])),
        dims=truth.dims,
        cov=truth.cov,
        existence=truth.existence,
        box=truth.box,
        cuboid=truth.cuboid,
    )
    kept, track = np.unique(truth.track[found.row], return_inverse=True)
    sheet = replace(truth.reading.sheet, frame=truth.reading.sheet.frame.iloc[found.row, :0])
    ids = [truth.ids[each] for each in kept]
    values = {"mean": found.mean, "box": found.box, "cuboid": found.cuboid}
    new = States.of(sheet, track=track, ids=ids, dims=truth.dims, **values)
    sets = [assemble(new, found.step), assemble(estimate, found.estimate_step[: len(second)])]
    return sets, int(truth.present.sum()) - len(np.unique(found.row))


def _clocks(truth: States, estimate: States, dt: float | None, shift: int) -> tuple[Floats, Floats]:
    """Both sides' times on one clock."""
    if truth.times and estimate.times and not shift:
        first, second = truth.times, estimate.times
        if first.dates or second.dates:
            first = from_serial(first, truth.name)
            second = from_serial(second, estimate.name)
    elif truth.step is not None and estimate.step is not None:
        return truth.step.astype(float), (estimate.step + shift).astype(float)
    elif dt is None:
        raise InputError(NO_CLOCK())
    else:
        first, second = (
            side.times or Times(np.asarray(side.step) * dt) for side in (truth, estimate)
        )
    if first.dates != second.dates:
        raise InputError(
            f"{truth.name} and {estimate.name}: one has dates and the other plain "
            "numbers; write both alike"
        )
    return first.values, second.values + shift * (dt or 0)
