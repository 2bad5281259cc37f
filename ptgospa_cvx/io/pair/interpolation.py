"""A truth that was logged at its own rate, read linearly at the estimate's times."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ptgospa_cvx.costs.coordinates import wrap
from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.findings import error, warning
from ptgospa_cvx.limits import MAX_STATES
from ptgospa_cvx.probes.wraps import is_angle, periods_to_try
from ptgospa_cvx.support.arrays import Floats, Ints, Mask, expand, following
from ptgospa_cvx.support.words import count, label

_TURN = np.array([0] * 6 + [2 * np.pi])

UNCERTAIN_TRUTH = error(
    "uncertain-truth",
    "interpolation needs a certain truth, and this one has {what}",
    "`interpolate` is given, but the truth has covariances, existence probabilities or "
    "hypotheses. There is no single way to interpolate those.",
)
LONG_WAY_ROUND = warning(
    "long-way-round",
    "coordinate {name} jumps by about {period:.3g} and is interpolated the long way; if it wraps, "
    "name it as an angle, such as bearing",
    "A coordinate of the truth seems to wrap, but is interpolated the long way round. Name it as "
    "an angle, such as `bearing`.",
)
OUTSIDE_TRUTH = warning(
    "outside-truth",
    "{states} of the estimate fell outside the times of {truth} or in its holes, where nothing is "
    "interpolated; they count as false",
    "Under `interpolate`, some estimates lie outside the truth's times, or in a gap [too long to "
    "bridge](formats.md#times). They count as false.",
)
UNSAMPLED = warning(
    "unsampled",
    "{what}, and go unscored",
    "Under `interpolate`, the truth is scored only at the estimate's times, which miss whole "
    "tracks or much of the truth. As a row count, it covers the rows that are not the last before "
    "one of those times.",
)


@dataclass(frozen=True)
class Interpolated:
    """The truth's new rows, sorted by track and step. Step `k` is at `times[k]`.

    `row` is the truth's own row at or before each new one, which gives its track.
    """

    times: Floats
    row: Ints
    step: Ints
    mean: Floats
    box: Floats | None
    cuboid: Floats | None
    estimate_step: Ints
    outside: int
    """The estimate's states at times for which no track of the truth has a value."""


def interpolate(
    name: str,
    track: Ints,
    time: Floats,
    mean: Floats,
    estimate_time: Floats,
    *,
    dims: Sequence[str] | None = None,
    cov: Floats | None = None,
    existence: Floats | None = None,
    box: Floats | None = None,
    cuboid: Floats | None = None,
) -> Interpolated:
    """Each track at each of the estimate's times that lies between two of its states.

    Nothing is extrapolated, and no hole is bridged: neither a row of NaN or of existence 0, nor
    a gap that `_holes` finds too long. A coordinate named as an angle goes the short way round.
    """
    present = _certain_rows(name, mean, cov, existence)
    times, estimate_step = np.unique(estimate_time, return_inverse=True)
    # Two ways of computing one time may differ in the last digits.
    noise = 4 * np.spacing(np.abs(np.concatenate([time, times])).max(initial=0))
    order = np.lexsort((time, track))
    after, start = following(order, 0), time[order]
    gap = np.where(following(track[order], -1) == track[order], time[after] - start, np.nan)
    if (twice := gap <= noise).any():
        raise InputError(f"{name}: a track has two states at time {start[twice][0]:.15g}")
    joined = present[order] & present[after] & ~_holes(track[order], gap)

    first = np.searchsorted(times, start - noise)
    stop = np.where(joined, following(first, 0), np.searchsorted(times, start + noise, "right"))
    stop = np.where(present[order], stop, first)
    if (size := (stop - first).sum()) > MAX_STATES:
        raise InputError(
            f"{name}: {size:,} interpolated states is past the limit of {MAX_STATES:,}"
        )
    which, step = expand(first, stop)
    elapsed = times[step] - start[which]
    between = joined[which] & (elapsed > noise)
    row, later = order[which], np.where(between, after[which], order[which])
    share = np.where(between, elapsed / gap[which], 0)[:, None]

    outside = int((~np.isin(estimate_step, step)).sum())
    _warn_of_what_is_left(name, outside, track[present], time[present], track[row], times)
    return Interpolated(
        times,
        row,
        step,
        _blend(name, mean[row], mean[later], share, dims),
        None if box is None else box[row] + share * (box[later] - box[row]),
        None if cuboid is None else cuboid[row] + share * wrap(cuboid[later] - cuboid[row], _TURN),
        estimate_step,
        outside,
    )


def _certain_rows(name: str, mean: Floats, cov: Floats | None, existence: Floats | None) -> Mask:
    """Which rows hold a state. There is no one way to interpolate an uncertain one."""
    present = ~np.isnan(mean).all(axis=1) & (True if existence is None else existence != 0)
    spread = cov is not None and cov[present].any()
    if spread or (existence is not None and (existence[present] != 1).any()):
        what = "covariances" if spread else "existence probabilities"
        raise InputError(UNCERTAIN_TRUTH(name, what=f"{what}; leave those columns out"))
    return np.asarray(present)


def _holes(track: Ints, gap: Floats) -> Mask:
    """Which gaps are too long for their track's rate; a track's end has the gap NaN.

    The limit is 1.5 usual gaps, so that one lost sample is a hole. In a log with much jitter it
    is the usual gap and 4.5 median deviations. A track of a few states has the whole log's.
    """

    def median(values: Floats) -> Floats:
        groups = pd.Series(values).groupby(track)
        own = groups.transform("quantile", interpolation="lower")
        whole = pd.Series(values).quantile(interpolation="lower")
        return np.where(groups.transform("count") >= 3, own, whole)

    usual = median(gap)
    return ~(gap <= (1 + 1e-6) * usual + np.maximum(usual / 2, 4.5 * median(np.abs(gap - usual))))


def _blend(
    name: str, start: Floats, end: Floats, share: Floats, dims: Sequence[str] | None
) -> Floats:
    move = end - start
    blend = start + share * move
    for axis in range(start.shape[1]) if len(start) else ():
        dim = dims[axis] if dims else None
        for period in periods_to_try(dim, start[:, axis], end[:, axis]):
            if is_angle(dim):
                over = np.abs(move[:, axis]) > period / 2
                short = wrap(move[over, axis, None], np.array([period])) * share[over]
                low = 0 if min(start[:, axis].min(), end[:, axis].min()) >= 0 else -period / 2
                blend[over, axis] = (start[over, axis] + short[:, 0] - low) % period + low
            elif 0 < (np.abs(move[:, axis]) > 0.9 * period).mean() < 0.5:
                report(LONG_WAY_ROUND(name, name=label(dim or axis), period=period))
    return blend


def _warn_of_what_is_left(
    name: str, outside: int, track: Ints, time: Floats, kept: Ints, times: Floats
) -> None:
    if outside:
        report(OUTSIDE_TRUTH(states=count(outside, "state"), truth=name))
    if lost := len(np.setdiff1d(track, kept)):
        report(UNSAMPLED(name, what=f"{count(lost, 'track')} met none of the estimate's times"))
    elif len(times) > 1:
        margin = 2 * np.median(np.diff(times))
        beyond = (time < times[0] - margin) | (time > times[-1] + margin)
        if beyond.sum() > 0.2 * len(time):
            share = f"{beyond.sum():,} of its {len(time):,} states"
            report(UNSAMPLED(name, what=f"{share} lie before or after all of the estimate's times"))
