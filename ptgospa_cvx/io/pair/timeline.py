"""Putting the states of one or two sources on a single grid of steps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.findings import Remedy, error, note, warning
from ptgospa_cvx.io.load.source import Tracks
from ptgospa_cvx.io.load.times import Times, from_serial
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.io.pair.assembly import assemble
from ptgospa_cvx.io.pair.grids import GIVE_DT, describe, find_grid, fit_grid, show, steps_on
from ptgospa_cvx.limits import MAX_STEPS
from ptgospa_cvx.models import TimeGrid
from ptgospa_cvx.models.base import unchecked_copy
from ptgospa_cvx.support.arrays import Floats

TIME_GRID = note("time-grid", "{how}", "Says how times became steps.")
SPACED_STEPS = warning(
    "spaced-steps",
    "its times are read as step numbers, yet are about {gap:.15g} apart",
    "Whole-number times are read as steps, but are always more than 1 apart. They may be in a "
    "unit such as milliseconds.",
    GIVE_DT,
    Remedy("confirms steps", dt=1),
)
SLOWER_SIDE = warning(
    "slower-side",
    "it has states only once in {stride} steps of {dt:g}, so it counts as empty in between{unit}",
    "One side was logged at a lower rate than the other.",
    Remedy("confirms that", dt="{dt}"),
)
OTHER_TIMES = warning(
    "other-times",
    "its times differ from the truth's; steps are matched as given",
    "Both sides have steps and times, and the same step is at two different times.",
)
OFF_THE_GRID = error(
    "off-the-grid",
    "time {time} is off the grid of {grid}, and only sides with the same times need no grid",
    "A time is more than 2% of a step from the nearest step.",
    GIVE_DT,
    Remedy("takes the truth at the estimate's times", interpolate="{interpolate}"),
)
STEPS_AND_TIMES = error(
    "steps-and-times",
    "it counts steps, but the other side has times ({grid}); give both sides a column of the same "
    "kind",
    "One side counts steps and the other has times. Give `dt` to put step k at time `k * dt`, or "
    "give both the same kind of column.",
    Remedy("says that step k is at k times that", dt="{dt}"),
)


@dataclass(frozen=True)
class _Timed:
    """States that have times, and no steps as yet."""

    states: States
    times: Times


@dataclass(frozen=True)
class _Stepped:
    """A set with steps. Where a table has `counted` them, its times are only a remark."""

    name: str
    tracks: Tracks
    counted: bool


def on_one_grid(
    sides: Sequence[States], dt: float | None, grid: TimeGrid | None = None
) -> list[Tracks]:
    """The sides as sets in which equal steps are equal times, on `grid` if given."""
    staged = _with_serial_dates([*map(_stage, sides)])
    timed = [each for each in staged if isinstance(each, _Timed)]
    stepped = [each for each in staged if isinstance(each, _Stepped) and each.tracks.distinct]
    if grid is not None:
        _check_dt(grid, dt)
    elif not timed:
        grid = _common_grid(stepped, dt)
    elif dt is None and _are_steps(timed) and not any(each.tracks.grid for each in stepped):
        for each in timed:
            _check_spacing(each)
    else:
        grid = _grid_for(timed, stepped, dt)
        if dt is None and not stepped and len(staged) > 1 and _are_irregular(timed, grid):
            report(TIME_GRID(how="the times are irregular but shared, so each is a step"))
            times = np.unique(np.concatenate([each.times.values for each in timed]))
            return [s.tracks if isinstance(s, _Stepped) else _ranked(s, times) for s in staged]
        report(TIME_GRID(how=f"times are read as {describe(grid)}"))
    return [
        _moved(each, grid) if isinstance(each, _Stepped) else _placed(each, grid, timed)
        for each in staged
    ]


def _stage(side: States) -> _Timed | _Stepped:
    if (stored := side.stored) is not None:
        is_whole = side.chosen == list(range(side.space.dimension))
        return _Stepped(side.name, stored if is_whole else stored.select(side.chosen), False)
    if side.step is None and side.times is not None and len(side):
        return _Timed(side, side.times)
    step = np.zeros(0, np.int64) if side.step is None else side.step
    grid = fit_grid(step, side.times.values, side.times.dates) if side.times else None
    return _Stepped(side.name, assemble(side, step, grid), counted=True)


def _with_serial_dates(staged: list[_Timed | _Stepped]) -> list[_Timed | _Stepped]:
    """Against dates, plain numbers may be the dates that a spreadsheet made of them."""
    if not any(isinstance(each, _Timed) and each.times.dates for each in staged):
        return staged
    return [
        _Timed(s.states, from_serial(s.times, s.states.name)) if isinstance(s, _Timed) else s
        for s in staged
    ]


def _are_steps(timed: Sequence[_Timed]) -> bool:
    values = np.concatenate([each.times.values for each in timed])
    whole = (values == np.rint(values)) & (np.abs(values) < 2**52)
    if not whole.all() or any(each.times.dates or each.times.measured for each in timed):
        return False
    # Microseconds since 1970 are whole too, but far too many to be steps.
    return bool(values.min() < (1e14 if np.ptp(values) < MAX_STEPS else 1e12))


def _are_irregular(timed: Sequence[_Timed], grid: TimeGrid) -> bool:
    """Whether some times are off the grid, and the sides share them but for rows that one lacks."""
    own = [np.unique(each.times.values) for each in timed]
    if not any(steps_on(grid, times)[1].any() for times in own):
        return False
    if len(own) == 1:
        return True
    first, last = max(times[0] for times in own), min(times[-1] for times in own)
    own = [times[(times >= first) & (times <= last)] for times in own]
    shared, every = np.intersect1d(own[0], own[1]), np.union1d(own[0], own[1])
    if len(shared) < 2 or 2 * len(shared) < len(every):
        return False
    # Two times that nearly agree are more likely one time, rounded in two ways.
    alone = ~np.isin(every, shared)
    is_first = np.isin(every, own[0])
    near = np.diff(every) < np.median(np.diff(every)) / 2
    split = alone[1:] & alone[:-1] & (is_first[1:] != is_first[:-1])
    nested = len(shared) == min(map(len, own))
    return nested or (len(shared) >= 0.7 * len(every) and not (near & split).any())


def _ranked(side: _Timed, times: Floats) -> Tracks:
    return assemble(side.states, np.searchsorted(times, side.times.values))


def _check_spacing(side: _Timed) -> None:
    """Whole times are taken for steps, which milliseconds and the like are not."""
    gaps = np.diff(np.sort(pd.unique(side.times.values)))
    if len(gaps) > 2 and gaps.min() > 1:
        report(SPACED_STEPS(side.states.name, gap=np.median(gaps)))


def _common_grid(stepped: Sequence[_Stepped], dt: float | None) -> TimeGrid | None:
    """The grid of sets that all have steps already."""
    grids = [each.tracks.grid for each in stepped]
    first = next(filter(None, grids), None)
    if first is None:
        return None
    if len(set(grids)) > 1 and all(each.counted for each in stepped if each.tracks.grid):
        if None not in grids:
            report(OTHER_TIMES(stepped[1].name))
        return None
    _check_dt(first, dt)
    for each in stepped:
        if each.tracks.grid is None:
            _check_countable(each.name, first, dt)
    return first


def _grid_for(timed: Sequence[_Timed], stepped: Sequence[_Stepped], dt: float | None) -> TimeGrid:
    """The grid for times, which a set on the other side may have settled."""
    dates = timed[0].times.dates
    _check_kind(timed[-1], dates)
    grid = stepped[0].tracks.grid if stepped else None
    if grid is None:
        values = [each.times.values for each in timed]
        grid = find_grid(values, dt, dates, from_first=len(timed) > 1)
        if stepped:
            _check_countable(stepped[0].name, grid, dt)
    _check_dt(grid, dt)
    for each in timed:
        if dt is None and len(timed) + len(stepped) > 1:
            _check_rate(each, grid)
    return grid


def _check_kind(side: _Timed, dates: bool) -> None:
    if side.times.dates != dates:
        kinds = ("plain numbers", "dates")
        raise InputError(
            f"{side.states.name}: its times are {kinds[side.times.dates]}, but the other "
            f"side's are {kinds[dates]}; write both alike"
        )


def _check_dt(grid: TimeGrid, dt: float | None) -> None:
    if dt is not None and not np.isclose(dt, grid.dt, rtol=1e-6, atol=0):
        raise InputError(f"dt is {dt:g}, but the input already has {describe(grid)}")


def _check_countable(name: str, grid: TimeGrid, dt: float | None) -> None:
    is_countable = not grid.dates and grid.origin == 0
    if dt is None or not is_countable:
        report(STEPS_AND_TIMES(name, grid=describe(grid), dt=grid.dt if is_countable else None))


def _check_rate(side: _Timed, grid: TimeGrid) -> None:
    step, off = steps_on(grid, side.times.values)
    gaps = np.diff(np.unique(step))
    if len(gaps) > 1 and not off.any() and (stride := np.gcd.reduce(gaps)) > 1:
        unit = ". Or are its times in another unit than the other side's?" * int(stride % 1000 == 0)
        report(SLOWER_SIDE(side.states.name, stride=stride, dt=grid.dt, unit=unit))


def _placed(side: _Timed, grid: TimeGrid | None, timed: Sequence[_Timed]) -> Tracks:
    if grid is None:
        return assemble(side.states, side.times.values.astype(np.int64))
    _check_kind(side, grid.dates)
    step, off = steps_on(grid, side.times.values)
    if off.any():
        row, truth = int(off.argmax()), timed[0].states
        is_certain = truth.cov is None and truth.existence is None and truth.mixture is None
        fields = {"time": show(side.times.values[row], grid.dates), "grid": describe(grid)}
        can = len(timed) == 2 and is_certain
        report(OFF_THE_GRID(side.states.reading.at(row), interpolate=can or None, **fields))
    return assemble(side.states, step, grid)


def _moved(side: _Stepped, grid: TimeGrid | None) -> Tracks:
    """A set renumbered to a grid that has the same spacing."""
    tracks, own = side.tracks, side.tracks.grid
    if not tracks.distinct and grid is None:
        return tracks
    if own is not None and grid is not None and own != grid and tracks.distinct:
        ends = np.array([tracks.steps[0], tracks.steps[-1]])
        step, off = steps_on(grid, own.origin + ends * own.dt)
        alike = own.dates == grid.dates and np.isclose(own.dt, grid.dt, rtol=1e-3, atol=0)
        if off.any() or np.ptp(step - ends) or not alike:
            raise InputError(
                f"{side.name} has {describe(own)}, but the other side has {describe(grid)}; "
                "resample one of them"
            )
        tracks = tracks.shift(int(step[0] - ends[0]))
    return tracks if own == grid else unchecked_copy(tracks, grid=grid)
