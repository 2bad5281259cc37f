"""Programs, and the one way to run a solver on them. Nothing here knows of tracking."""

from ptgospa_cvx.solvers.backend import Backend, CvxpyBackend, Outcome
from ptgospa_cvx.solvers.registry import available_solvers, register_solver, registered_solvers

__all__ = [
    "Backend",
    "CvxpyBackend",
    "Outcome",
    "available_solvers",
    "register_solver",
    "registered_solvers",
]
