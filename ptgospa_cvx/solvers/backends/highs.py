"""HiGHS, through highspy."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any

import numpy as np

from ptgospa_cvx.solvers.backend import Answer, CvxpyBackend, Outcome, Status
from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.support.signals import deferring_ctrl_c

# Smaller linear programs end at once, and watching for Ctrl-C would only slow them.
_LONG_SOLVE_NONZEROS = 300_000

# These programs are reduced already and their entries are all 1 or -1, so presolve and
# scaling cost more than they save.
_LINEAR = {"presolve": "off", "simplex_scale_strategy": 0}

# Now and then the dual simplex method gives up on a degenerate last pivot, with the status
# "unknown". Another path gets past it: other pivots first, then the primal method.
_DETOURS = ({"random_seed": 1, "presolve": "on"}, {"simplex_strategy": 4})

_STATUSES: dict[str, Status] = {"kOptimal": "optimal", "kTimeLimit": "time_limit"}


class Highs(CvxpyBackend):
    """CVXPY states the program and reads the answer. The call is ours, so Ctrl-C can stop it."""

    def available(self) -> bool:
        """Whether highspy is installed. CVXPY would tell too, but is slow to import."""
        return find_spec("highspy") is not None

    @property
    def integer(self) -> bool:
        """HiGHS takes binary programs."""
        return True

    def settings(
        self, binary: bool, time_limit: float | None, options: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Linear programs get their own tuning, which the user's options override."""
        return ({} if binary else _LINEAR) | super().settings(binary, time_limit, options)

    def call(self, interface: Any, data: dict[str, Any], settings: dict[str, Any]) -> Any:
        """Run HiGHS, and answer as CVXPY's own interface does."""
        highs = _new(settings)
        load(highs, data)
        return _run(highs, settings)

    def solve_program(
        self, program: Program, *, binary: bool, time_limit: float | None
    ) -> Answer | None:
        """Solve a program that is in matrices already; None if HiGHS ends in an unusual way."""
        started, settings = time.perf_counter(), self.settings(binary, time_limit, {})
        highs, matrix, count = _new(settings), program.matrix, len(program.cost)
        by_row, minimise = 2, 1
        header = count, len(program.bound), matrix.nnz, by_row, minimise, 0.0
        columns = program.cost, np.zeros(count), np.ones(count)
        rows = np.where(program.tight, program.bound, -np.inf), program.bound
        entries = matrix.indptr, matrix.indices, matrix.data
        whole = (program.assigns & binary).astype(np.int32)
        highs.passModel(*header, *columns, *rows, *entries, whole)
        raw = _run(highs, settings)
        if (status := _STATUSES.get(raw["model_status"])) is None:
            return None
        solution = raw["solution"]
        point = np.array(solution.col_value) if solution.value_valid else None
        dual = -np.array(solution.row_dual) if solution.dual_valid else None
        gap, nodes = self.progress(raw) if binary else (None, None)
        outcome = Outcome(status, time.perf_counter() - started, gap, nodes)
        return Answer(program.accept(point, binary=binary), dual, outcome)


def _new(settings: Mapping[str, Any]) -> Any:
    import highspy

    highs = highspy.Highs()
    _set(highs, {"output_flag": False, **settings})
    return highs


def _run(highs: Any, settings: Mapping[str, Any]) -> dict[str, Any]:
    long = highs.getNumNz() > _LONG_SOLVE_NONZEROS
    with _own_threads(highs, "threads" in settings), _interruptible(highs, simplex=long):
        highs.run()
        for detour in _DETOURS:
            if highs.getModelStatus().name == "kUnknown":
                highs.clearSolver()
                _set(highs, detour)
                highs.run()
    status = highs.getModelStatus().name
    return {
        "solution": highs.getSolution(),
        "info": highs.getInfo(),
        "model_status": status,
        "run_time": highs.getRunTime(),
        "dual_ray": highs.getDualRay() if status == "kInfeasible" else None,
    }


def _set(highs: Any, options: Mapping[str, Any]) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value).name == "kError":
            raise ValueError(f"{name} = {value!r} is not a valid option")


def load(highs: Any, data: dict[str, Any]) -> None:
    """Pass HiGHS the matrices that CVXPY has made."""
    matrix, upper = data["A"].tocsc(), data["b"]
    rows, columns = matrix.shape
    lower = np.where(np.arange(rows) < data["dims"].zero, upper, -np.inf)
    low, high = (
        np.full(columns, default) if data[key] is None else np.array(data[key])
        for key, default in (("lower_bounds", -np.inf), ("upper_bounds", np.inf))
    )
    binary, whole = data["bool_vars_idx"], np.zeros(columns, np.int32)
    low[binary], high[binary] = 0, 1
    whole[binary + data["int_vars_idx"]] = 1
    by_column, minimise = 1, 1
    header = columns, rows, matrix.nnz, by_column, minimise, 0.0
    entries = matrix.indptr, matrix.indices, matrix.data
    highs.passModel(*header, data["c"], low, high, lower, upper, *entries, whole)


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


HIGHS = Highs("HIGHS", package="highspy", time_limit_option="time_limit", resolution=1e-12)
