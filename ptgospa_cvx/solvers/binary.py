"""Solving a binary program, from its relaxation or outright."""

import logging
import math
from dataclasses import replace

import numpy as np

from ptgospa_cvx.solvers.backend import worst
from ptgospa_cvx.solvers.program import Program, duality_gap, reduced_costs
from ptgospa_cvx.solvers.relaxation import Relaxation, Solution
from ptgospa_cvx.solvers.session import LARGEST_COST, Session
from ptgospa_cvx.support.arrays import Floats, Mask

_log = logging.getLogger("ptgospa_cvx.progress")


def solve_binary(program: Program, session: Session) -> Solution:
    """Hand the program to the solver. With no answer, the point is 0 and the gap infinite."""
    nothing = np.zeros(len(program.cost))
    if not len(nothing):
        return Solution(nothing, "optimal", 0.0, 0.0)
    scaled, unit = program.scaled(LARGEST_COST)
    point, _, outcome = session.solve_program(scaled, binary=True)
    if point is None:
        return Solution(nothing, outcome.status, math.inf, 0.0)
    noise = session.resolution * LARGEST_COST * unit
    return Solution(point, outcome.status, outcome.known_gap * unit, noise)


def solve_from_relaxation(program: Program, relaxation: Relaxation, session: Session) -> Solution:
    """Keep the components that came out whole, which are proved, and solve each of the others."""
    point, status = relaxation.point.copy(), relaxation.status
    gap, noise = relaxation.gap, relaxation.noise
    parts = relaxation.components.containing(_fractional(program, point))
    for number, part in enumerate(parts[:, None], 1):
        columns, rows = relaxation.components.members(part)
        _log.debug("binary program %d of %d, %d variables", number, len(parts), len(columns))
        whole = _close_gap(
            program.part(columns, rows), point[columns], relaxation.dual[rows], session
        )
        point[columns], status = whole.point, worst(status, whole.status)
        gap, noise = gap + whole.gap, noise + whole.noise
    return Solution(point, status, gap, noise)


def _fractional(program: Program, point: Floats) -> Mask:
    return program.assigns & (point > 0) & (point < 1)


def _close_gap(program: Program, relaxed: Floats, dual: Floats, session: Session) -> Solution:
    """Round for an upper bound, fix all that would cost more than the gap, and solve the rest."""
    whole = program.assigns & ~_fractional(program, relaxed)
    rounded = _solve_rest(program, whole, relaxed, program.tight, session)
    gap = duality_gap(program, rounded.point, dual)
    rounding = session.resolution * float(np.abs(program.cost).max())
    if gap <= rounding:
        return Solution(rounded.point, "optimal", 0.0, gap)

    reduced = reduced_costs(program, dual)
    limit = gap * (1 + 1e-6) + rounding
    cheaper = (reduced < 0).astype(float)
    best = _solve_rest(program, np.abs(reduced) > limit, cheaper, dual > limit, session)
    best_gap = duality_gap(program, best.point, dual)
    if best_gap > gap:
        return replace(best, point=rounded.point, gap=min(gap, best.gap))
    return replace(best, gap=min(best_gap, best.gap))


def _solve_rest(
    program: Program, fixed: Mask, point: Floats, tight: Mask, session: Session
) -> Solution:
    rest = solve_binary(program.fix(fixed, point, tight), session)
    merged = point.copy()
    merged[~fixed] = rest.point
    # Without an answer, assigning nothing is the one point known to be feasible.
    feasible = program.accept(merged, binary=True) is not None
    return replace(rest, point=merged if feasible else np.zeros(len(point)))
