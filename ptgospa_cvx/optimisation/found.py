"""What a search gives back."""

from dataclasses import dataclass

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.solvers.backend import Status
from ptgospa_cvx.solvers.program import Size

TOLERANCE = 1e-7
"""A value is optimal once its p-th power is proved to within this share."""


@dataclass(frozen=True)
class Found:
    """An assignment, with the `gap` and the tolerance of its `Solution`."""

    assignment: Assignment
    status: Status
    gap: float
    tolerance: float
    size: Size
