"""Closing the bounds on a hard instance: multipliers from one side, the solver from the other."""

import math
import time
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.costs.gains import Gains
from ptgospa_cvx.formulations.reductions.segments import segment
from ptgospa_cvx.optimisation.lagrangian.branching import branch
from ptgospa_cvx.optimisation.lagrangian.chains import chain
from ptgospa_cvx.optimisation.lagrangian.compiler import Loops
from ptgospa_cvx.optimisation.lagrangian.incumbents import DualBound, Incumbents, Solver
from ptgospa_cvx.optimisation.lagrangian.multipliers import Multipliers
from ptgospa_cvx.optimisation.lagrangian.rounding import rounding_heuristic
from ptgospa_cvx.optimisation.lagrangian.warm_start import WarmStart
from ptgospa_cvx.optimisation.lagrangian.windows import Window, find_cuts, window
from ptgospa_cvx.optimisation.progress import Progress
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.solvers.solution import TOLERANCE, Solution
from ptgospa_cvx.support.arrays import Floats

# These affect the speed alone. The solver is asked when the bound drifts by less than a share of
# the cost, or when patience ends. After the last round the multipliers are left as they are.
_SETTLED, _PATIENCE, _ROUNDS = 1e-5, 100, 800
# An integral optimum is sought once the LP is known to this share of the steps' scales.
_ENOUGH = 3e-4
# A program of more variables waits, until its share of the segments is that of the rounds done.
_PROMPT = 10_000
# Under a time limit, an integral assignment is sought once this share of it has gone.
_HURRY = 0.35


class _Proof(NamedTuple):
    """A window's best integral weights, and the bound on them."""

    window: Window
    weight: Floats
    dual_bound: DualBound


class LagrangianSearch:
    """Finds where the optimum lies by the method of multipliers, and has the solver look there."""

    def __init__(
        self,
        gains: Gains,
        session: Session,
        loops: Loops,
        progress: Progress,
        warm: WarmStart | None,
    ) -> None:
        self.chains = chains = warm.chains(gains) if warm else chain(segment(gains), gains)
        self.solver, self.progress, self.warm = Solver(session), progress, warm
        self.multipliers = Multipliers(chains, loops, warm.recall(chains) if warm else None)
        self.best = Incumbents(chains, self.solver, np.zeros(len(chains.gain)))
        self.relaxed = self.integral = DualBound()
        self.rounded: Floats | None = None
        self.converged = False

    def find(self, *, binary: bool) -> tuple[Assignment, Solution]:
        """The best assignment, or the best that the limits allow."""
        solver = self.solver
        if not (self.converged or (binary and self.multipliers.rounds)):
            self._converge(binary)
            if self.warm:
                self.warm.remember(self.chains, self.multipliers.best, self.best.relaxed.weight)
        if binary:
            self._close_gap()
        elif not (self._closed(binary, TOLERANCE / 2) or solver.stopped):
            if solver.session.deadline:
                self._round()
            everything = self.multipliers.bound.restrict(math.inf)
            self._tighten(self.best.solve(everything, binary=False)[1], binary=False)
        best = self.best.integral if binary else self.best.relaxed
        dual_bound = self.integral if binary else self.relaxed
        status = "time_limit" if solver.session.expired else solver.status
        status = "optimal" if self._closed(binary, TOLERANCE / 2) else status
        solution = Solution(status, tolerance=dual_bound.tolerance, size=solver.size)
        gap = dual_bound.objective - best.objective
        return self.chains.assignment(best.weight), solution.with_gap(-best.objective, gap)

    def _converge(self, binary: bool) -> None:
        """Move the multipliers until their bound meets a solution of the LP, or nears it."""
        multipliers, best, deadline = self.multipliers, self.best, self.solver.session.deadline
        hurry = (1 - _HURRY) * time.perf_counter() + _HURRY * (deadline or math.inf)
        earliest, latest, done = 0.0, _PATIENCE, False
        enough = _ENOUGH * self.chains.scale.sum()
        while not done:
            multipliers.advance()
            rounds, cost = multipliers.rounds, self._cost(multipliers.least)
            self._report(multipliers.least, binary)
            if time.perf_counter() > hurry:
                self._round()
            done = multipliers.least - best.relaxed.objective <= TOLERANCE / 10 * cost
            done |= multipliers.resting or rounds >= _ROUNDS or self.solver.stopped
            settled = multipliers.drift <= _SETTLED * cost and rounds >= earliest
            if done or settled or rounds >= latest:
                self._solve_near(math.inf if done else rounds / _ROUNDS)
                earliest, latest = 1.5 * rounds + 5, 2 * rounds
                done |= self._closed(False, TOLERANCE / 10)
                if binary and not done and self.relaxed.objective - best.relaxed.objective < enough:
                    break
        self.converged = done
        if self.solver.stopped:
            best.round(multipliers.weight)
        self._report(math.inf, binary)

    def _solve_near(self, share: float) -> None:
        """Solve the LP of the moves with next to no reduced cost, unless it is too large yet."""
        multipliers, bound = self.multipliers, self.multipliers.bound
        self._tighten(DualBound(bound.objective, bound.rounding), binary=False)
        if not self.solver.stopped:
            near = multipliers.near
            if multipliers.rounds > 2 * _PATIENCE:  # Perhaps it is the LP that falls short.
                gap = bound.objective - self.best.relaxed.objective
                near = np.maximum(near, np.minimum(10 * gap, 10 * near / multipliers.damping))
            rest = bound.restrict(near, multipliers.weight)
            if rest.size > max(_PROMPT, share * len(near)):
                return
            within = self.best.solve(rest, binary=False)[1]
            # An integral assignment outside that program is below the bound by its reduced cost.
            outside = DualBound(bound.objective - near.min(initial=math.inf))
            self._tighten(max(within, outside) + DualBound(0.0, bound.rounding), binary=True)

    def _close_gap(self) -> None:
        """Prove the integral optimum, in windows that are joined wherever they disagree."""
        best, last = self.best, self.chains.gains.steps - 1
        rounding_loses = best.relaxed.objective - best.integral.objective
        if rounding_loses > TOLERANCE * self._cost(best.integral.objective):
            self._combine(best.relaxed.weight, self._round())
        gap = self.multipliers.bound.objective - best.integral.objective
        cuts = find_cuts(self.chains, best.relaxed.weight)
        proofs: dict[tuple[int, int], _Proof] = {}
        while not (self._closed(True, 0) or self.solver.stopped):
            if len(cuts) == 2:
                self._tighten(branch(self.multipliers, best, self._report), binary=True)
                return
            spans = list(pairwise(cuts))
            proofs = self._prove(spans, proofs, gap)
            self._tighten(sum((p.dual_bound for p in proofs.values()), DualBound(0.0)), binary=True)
            if not self._closed(True, 0):
                spliced = best.integral.weight.copy()
                for proof in proofs.values():
                    spliced[proof.window.within] = proof.weight
                best.round(spliced)
                if not self._closed(True, 0):
                    self._combine(spliced)
            self._report(math.inf)
            disputed = {cut for span in spans for cut in self._disputed(span, proofs[span])}
            cuts = [0, *(cut for cut in cuts[1:-1] if disputed and cut not in disputed), last]

    def _prove(
        self, spans: list[tuple[int, int]], known: dict[tuple[int, int], _Proof], gap: float
    ) -> dict[tuple[int, int], _Proof]:
        """Each window's optimum."""
        multipliers, proofs = self.multipliers, {}
        for span in spans:
            if span not in known:
                part = window(multipliers.bound, *span, gap)
                start = part.multiplier.copy(), multipliers.weight[part.within]
                best = Incumbents(part.chains, self.solver, self.best.integral.weight[part.within])
                root = Multipliers(part.chains, multipliers.loops, start)
                dual_bound = branch(root, best, lambda _: None)
                known[span] = _Proof(part, best.integral.weight, dual_bound)
            proofs[span] = known[span]
        return proofs

    def _disputed(self, span: tuple[int, int], proof: _Proof) -> list[int]:
        """The ends at which a window leaves the incumbent, if it gains by doing so."""
        chains, weight = proof.window.chains, self.best.integral.weight[proof.window.within]
        if proof.dual_bound.objective - chains.objective(weight) <= proof.dual_bound.tolerance:
            return []
        differs = chains.free[weight != proof.weight]
        first, stop = chains.segments.first[differs], chains.segments.stop[differs]
        inner = [cut for cut in span if 0 < cut < chains.gains.steps - 1]
        return [cut for cut in inner if ((first <= cut) & (cut < stop)).any()] or inner

    def _round(self) -> Floats:
        if self.rounded is None:
            weight = rounding_heuristic(self.multipliers, self.solver.session)
            self.rounded = self.best.round(weight)
        return self.rounded

    def _combine(self, *weights: Floats) -> None:
        """Seek the best integral assignment among these weights' moves and the incumbent's."""
        if not self.solver.stopped:
            bound, near = self.multipliers.bound, self.multipliers.near
            self.best.solve(bound.restrict(near, self.best.integral.weight, *weights), binary=True)

    def _tighten(self, dual_bound: DualBound, *, binary: bool) -> None:
        self.integral = min(self.integral, dual_bound)
        if not binary:
            self.relaxed = min(self.relaxed, dual_bound)

    def _report(self, dual_bound: float, binary: bool = True) -> None:
        best = self.best.integral if binary else self.best.relaxed
        dual_bound = min(dual_bound, (self.integral if binary else self.relaxed).objective)
        self.progress.report(best.objective, dual_bound, binary=binary)

    def _cost(self, objective: float) -> float:
        """What tolerances are shares of. A huge `c` must not make them too wide for the terms."""
        return min(self.progress.cost(objective), abs(objective))

    def _closed(self, binary: bool, share: float) -> bool:
        """Whether a method's bounds meet, to within this share of the cost or the tolerance."""
        objective = (self.best.integral if binary else self.best.relaxed).objective
        dual_bound = self.integral if binary else self.relaxed
        gap = dual_bound.objective - objective
        return gap <= max(share * self._cost(objective), dual_bound.tolerance)
