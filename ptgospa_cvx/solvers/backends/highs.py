"""HiGHS, through highspy."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

import numpy as np

from ptgospa_cvx.errors import SolverError
from ptgospa_cvx.solvers.backends.direct import DirectBackend
from ptgospa_cvx.solvers.options import leaves
from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.solvers.solution import Solution, SolverStatus
from ptgospa_cvx.support.signals import deferring_ctrl_c

# Smaller linear programs end at once, and watching for Ctrl-C would only slow them.
_LONG_SOLVE_NONZEROS = 300_000

# Programs come scaled, and the metric's reduced too, so these cost more than they save.
_LINEAR = {"presolve": "off", "simplex_scale_strategy": 0}

# Our relaxations are nearly integral, so plain branching ends sooner than the work that would
# shorten it. Chosen on half of the set `hard`; the benchmark `tuning` reports on both halves.
# Presolve stays on, though that set is quicker without: users' rows with a big M need it.
_INTEGER: dict[str, Any] = {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pool_soft_limit": 1,  # Keep few cuts.
    "mip_pscost_minreliable": 0,  # No strong branching.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}

# Now and then the dual simplex method gives up on a degenerate last pivot, with the status
# "unknown". Another path gets past it: other pivots first, then the primal method.
_RETRIES = ({"random_seed": 1, "presolve": "on"}, {"simplex_strategy": 4})

_STOPS = ("kObjectiveBound", "kObjectiveTarget", "kIterationLimit", "kSolutionLimit")
_STATUSES: dict[str, SolverStatus] = {
    "kOptimal": "optimal",
    "kTimeLimit": "time_limit",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "unbounded",
    **dict.fromkeys(_STOPS, "feasible"),
}


@dataclass(frozen=True)
class Highs(DirectBackend):
    """The call is ours, so that it needs no CVXPY and Ctrl-C can stop it.

    Unless `tuned`, HiGHS keeps its own defaults, but for the gap and tolerances that a proof needs.
    """

    tuned: bool = True

    def available(self) -> bool:
        """Whether highspy is installed. CVXPY would tell too, but is slow to import."""
        return find_spec("highspy") is not None

    @property
    def integer(self) -> bool:
        """HiGHS takes integer programs."""
        return True

    def settings(
        self, binary: bool, time_limit: float | None, options: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Our tuning, which the user's options override. CVXPY lets those be nested."""
        given = super().settings(binary, time_limit, options)
        inner = dict(leaves({"highs_options": given.pop("highs_options", {})}))
        tuning = _INTEGER if binary else _LINEAR
        return (tuning if self.tuned else {}) | given | inner

    def run(self, program: Program, settings: dict[str, Any]) -> Solution:
        """Load the program and solve it."""
        copy_to = settings.pop("write_model_file", None)
        highs = load(program, settings)
        if copy_to and highs.writeModel(str(copy_to)).name == "kError":
            raise ValueError(f"write_model_file = {copy_to!r} is no .mps or .lp file to write to")
        long = program.matrix.nnz > _LONG_SOLVE_NONZEROS
        with _own_threads(highs, "threads" in settings), _interruptible(highs, simplex=long):
            highs.run()
            for retry in _RETRIES:
                if highs.getModelStatus().name == "kUnknown":
                    highs.clearSolver()
                    _set(highs, retry)
                    highs.run()
        return _solution(highs, integer=program.is_integer)


def load(program: Program, settings: Mapping[str, Any]) -> Any:
    """A new instance of HiGHS that holds the program. It is silent, but for any `log_file`."""
    import highspy

    highs, matrix, size = highspy.Highs(), program.matrix, program.size
    _set(highs, {"log_to_console": False, "output_flag": "log_file" in settings, **settings})
    by_row, minimise = 2, 1
    header = size.variables, size.constraints, size.nonzeros, by_row, minimise, program.offset
    bounds = program.lower, program.upper, program.row_lower, program.row_upper
    entries = matrix.indptr, matrix.indices, matrix.data
    integrality = program.integrality.astype(np.int32)
    if highs.passModel(*header, program.cost, *bounds, *entries, integrality).name == "kError":
        raise SolverError("HIGHS refused the program: a coefficient or a bound is out of its range")
    return highs


def _set(highs: Any, options: Mapping[str, Any]) -> None:
    for name, value in options.items():
        try:
            refused = highs.setOptionValue(name, value).name == "kError"
        except TypeError:  # Its message lists every signature of the method.
            refused = True
        if refused:
            raise ValueError(f"{name} = {value!r} is not a valid option")


def _solution(highs: Any, *, integer: bool) -> Solution:
    ending, found, info = highs.getModelStatus().name, highs.getSolution(), highs.getInfo()
    if ending not in _STATUSES:
        raise SolverError(f"HIGHS failed with status {ending[1:].upper()}")
    status, objective = _STATUSES[ending], info.objective_function_value
    bound = info.mip_dual_bound if integer else objective if status == "optimal" else math.inf
    has_point = found.value_valid and status not in ("infeasible", "unbounded")
    return Solution(
        status,
        x=np.array(found.col_value) if has_point else None,
        duals=-np.array(found.row_dual) if found.dual_valid else None,
        objective=objective if has_point else None,
        bound=min(bound, objective if has_point else bound) if math.isfinite(bound) else None,
        nodes=max(info.mip_node_count, 0) if integer else None,
        iterations=max(info.simplex_iteration_count, 0),
    )


@contextmanager
def _own_threads(highs: Any, chosen: bool) -> Iterator[None]:
    """HiGHS keeps its pool of threads between solves, and fails if asked for another number."""
    if chosen:
        highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        if chosen:
            highs.resetGlobalScheduler(True)


@contextmanager
def _interruptible(highs: Any, *, simplex: bool) -> Iterator[None]:
    """Python sees a signal only while it runs, which inside HiGHS is in a callback."""
    with deferring_ctrl_c() as pressed:

        def check(event: Any) -> None:
            if pressed:
                event.interrupt()

        highs.cbMipInterrupt += check
        if simplex:
            highs.cbSimplexInterrupt += check
        yield
