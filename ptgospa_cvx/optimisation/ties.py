"""The one rule for where a switch is reported: as late as it can be at no cost."""

from dataclasses import replace

import numpy as np

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.support.arrays import Ints, changes, merge_sort


def postpone(assignment: Assignment, gains: Gains) -> Assignment:
    """Take a pair up only when it gains, and let it go only when another needs its trajectories."""
    return _postpone_releases(_postpone_rises(assignment, gains), gains)


def _postpone_rises(assignment: Assignment, gains: Gains) -> Assignment:
    pair, first, change = assignment.pair, assignment.first, assignment.change
    gain = _next(gains.pair, gains.step, pair, first, assignment.steps)
    release = _next(pair[change < 0], first[change < 0], pair, first, assignment.steps)
    latest = np.minimum.reduce([gain, release, _same_cost_until(first, gains)])
    return replace(assignment, first=np.where(change > 0, latest, first)).compact()


def _postpone_releases(assignment: Assignment, gains: Gains) -> Assignment:
    first, change = assignment.first, assignment.change
    latest = _same_cost_until(first, gains)
    for owner in (assignment.row[assignment.pair], assignment.column[assignment.pair]):
        rise = _next(owner[change > 0], first[change > 0], owner, first, assignment.steps)
        latest = np.minimum(latest, rise)
    return replace(assignment, first=np.where(change < 0, latest, first)).compact()


def _next(event_owner: Ints, event_step: Ints, owner: Ints, step: Ints, steps: int) -> Ints:
    """For each (owner, step), that owner's first event at or after the step, or `steps`."""
    events = merge_sort(np.append(event_owner * steps + event_step, np.iinfo(np.int64).max))
    return np.minimum(events[np.searchsorted(events, owner * steps + step)] - owner * steps, steps)


def _same_cost_until(step: Ints, gains: Gains) -> Ints:
    """The last step of the run of equal switch costs that holds each step."""
    ends = np.append(np.flatnonzero(changes(gains.switch_cost[:-1]))[1:] - 1, gains.steps)
    return ends[np.searchsorted(ends, step)]
