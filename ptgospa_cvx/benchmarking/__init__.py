"""Comparing solvers, methods and formulations on the same instances."""

from typing import TYPE_CHECKING, Any

from ptgospa_cvx.benchmarking.export import export_mps
from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.benchmarking.run import bench
from ptgospa_cvx.benchmarking.summaries import summary

if TYPE_CHECKING:
    from ptgospa_cvx.benchmarking.hard_set import hard

__all__ = ["Instance", "bench", "export_mps", "hard", "summary"]


def __getattr__(name: str) -> Any:
    """`hard` loads on first use, so that the families do not wait for CVXPY."""
    if name != "hard":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from ptgospa_cvx.benchmarking.hard_set import hard

    return hard
