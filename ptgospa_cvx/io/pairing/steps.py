"""Scoring at one side's moments alone: `--steps` and `--interpolate`."""

from dataclasses import replace
from typing import Any

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io.load.times import from_serial
from ptgospa_cvx.io.pairing.grids import steps_on
from ptgospa_cvx.io.pairing.interpolation import interpolate
from ptgospa_cvx.io.rows import Rows, Times, Tracks, assemble
from ptgospa_cvx.models import Trajectory
from ptgospa_cvx.models.trajectory import unchecked_trajectory
from ptgospa_cvx.support.arrays import Floats, Ints


def labelled(tracks: Tracks, moments: Floats) -> Ints:
    """The steps at which a side has a state. `moments` are its rows' before a class was picked."""
    parts = (each.start + np.flatnonzero(each.present) for each in tracks.distinct)
    own = np.unique(np.concatenate([np.zeros(0, np.int64), *parts]))
    moments = np.unique(moments[np.isfinite(moments)])
    for steps in (moments, *([steps_on(tracks.grid, moments)[0]] if tracks.grid else [])):
        if len(steps) and (steps % 1 == 0).all() and np.isin(own, steps).all():
            return steps.astype(np.int64)
    return own


def at_steps(tracks: Tracks, steps: Ints) -> Tracks:
    """The states at some steps, which are in order. Steps keep their numbers."""

    def cut(each: Trajectory) -> Trajectory | None:
        own = steps[np.searchsorted(steps, each.start) : np.searchsorted(steps, each.end, "right")]
        kept = own[each.present[own - each.start]] - each.start
        if not len(kept):
            return None

        def part(array: Floats | None) -> Any:
            if array is None:
                return None
            values = np.full((kept[-1] - kept[0] + 1, *array.shape[1:]), np.nan)
            values[kept - kept[0]] = array[kept]
            values.flags.writeable = False
            return values

        arrays = map(part, (each.mean, each.cov, each.existence, each.box, each.cuboid))
        return unchecked_trajectory(each.id, each.start + int(kept[0]), *arrays)

    return tracks._map(cut)


def interpolated(
    truth: Rows | Tracks, estimate: Rows, moments: Floats, dt: float | None, shift: int
) -> list[Tracks]:
    """The truth at the estimate's times, each of which is a step.

    `moments` are the steps, or else the times, of the estimate before a class was picked.
    """
    if not isinstance(truth, Rows):  # Any set but an empty one has been turned into rows.
        truth = replace(estimate, track=estimate.track[:0], mean=estimate.mean[:0], owner=None)
    if not len(truth.track):
        own = estimate.times.values if estimate.times else estimate.step
        step = np.unique(np.asarray(own), return_inverse=True)[1]
        return [assemble(truth, truth.track), assemble(estimate, step)]
    if truth.owner is not None:
        raise InputError(f"{truth.sheet.name}: --interpolate needs a certain truth, not a mixture")

    first, second = _clocks(truth, estimate, dt, shift)
    own = estimate.times.values if estimate.step is None and estimate.times else estimate.step
    others = np.zeros(0)
    if own is not None and np.array_equal(second, own):
        others = np.setdiff1d(moments[np.isfinite(moments)], own)
    found = interpolate(
        truth.sheet.name,
        *(truth.track, first, truth.mean, np.concatenate([second, others])),
        dims=truth.dims,
        cov=truth.cov,
        existence=truth.existence,
        box=truth.box,
    )
    kept, track = np.unique(truth.track[found.row], return_inverse=True)
    sheet = replace(truth.sheet, frame=truth.sheet.frame.iloc[found.row, :0])
    ids = [truth.ids[each] for each in kept]
    rows = Rows(sheet, track, ids, found.mean, truth.dims, box=found.box)
    return [assemble(rows, found.step), assemble(estimate, found.estimate_step[: len(second)])]


def _clocks(truth: Rows, estimate: Rows, dt: float | None, shift: int) -> tuple[Floats, Floats]:
    """Both sides' times on one clock."""
    if truth.times and estimate.times and not shift:
        first, second = truth.times, estimate.times
        if first.dates or second.dates:
            first = from_serial(first, truth.sheet.name)
            second = from_serial(second, estimate.sheet.name)
    elif truth.step is not None and estimate.step is not None:
        return truth.step.astype(float), (estimate.step + shift).astype(float)
    elif dt is None:
        raise InputError(
            "--interpolate needs --dt, the time of one step, to shift times or to set steps "
            "against them; step k is then at time k * dt"
        )
    else:
        first, second = (
            side.times or Times(np.asarray(side.step) * dt) for side in (truth, estimate)
        )
    if first.dates != second.dates:
        raise InputError(
            f"{truth.sheet.name} and {estimate.sheet.name}: one has dates and the other plain "
            "numbers; write both alike"
        )
    return first.values, second.values + shift * (dt or 0)
