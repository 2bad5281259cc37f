"""All the solver calls of one evaluation, under one deadline."""

import time
from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar

import cvxpy as cp

from ptgospa_cvx.errors import SolverError
from ptgospa_cvx.solvers.backend import Backend, CvxpyBackend, Outcome
from ptgospa_cvx.solvers.checked import solve_checked
from ptgospa_cvx.solvers.silence import silence

LARGEST_COST = 1e4
"""Solvers' tolerances are absolute, so every program is scaled to have this largest cost."""

Point = TypeVar("Point")


class Session:
    """Calls a backend, checks what comes back, and adds up the time and the nodes."""

    def __init__(
        self, backend: Backend, time_limit: float | None, options: Mapping[str, Any]
    ) -> None:
        self.backend, self.options = backend, options
        self.resolution: float = getattr(backend, "resolution", CvxpyBackend.resolution)
        if isinstance(backend, CvxpyBackend) and backend.traits.vertex:
            self.resolution = max(self.resolution, backend.traits.resolution)
        self.deadline = None if time_limit is None else time.perf_counter() + time_limit
        self.solve_time = 0.0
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

    def solve(
        self, problem: cp.Problem, read: Callable[[], Point | None]
    ) -> tuple[Point | None, Outcome]:
        """The solution that `read` accepts, if there is one, and how the solve ended."""
        backend, asked = self.backend, (problem.is_mixed_integer(), self.options, self._left)
        if self.expired:
            return None, Outcome("time_limit", 0.0)
        if isinstance(backend, CvxpyBackend) and not backend.believed(*asked):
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
        self.solve_time += outcome.solve_time
        if outcome.nodes is not None:
            self.nodes = (self.nodes or 0) + outcome.nodes
        return outcome
