"""Solving a program's relaxation, component by component, with a proof from its duals."""

import logging
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ptgospa_cvx.solvers.backend import Status, worst
from ptgospa_cvx.solvers.components import Components
from ptgospa_cvx.solvers.program import Program, duality_gap
from ptgospa_cvx.solvers.session import LARGEST_COST, Session
from ptgospa_cvx.support.arrays import Floats, Ints, changes

_log = logging.getLogger("ptgospa_cvx.progress")

# Variables to a call: enough to spread CVXPY's fixed cost, few enough to keep simplex fast.
_BATCH = 10_000


@dataclass(frozen=True)
class Solution:
    """A feasible point, whose cost is at most `gap + noise` above the optimum.

    `gap` is what a solver left open. `noise` is what its tolerances may hide.
    """

    point: Floats
    status: Status
    gap: float
    noise: float


@dataclass(frozen=True)
class Relaxation(Solution):
    """A solution of the linear program, with each row's dual and the program's components."""

    dual: Floats
    components: Components


class _Answer(NamedTuple):
    point: Floats
    dual: Floats | None
    status: Status


def solve_relaxation(program: Program, session: Session) -> Relaxation:
    """Solve each distinct component once. A variable in no row needs no solver."""
    components = Components(program)
    keys = components.fingerprints()
    known: dict[Hashable, _Answer] = session.solved
    new = np.array(list({key: n for n, key in enumerate(keys) if key not in known}.values()), int)
    size = components.sizes[new]
    batches = np.split(new, np.flatnonzero(changes((np.cumsum(size) - size // 2) // _BATCH)))[1:]
    for number, batch in enumerate(batches, 1):
        _log.debug("linear program %d of %d", number, len(batches))
        answers = _solve(program, components, batch, session)
        known.update(zip((keys[n] for n in batch), answers, strict=True))

    answers = [known[key] for key in keys]
    point, dual = (program.cost < 0).astype(float), np.zeros(len(program.bound))
    columns, rows = components.members(np.arange(len(keys)))
    point[columns] = np.concatenate([[], *(answer.point for answer in answers)])
    status = worst(*(answer.status for answer in answers))
    duals = [answer.dual for answer in answers if answer.dual is not None]
    if len(duals) == len(answers):
        dual[rows] = np.concatenate([[], *duals])
    elif status == "optimal":
        noise = session.resolution * float(np.abs(program.cost).max())
        return Relaxation(point, status, 0.0, noise, dual, components)
    excess = duality_gap(program, point, dual)
    gap, noise = (0.0, excess) if status == "optimal" else (excess, 0.0)
    return Relaxation(point, status, gap, noise, dual, components)


def _solve(
    program: Program, components: Components, batch: Ints, session: Session
) -> list[_Answer]:
    """Solve some components in one call, each scaled on its own so that faint ones count too."""
    part = program.part(*components.members(batch))
    sizes, heights = components.sizes[batch], components.heights[batch]
    unit = np.maximum.reduceat(np.abs(part.cost), np.cumsum(sizes) - sizes) / LARGEST_COST
    unit[unit == 0] = 1
    point, dual, status = _call(replace(part, cost=part.cost / unit.repeat(sizes)), session)
    points = np.split(point, np.cumsum(sizes)[:-1])
    if dual is None:
        return [_Answer(own, None, status) for own in points]
    duals = np.split(dual * unit.repeat(heights), np.cumsum(heights)[:-1])
    return [_Answer(*own, status) for own in zip(points, duals, strict=True)]


def _call(program: Program, session: Session) -> _Answer:
    point, dual, outcome = session.solve_program(program, binary=False)
    if dual is not None:
        dual = np.nan_to_num(np.ravel(dual), posinf=0).clip(min=0)
    elif outcome.status != "optimal":
        dual = np.zeros(len(program.bound))
    return _Answer(np.zeros(len(program.cost)) if point is None else point, dual, outcome.status)
