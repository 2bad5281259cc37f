"""The base of the backends that load a program themselves."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ptgospa_cvx.errors import SolverError
from ptgospa_cvx.solvers.backend import CvxpyBackend, Outcome
from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.solvers.solution import Solution

if TYPE_CHECKING:
    import cvxpy as cp


class DirectBackend(CvxpyBackend):
    """A solver that takes a `Program` as it is. Only a problem that is not linear needs CVXPY."""

    def solve(
        self, problem: cp.Problem, *, time_limit: float | None, options: Mapping[str, Any]
    ) -> Outcome:
        """A user's backend may wrap this one, and so keeps its solutions at a limit, and Ctrl-C."""
        from ptgospa_cvx.solvers.conversion import from_cvxpy, is_linear

        if not is_linear(problem):
            return super().solve(problem, time_limit=time_limit, options=options)
        compiled = from_cvxpy(problem)
        claim = self.solve_program(compiled.program, time_limit, options)
        compiled.unpack(claim)
        unsafe = self.doubts(compiled.program.is_integer, options, time_limit)
        stopped = claim.status == "unknown" or (unsafe and claim.status != "time_limit")
        gap = None if unsafe or math.isinf(claim.gap) else claim.gap
        return Outcome("feasible" if stopped else claim.status, claim.seconds, gap, claim.nodes)

    def solve_program(
        self, program: Program, time_limit: float | None, options: Mapping[str, Any]
    ) -> Solution:
        """The solver's own word on a program, unchecked."""
        started = time.perf_counter()
        settings = self.settings(program.is_integer, time_limit, options)
        try:
            with self._failures(options):
                claim = self.run(program, settings)
        except SolverError:
            if not self.doubts(program.is_integer, options, time_limit):
                raise
            claim = Solution("unknown")  # The setting is the likely cause, and will be named.
        return replace(claim, seconds=time.perf_counter() - started)

    def run(self, program: Program, settings: dict[str, Any]) -> Solution:
        """Load the program and solve it. A bad option is a `ValueError`."""
        raise NotImplementedError
