"""Closing the bounds on a hard instance: multipliers from one side, the solver from the other."""

import math
import time
from collections import deque
from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.optimisation.found import TOLERANCE, Found
from ptgospa_cvx.optimisation.lagrangian.bound import Bound, Restriction
from ptgospa_cvx.optimisation.lagrangian.chains import chain
from ptgospa_cvx.optimisation.lagrangian.compiler import Loops
from ptgospa_cvx.optimisation.lagrangian.multipliers import Multipliers
from ptgospa_cvx.optimisation.lagrangian.rounding import reinforce
from ptgospa_cvx.optimisation.progress import Progress
from ptgospa_cvx.solvers.backend import Status
from ptgospa_cvx.solvers.binary import solve_from_relaxation
from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.solvers.relaxation import Solution, solve_relaxation
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.support.arrays import Floats

# These affect the speed alone. The solver is first asked when the bound moves by less than this
# share of the cost, or after so many rounds. It may then use moves with this much regret, as a
# share of the largest gain.
_SETTLED, _PATIENCE, _NEAR = 1e-5, 80, 1e-3
# After so many rounds the multipliers are left as they are.
_ROUNDS = 1500
# With more variables than this left to prove the exact value, a better assignment is sought first.
_LARGE = 20_000
_ROUNDINGS = 4


@dataclass
class _Side:
    """One method's best weights and their earnings. None earn more than `ceiling + noise`."""

    weight: Floats
    earnings: float
    ceiling: float = math.inf
    noise: float = 0.0

    @property
    def gap(self) -> float:
        return max(self.ceiling - self.earnings, 0.0)

    def lower_ceiling(self, ceiling: float, noise: float) -> None:
        if ceiling + noise < self.ceiling + self.noise:
            self.ceiling, self.noise = ceiling, noise


class LagrangianSearch:
    """Finds where the optimum lies by the method of multipliers, and has the solver look there."""

    def __init__(self, gains: Gains, session: Session, loops: Loops, progress: Progress) -> None:
        self.chains = chains = chain(gains)
        self.session, self.loops, self.progress = session, loops, progress
        self.multipliers = Multipliers(chains, loops)
        self.near = _NEAR * chains.scale[chains.segments.first[chains.free]]
        nothing = np.zeros(len(chains.gain))
        self.relaxed, self.whole = _Side(nothing, chains.offset), _Side(nothing, chains.offset)
        self.status: Status = "optimal"
        self.size, self.roundings = Size(), 0
        self._bound: tuple[Floats, Bound] | None = None

    def find(self, *, binary: bool) -> Found:
        """The best assignment, or the best that the limits allow."""
        if not self.multipliers.rounds:
            self._converge(binary)
        side = self.whole if binary else self.relaxed
        if binary:
            self._close_gap()
        elif not self._closed(side, TOLERANCE / 2) and not self._stopped:
            self._solve(self.bound.restrict(math.inf), math.inf, binary=False)
        status: Status = "time_limit" if self.session.expired else self.status
        if self._closed(side, TOLERANCE / 2):
            status = "optimal"
        return Found(self.chains.assignment(side.weight), status, side.gap, side.noise, self.size)

    @property
    def bound(self) -> Bound:
        """What the best multipliers so far prove."""
        best = self.multipliers.best
        if self._bound is None or self._bound[0] is not best:
            self._bound = best, Bound(self.chains, best, self.loops)
            for side in (self.relaxed, self.whole):
                side.lower_ceiling(self._bound[1].earnings, self._bound[1].rounding)
        return self._bound[1]

    def _converge(self, binary: bool) -> None:
        """Move the multipliers until their bound meets a solution of the LP."""
        multipliers, relaxed, deadline = self.multipliers, self.relaxed, self.session.deadline
        hurry = math.inf if deadline is None else 0.65 * time.perf_counter() + 0.35 * deadline
        recent: deque[float] = deque([math.inf], maxlen=3)
        earliest, latest = 0.0, _PATIENCE
        while True:
            multipliers.advance()
            recent.append(multipliers.earnings)
            rounds, cost = multipliers.rounds, self._cost(multipliers.least)
            self._report(binary)
            if multipliers.least - relaxed.earnings <= max(TOLERANCE / 10 * cost, relaxed.noise):
                break
            if time.perf_counter() > hurry and not self.roundings:
                self._round()
            last = multipliers.resting or rounds >= _ROUNDS
            settled = max(recent) - min(recent) <= _SETTLED * cost and rounds >= earliest
            if (last or settled or rounds >= latest) and not self._stopped:
                self._solve(self.bound.restrict(self.near, multipliers.weight), 0.0, binary=False)
                earliest, latest = 1.3 * rounds + 5, 2 * rounds
                last |= self._closed(relaxed, TOLERANCE / 10)
            if last or self._stopped:
                break
        self._offer_rounded(multipliers.weight)
        self._report(binary, self.bound.earnings)

    def _close_gap(self) -> None:
        """Find a good whole assignment, then solve the program of all that could be better."""
        whole, bound = self.whole, self.bound
        found = [self.relaxed.weight]
        while not (self._closed(whole, TOLERANCE / 1000) or self._stopped):
            distance = bound.earnings - whole.earnings
            if not self._closed(whole, TOLERANCE) and len(found) == 1:
                found.append(self._round())
                self._solve(bound.restrict(self.near, whole.weight, *found), 0.0, binary=True)
                continue
            rest = bound.restrict(distance, whole.weight)
            if rest.reduced.program.size.variables > _LARGE and len(found) <= _ROUNDINGS:
                found.append(self._round())
                self._solve(bound.restrict(self.near, whole.weight, *found), 0.0, binary=True)
                continue
            self._solve(rest, distance, binary=True)
            return

    def _solve(self, restriction: Restriction, limit: float, *, binary: bool) -> None:
        """Solve a program that has every assignment within `limit` of the bound."""
        program = restriction.reduced.program
        solution: Solution
        solution = relaxation = solve_relaxation(program, self.session)
        self._offer(restriction.weight(relaxation.point))
        if binary:
            solution = solve_from_relaxation(program, relaxation, self.session)
        earnings = self._offer(restriction.weight(solution.point))
        self.status, self.size = solution.status, program.size
        ceiling = max(earnings + solution.gap, self.bound.earnings - limit)
        for side in (self.whole,) if binary else (self.whole, self.relaxed):
            side.lower_ceiling(ceiling, solution.noise + self.bound.rounding)
        self._report(binary)

    def _round(self) -> Floats:
        self.roundings += 1
        return self._offer_rounded(reinforce(self.multipliers, 0.01, self.roundings, self.session))

    def _offer_rounded(self, weight: Floats) -> Floats:
        rounded = self.chains.unopposed(weight > 0.5).astype(float)
        self._offer(rounded)
        return rounded

    def _offer(self, weight: Floats) -> float:
        """The earnings of these feasible weights, which are kept if they are the best."""
        earnings = self.chains.earnings(weight)
        is_whole = not ((weight > 0) & (weight < 1)).any()
        for side in (self.relaxed, self.whole) if is_whole else (self.relaxed,):
            if earnings > side.earnings:
                side.weight, side.earnings = weight, earnings
        return earnings

    def _report(self, binary: bool, ceiling: float = math.inf) -> None:
        side = self.whole if binary else self.relaxed
        ceiling = min(ceiling, side.ceiling, self.multipliers.least)
        self.progress.report(side.earnings, ceiling, binary=binary)

    def _cost(self, earnings: float) -> float:
        return max(self.progress.unassigned - earnings, 0.0)

    def _closed(self, side: _Side, share: float) -> bool:
        return side.gap <= max(share * self._cost(side.earnings), side.noise)

    @property
    def _stopped(self) -> bool:
        return self.session.expired or self.status != "optimal"
