"""Solving a reduced program's relaxation, component by component, with a proof from its duals."""

import logging
from dataclasses import replace

import numpy as np

from ptgospa_cvx.optimisation.components import Components
from ptgospa_cvx.solvers.certify import duality_gap
from ptgospa_cvx.solvers.program import Program, snap
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.solvers.solution import Solution, worst
from ptgospa_cvx.support.arrays import Ints, changes

_log = logging.getLogger("ptgospa_cvx.progress")

# Variables to a call: enough to spread a call's fixed cost, few enough to keep simplex fast.
_BATCH = 10_000


def solve_relaxation(program: Program, session: Session) -> Solution:
    """Solve each distinct component once. A variable in no row needs no solver.

    There is always a point: where the solver gives none, it is 0, which assigns nothing.
    """
    components, known = Components(program), session.solved
    keys = components.fingerprints()
    new = np.array(list({key: n for n, key in enumerate(keys) if key not in known}.values()), int)
    size = components.sizes[new]
    batches = np.split(new, np.flatnonzero(changes((np.cumsum(size) - size // 2) // _BATCH)))[1:]
    for number, batch in enumerate(batches, 1):
        _log.debug("linear program %d of %d", number, len(batches))
        parts = _solve(program, components, batch, session)
        known.update(zip((keys[n] for n in batch), parts, strict=True))

    parts = [known[key] for key in keys]
    x = np.where(program.cost < 0, program.upper, program.lower)
    duals = np.zeros(len(program.row_upper))
    columns, rows = components.members(np.arange(len(keys)))
    x[columns] = np.concatenate([np.zeros(0), *(part.x for part in parts)])
    solution = Solution(worst(*(part.status for part in parts)), x, duals, size=program.size)
    if all(part.duals is not None for part in parts):
        duals[rows] = np.concatenate([np.zeros(0), *(part.duals for part in parts)])
    elif solution.status == "optimal":
        tolerance = session.resolution * float(np.abs(program.cost).max())
        return replace(solution, tolerance=tolerance).with_gap(program.objective(x), 0.0)
    excess = duality_gap(program, x, duals)
    if solution.status == "optimal":
        solution, excess = replace(solution, tolerance=excess), 0.0
    return solution.with_gap(program.objective(x), excess)


def _solve(
    program: Program, components: Components, batch: Ints, session: Session
) -> list[Solution]:
    """Solve some components in one call, each scaled on its own so that faint ones count too."""
    part = program.part(*components.members(batch)).relaxed()
    sizes, heights = components.sizes[batch], components.heights[batch]
    unit = np.maximum.reduceat(np.abs(part.cost), np.cumsum(sizes) - sizes)
    unit[unit == 0] = 1
    found = session.solve(replace(part, cost=part.cost / unit.repeat(sizes)))
    x = np.zeros(len(part.cost)) if found.x is None else snap(found.x)
    points = np.split(x, np.cumsum(sizes)[:-1])
    if found.duals is None and found.status == "optimal":
        return [Solution(found.status, own) for own in points]
    duals = unit.repeat(heights) * (0 if found.duals is None else found.duals)
    shares = np.split(duals, np.cumsum(heights)[:-1])
    return [Solution(found.status, *own) for own in zip(points, shares, strict=True)]
