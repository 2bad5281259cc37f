"""What every formulation gives: the metric as CVXPY expressions."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ptgospa_cvx.costs.assignment import Assignment

if TYPE_CHECKING:
    import cvxpy as cp


@dataclass(frozen=True, eq=False)
class Statement:
    """The least `cost` under the `constraints` is the metric's p-th power.

    Attributes:
        assignment: Reads the variables' values; gives None if they hold no assignment.
        weights: The variable that the exact method makes binary.
        w: Each cell's weight. The reductions leave neither this nor `weights`.
    """

    cost: cp.Expression
    constraints: dict[str, cp.Constraint]
    assignment: Callable[[], Assignment | None]
    weights: cp.Variable | None = None
    w: Any = None
