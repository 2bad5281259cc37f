"""What a formulation gives: the metric as CVXPY expressions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.support.arrays import Floats

if TYPE_CHECKING:
    import cvxpy as cp


class TermExpressions(NamedTuple):
    """The five terms of `Result.totals`, as expressions."""

    localisation: cp.Expression
    existence: cp.Expression
    missed: cp.Expression
    false: cp.Expression
    switch: cp.Expression


@dataclass(frozen=True, eq=False)
class Algebra:
    """What users write their changes in. `Model` describes the members that it hands on.

    Attributes:
        names: Gives a name for each of the statement's weights, in CVXPY's order of entries.
        formulas: The program in LaTeX, a line each.
        pair: Given a truth's and an estimate's place, their weight at every step, if there is one.
    """

    w: cp.Expression
    switches: cp.Expression
    terms: TermExpressions
    gamma_p: cp.Parameter
    names: Callable[[], list[str]]
    formulas: Sequence[str]
    pair: Callable[[int, int], cp.Expression] | None = None


@dataclass(frozen=True, eq=False)
class Statement:
    """The least `cost` under the `constraints` is the metric's p-th power.

    Attributes:
        weights: The variable that the exact method makes binary.
        read: Turns its values into an assignment, or None if they break the constraints.
        algebra: None if the formulation is right only as long as nothing is changed.
    """

    cost: cp.Expression
    constraints: dict[str, cp.Constraint]
    weights: cp.Expression
    read: Callable[[Floats], Assignment | None]
    algebra: Algebra | None = None

    def assignment(self) -> Assignment | None:
        """What the variables' present values assign, if they have any and those are feasible."""
        return None if self.weights.value is None else self.read(self.weights.value)
