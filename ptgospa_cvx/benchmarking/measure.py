"""What happens inside the process of one run."""

import os
import pickle
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.benchmarking.plan import Setup
from ptgospa_cvx.benchmarking.programs import SignedProgram
from ptgospa_cvx.errors import InputError, SolverError
from ptgospa_cvx.examples import integrality_gap
from ptgospa_cvx.metrics.arguments import parse
from ptgospa_cvx.metrics.scoring import Scene, Scorer
from ptgospa_cvx.optimisation.optimiser import Optimiser
from ptgospa_cvx.optimisation.strategy import Strategy
from ptgospa_cvx.probes import unprobed
from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.solvers.solution import Solution
from ptgospa_cvx.support import memory

Figures = dict[str, Any]
"""What was measured of one run, under the names of the table's columns."""

_LEAST_WARM_UP_LIMIT = 5.0
# The share of its terms that rounding may leave in a sum that should be 0.
_CANCELLED = 16 * np.finfo(float).eps


@dataclass(frozen=True)
class Job:
    """A pickled `Instance` or program, and a pickled `Setup`. Only the run's process opens them."""

    instance: bytes
    setup: bytes
    seed: int
    hard_limit: float | None


class Stage(NamedTuple):
    """What a run is about to do, the seconds that it may take, and its memory so far."""

    name: str
    limit: float | None
    baseline: int | None = None


class SeededSession(Session):
    """Permutes each program by the seed, unless that is 0, and notes what the solver gave."""

    def __init__(self, setup: Setup, seed: int) -> None:
        super().__init__(setup.backend, setup.solver_limit, setup.options(seed))
        self.seed = seed
        self._all_points = True
        self._bounds: dict[bool, list[bool]] = {False: [], True: []}

    def solve(self, problem: Any) -> Solution:
        """A solution in the program's own order. A CVXPY problem comes back here, compiled."""
        if not isinstance(problem, Program):
            return super().solve(problem)
        found = self._solve_permuted(problem) if self.seed else super().solve(problem)
        self._all_points &= found.x is not None
        self._bounds[problem.is_integer].append(found.bound is not None)
        return found

    def own(self, objective: float, bound: float | None) -> Figures:
        """The metric's figures, if no stand-in for a missing point or bound has gone into them.

        An integer program that follows the LP needs no bound, as it has the LP's.
        """
        bounded = all(self._bounds[False] or self._bounds[True])
        return {
            "objective": objective if self._all_points else None,
            "bound": bound if bounded else None,
        }

    def _solve_permuted(self, program: Program) -> Solution:
        found = super().solve(program.permuted(self.seed))
        columns, rows = map(np.argsort, program.permutation(self.seed))
        x = None if found.x is None else found.x[columns]
        return replace(found, x=x, duals=None if found.duals is None else found.duals[rows])


def measure(job: Job, announce: Callable[[Stage], None]) -> Figures:
    """Warm up, then time one solve. An exception becomes a status."""
    warnings.simplefilter("ignore")  # The status says what the metric would warn of.
    try:
        instance, setup = pickle.loads(job.instance), pickle.loads(job.setup)
        announce(Stage("warm-up", job.hard_limit and max(job.hard_limit, _LEAST_WARM_UP_LIMIT)))
        with suppress(Exception):  # The run itself will tell of any fault that matters.
            _timed(warm_up_instance(), setup, job.seed)
        baseline = memory.reset_peak()
        announce(Stage("run", job.hard_limit, baseline))
        figures = _timed(instance, setup, job.seed)
    except InputError as error:
        return {"status": "refused", "message": str(error)}
    except SolverError as error:
        return {"status": "error", "message": str(error)}
    except Exception as error:
        return {"status": "error", "message": f"{type(error).__name__}: {error}"}
    return figures | {"peak_memory_mb": memory.megabytes(memory.peak(), baseline)}


def warm_up_instance() -> Instance:
    """A tiny instance with an integrality gap, so that it takes both an LP and a MILP solver."""
    truth, estimate, parameters = integrality_gap()
    return Instance(
        "warm-up", truth, estimate, parameters["c"], parameters["gamma"], parameters["p"]
    )


def _timed(instance: Instance | SignedProgram, setup: Setup, seed: int) -> Figures:
    used, session = _processor_seconds(), SeededSession(setup, seed)
    if isinstance(instance, Instance):
        figures = _metric(instance, setup, session)
    else:
        figures = _program(instance, session)
    elapsed = time.perf_counter() - session.started
    return figures | {
        "build_time": elapsed - session.solve_time,
        "solve_time": session.solve_time,
        "time": elapsed,
        "cpu_time": _processor_seconds() - used,
        "nodes": session.nodes,
        "iterations": session.iterations,
    }


def _processor_seconds() -> float:
    """Of every thread, and of any program that a solver has run to its end."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def _program(signed: SignedProgram, session: Session) -> Figures:
    """The solver's answer to the whole program, in the user's units."""
    program, sign = signed
    found = session.solve(program)
    if (objective := found.objective) is not None:
        terms = abs(program.offset) + np.abs(program.cost) @ np.abs(found.point)
        objective = 0.0 if abs(objective) <= _CANCELLED * terms else objective
    found = found.judged(objective)
    status, objective, bound = found.status, found.objective, found.bound
    return {
        "status": status,
        "objective": None if objective is None else sign * objective + 0.0,
        "bound": None if bound is None else sign * bound + 0.0,
        "message": session.cause(status) if status in ("feasible", "unknown") else "",
        **vars(program.size),
    }


def _metric(instance: Instance, setup: Setup, session: SeededSession) -> Figures:
    """The metric's result, and what the solver had reached before any bounds of our own."""
    how = {"method": setup.method, "formulation": setup.formulation, "lp_first": not setup.plain}
    parameters, settings, backend = parse(**instance.keywords, **how, solver=setup.backend)
    scorer = Scorer(settings, backend, Strategy.of(settings, solver_alone=True))
    scorer.session = session
    with unprobed():
        scene = Scene.of(instance.truth, instance.estimate, parameters)
    own: Figures = {}
    if scene.hypotheses is None:
        optimiser = Optimiser(scene.costs, scorer.strategy, session)
        found = optimiser.search(settings.method)
        own = session.own(found.decomposition.total, found.lower or None)
        result: Any = scorer.result(optimiser.complete(found, settings.method), settings.method)
        proved = found.is_proved
    else:
        result = scorer.score(scene)
        proved = result.status == "optimal"
    if proved:
        own = session.own(sum(result.totals), sum(result.totals))
    bounds = {name: getattr(result, name) for name in ("value", "lower_bound", "upper_bound")}
    return {"status": result.status, **bounds, **own, **vars(result.size)}
