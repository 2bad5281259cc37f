"""Solving a reduced program in integers, from its relaxation or outright.

There is always a point: where the solver gives none, it is 0, which assigns nothing.
"""

import logging
from dataclasses import replace

import numpy as np

from ptgospa_cvx.optimisation.components import Components
from ptgospa_cvx.solvers.certify import duality_gap, reduced_costs
from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.solvers.solution import Solution, worst
from ptgospa_cvx.support.arrays import Floats, Mask

_log = logging.getLogger("ptgospa_cvx.progress")


def solve_outright(program: Program, session: Session) -> Solution:
    """Hand the program to the solver in one piece."""
    solution = session.solve(program)
    return solution if solution.x is not None else replace(solution, x=np.zeros(len(program.cost)))


def solve_from_relaxation(program: Program, relaxed: Solution, session: Session) -> Solution:
    """Keep the components that came out integral, which are proved, and solve the others."""
    assert relaxed.duals is not None
    x, status, gap, tolerance = relaxed.point.copy(), relaxed.status, relaxed.gap, relaxed.tolerance
    if not (fractional := _fractional(program, x)).any():
        return relaxed
    components = Components(program)
    parts = components.containing(fractional)
    for number, part in enumerate(parts[:, None], 1):
        columns, rows = components.members(part)
        _log.debug("binary program %d of %d, %d variables", number, len(parts), len(columns))
        best = _close_gap(program.part(columns, rows), x[columns], relaxed.duals[rows], session)
        x[columns], status = best.point, worst(status, best.status)
        gap, tolerance = gap + best.gap, tolerance + best.tolerance
    solution = Solution(status, x, tolerance=tolerance, size=program.size)
    return solution.with_gap(program.objective(x), gap)


def _fractional(program: Program, x: Floats) -> Mask:
    return program.integrality & (x > 0) & (x < 1)


def _close_gap(program: Program, relaxed: Floats, duals: Floats, session: Session) -> Solution:
    """Round for an upper bound, fix all that would cost more than the gap, and solve the rest."""
    integral = program.integrality & ~_fractional(program, relaxed)
    rounded = _solve_rest(program, program, integral, relaxed, session).point
    gap = duality_gap(program, rounded, duals)
    rounding = session.resolution * float(np.abs(program.cost).max())
    if gap <= rounding:
        return Solution("optimal", rounded, tolerance=gap).with_gap(program.objective(rounded), 0)

    reduced, limit = reduced_costs(program, duals), gap * (1 + 1e-6) + rounding
    equalities = replace(program, row_lower=np.where(duals > limit, program.row_upper, -np.inf))
    cheaper = np.where(reduced < 0, program.upper, program.lower)
    best = _solve_rest(program, equalities, np.abs(reduced) > limit, cheaper, session)
    best_gap = duality_gap(program, best.point, duals)
    x = rounded if best_gap > gap else best.point
    return replace(best, x=x).with_gap(program.objective(x), min(gap, best_gap, best.gap))


def _solve_rest(
    program: Program, narrowed: Program, fixed: Mask, x: Floats, session: Session
) -> Solution:
    """Solve a narrowed copy of the program with some columns fixed, for a point of the whole."""
    rest, merged = solve_outright(narrowed.fix(fixed, x), session), x.copy()
    merged[~fixed] = rest.point
    return replace(rest, x=np.zeros(len(x)) if program.accept(merged) is None else merged)
