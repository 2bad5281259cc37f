"""Finding the even grid of steps on which some times lie."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from fractions import Fraction

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.findings import Hint, error
from ptgospa_cvx.limits import MAX_STEPS
from ptgospa_cvx.models import TimeGrid
from ptgospa_cvx.support.arrays import Floats, Ints, Mask

TOLERANCE = 0.02
"""How far from the grid a time may lie, in steps. It admits 30 Hz printed to milliseconds."""

GIVE_DT = Hint("gives the time of one step", dt="TIME")
SINGLE_TIMES = error(
    "single-times",
    "each side has a single time, and the two differ",
    "Each side has only one time, and the two differ. Give the length of a step as `dt`.",
    GIVE_DT,
)


def find_grid(
    sides: Sequence[Floats], dt: float | None, dates: bool, *, from_first: bool = False
) -> TimeGrid:
    """The grid that most of the times lie on; `steps_on` tells whether all do.

    Step 0 is at time 0, or just after, so that files which are read apart agree. With
    `from_first`, it is at the earliest time instead if that would be a huge step.
    """
    distinct = [np.unique(times) for times in sides if len(times)]
    dt = dt or _spacing(distinct)
    grid = TimeGrid(dt=dt, dates=dates)
    if steps_on(grid, distinct[0])[1].mean() >= 0.5:
        grid = TimeGrid(dt=dt, origin=_phase(distinct[0], dt), dates=dates)
    first = int(steps_on(grid, np.array([min(times[0] for times in distinct)]))[0][0])
    if from_first and (dates or abs(first) > MAX_STEPS):
        origin = Fraction(str(grid.origin)) + first * Fraction(str(dt))
        return TimeGrid(dt=dt, origin=float(origin), dates=dates)
    return grid


def steps_on(grid: TimeGrid, times: Floats) -> tuple[Ints, Mask]:
    """The nearest step to each time, and whether the time is too far from it."""
    with np.errstate(over="ignore"):
        exact = ((times - grid.origin) / grid.dt).clip(-(2.0**52), 2.0**52)
    step = np.rint(exact)
    return step.astype(np.int64), (np.abs(exact - step) > TOLERANCE) | (np.abs(step) == 2.0**52)


def fit_grid(step: Ints, times: Floats, dates: bool) -> TimeGrid | None:
    """The grid on which rows that give both a step and a time lie, if there is one."""
    steps, first = np.unique(step, return_index=True)
    if len(steps) < 2 or not (np.diff(times[first]) > 1e-100).all():
        return None
    dt = _plainest_spacing(times[first], steps - steps[0])
    origin = times[first[0]] - steps[0] * dt
    slack = _noise(times) + np.ptp(times - step * dt)
    grid = TimeGrid(dt=dt, origin=_plainest(origin, slack), dates=dates)
    nearest, off = steps_on(grid, times)
    return None if off.any() or (nearest != step).any() else grid


def describe(grid: TimeGrid) -> str:
    """A grid in words."""
    unit = " s" if grid.dates else ""
    return f"steps of {grid.dt:.10g}{unit} from {show(grid.origin, grid.dates)}"


def show(time: float, dates: bool) -> str:
    """One time in words."""
    if dates and abs(time) < 6e10:
        moment = datetime.fromtimestamp(0, UTC) + timedelta(seconds=time)
        return moment.replace(tzinfo=None).isoformat(" ")
    return f"{time:.15g}"


def _noise(times: Floats) -> float:
    return 4 * float(np.spacing(np.abs(times).max()))


def _spacing(sides: Sequence[Floats]) -> float:
    """The most common gap between one side's times, made precise over the whole span."""
    times = np.unique(np.concatenate(sides))
    gaps = np.sort(np.concatenate([np.diff(side) for side in sides]))
    gaps = gaps[gaps > max(_noise(times), 1e-7 * gaps.max(initial=0), 1e-100)]
    if not len(gaps):
        if np.ptp(times) > _noise(times):
            raise InputError(SINGLE_TIMES())
        return 1.0
    ends = np.searchsorted(gaps, gaps * (1 + 4 * TOLERANCE), side="right")
    most = int((ends - np.arange(len(gaps))).argmax())
    common = gaps[most : ends[most]]
    step = np.concatenate([[0], np.cumsum(np.rint(np.diff(times) / common.mean()))])
    dt = _plainest_spacing(times, step) if step[-1] else np.inf
    if step[-1] and np.ptp(times - times[0] - step * dt) <= 2 * TOLERANCE * dt:
        return dt
    # No grid fits, so the usual gap serves to name the time that is off it.
    return float(f"{np.median(common):.6g}")


def _plainest_spacing(times: Floats, step: Floats | Ints) -> float:
    """The shortest number that fits about as well as the ratio of the two spans."""

    def misfit(dt: float) -> float:
        return float(np.ptp(times - times[0] - step * dt))

    ratio = float((times[-1] - times[0]) / step[-1])
    roundings = list(_roundings(ratio))
    rate = [1 / round(1 / ratio)] if ratio < 1 else []
    allowed = max(min(1.5 * misfit(ratio), TOLERANCE * ratio), misfit(ratio)) + _noise(times)
    return next(dt for dt in (*roundings[:2], *rate, *roundings[2:]) if misfit(dt) <= allowed)


def _roundings(value: float) -> Iterator[float]:
    return (float(f"{value:.{digits}g}") for digits in range(1, 18))


def _plainest(value: float, slack: float) -> float:
    return next(each for each in (0.0, *_roundings(value)) if abs(each - value) <= slack)


def _phase(times: Floats, dt: float) -> float:
    """The first time from 0 on of the grid through most of `times`."""
    middle = times[len(times) // 2]
    with np.errstate(all="ignore"):
        offset = np.nan_to_num(((times - middle) / dt + 0.5) % 1 - 0.5)
    typical = times[np.argsort(offset)[len(times) // 2]]
    # Decimal arithmetic keeps the microseconds of a date, which floats would blur.
    return float(Fraction(str(_plainest(typical, _noise(times) / 4))) % Fraction(str(dt)))
