"""All the solver calls of one evaluation, under one deadline."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from ptgospa_cvx.errors import SolverError
from ptgospa_cvx.solvers.backend import Answer, Backend, CvxpyBackend, Outcome
from ptgospa_cvx.solvers.backends.highs import HIGHS
from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.solvers.silence import silence

if TYPE_CHECKING:
    import cvxpy as cp

LARGEST_COST = 1e4
"""Solvers' tolerances are absolute, so every program is scaled to have this largest cost."""

Point = TypeVar("Point")


@cache
def _believed(binary: bool) -> bool:
    return HIGHS.believed(binary, {}, time_limit=1)


class Session:
    """Calls a backend, checks what comes back, and adds up the time and the nodes.

    With `direct`, our own HiGHS gets a `Program` as it is. CVXPY would only give the same matrices
    back, and takes as long over that as HiGHS does to solve them.
    """

    def __init__(
        self, backend: Backend, time_limit: float | None, options: Mapping[str, Any]
    ) -> None:
        self.backend, self.options = backend, options
        self.resolution: float = getattr(backend, "resolution", CvxpyBackend.resolution)
        if isinstance(backend, CvxpyBackend) and backend.traits.vertex:
            self.resolution = max(self.resolution, backend.traits.resolution)
        self.deadline = None if time_limit is None else time.perf_counter() + time_limit
        self.direct, self.solve_time = False, 0.0
        self.doubts: set[str] = set()  # The options for which the solver was not believed.
        self.nodes: int | None = None
        self.solved: dict[Hashable, Any] = {}  # Components recur between rounds and hypotheses.

    @property
    def expired(self) -> bool:
        """Whether the time limit has passed."""
        return self.deadline is not None and time.perf_counter() >= self.deadline

    @property
    def _left(self) -> float | None:
        return None if self.deadline is None else self.deadline - time.perf_counter()

    def solve_program(self, program: Program, *, binary: bool) -> Answer:
        """The solver's answer. A linear program must have rows, none of them tight."""
        if self.expired:
            return Answer(None, None, Outcome("time_limit", 0.0))
        ours = self.direct and self.backend == HIGHS and not self.options
        if ours and _believed(binary):
            left = None if self._left is None else max(self._left, 0)
            with silence():
                answer = HIGHS.solve_program(program, binary=binary, time_limit=left)
            if answer and (answer.point is not None or answer.outcome.status != "optimal"):
                self._count(answer.outcome)
                return answer
        problem, values = program.state(binary=binary)
        point, outcome = self.solve(problem, lambda: program.accept(values(), binary=binary))
        return Answer(point, None if binary else problem.constraints[0].dual_value, outcome)

    def solve(
        self, problem: cp.Problem, read: Callable[[], Point | None]
    ) -> tuple[Point | None, Outcome]:
        """The solution that `read` accepts, if there is one, and how the solve ended."""
        backend, asked = self.backend, (problem.is_mixed_integer(), self.options, self._left)
        if self.expired:
            return None, Outcome("time_limit", 0.0)
        if isinstance(backend, CvxpyBackend) and not backend.believed(*asked):
            from ptgospa_cvx.solvers.checked import solve_checked

            self.doubts.update(backend.doubts(*asked) if backend.integer else ())
            outcome = solve_checked(problem, backend, self._call)
        else:
            outcome = self._call(problem)
        point = read()
        if point is None and outcome.status == "optimal":
            raise SolverError(f"{backend.name} called a point optimal that is no assignment")
        return point, outcome

    def _call(self, problem: cp.Problem) -> Outcome:
        left = self._left
        if left is not None and left <= 0:
            return Outcome("time_limit", 0.0)
        with silence():
            outcome = self.backend.solve(problem, time_limit=left, options=self.options)
        self._count(outcome)
        return outcome

    def _count(self, outcome: Outcome) -> None:
        self.solve_time += outcome.solve_time
        if outcome.nodes is not None:
            self.nodes = (self.nodes or 0) + outcome.nodes
