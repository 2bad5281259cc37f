"""HiGHS, through highspy."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from ptgospa_cvx.solvers.backend import CvxpyBackend
from ptgospa_cvx.support.signals import deferring_ctrl_c

# Smaller linear programs end at once, and watching for Ctrl-C would only slow them.
_LONG_SOLVE_NONZEROS = 300_000

# These programs are reduced already and their entries are all 1 or -1, so presolve and
# scaling cost more than they save.
_LINEAR = {"presolve": "off", "simplex_scale_strategy": 0}

# Now and then the dual simplex method gives up on a degenerate last pivot, with the status
# "unknown". Another path gets past it: other pivots first, then the primal method.
_DETOURS = ({"random_seed": 1, "presolve": "on"}, {"simplex_strategy": 4})


class Highs(CvxpyBackend):
    """CVXPY states the program and reads the answer. The call is ours, so Ctrl-C can stop it."""

    def settings(
        self, binary: bool, time_limit: float | None, options: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Linear programs get their own tuning, which the user's options override."""
        return ({} if binary else _LINEAR) | super().settings(binary, time_limit, options)

    def call(self, interface: Any, data: dict[str, Any], settings: dict[str, Any]) -> Any:
        """Run HiGHS, and answer as CVXPY's own interface does."""
        import highspy

        highs = highspy.Highs()
        _set(highs, {"output_flag": False, **settings})
        load(highs, data)
        long = data["A"].nnz > _LONG_SOLVE_NONZEROS
        with _own_threads(highs, "threads" in settings), _interruptible(highs, simplex=long):
            highs.run()
            for detour in _DETOURS:
                if highs.getModelStatus() == highspy.HighsModelStatus.kUnknown:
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
