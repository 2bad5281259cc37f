"""One statement for both methods: a copy of it has twins in place of some variables.

Dropping integrality from CVXPY's compiled data would not do, as it rounds what comes back.
"""

from collections.abc import Iterable
from typing import Any

import cvxpy as cp
import numpy as np

from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.solvers.conversion import from_cvxpy
from ptgospa_cvx.support.arrays import Mask


class Twin(cp.Variable):
    """A variable with other attributes than its original, which receives its values.

    It has the original's id, so a problem that holds both has one column for the two.
    """

    def __init__(self, original: cp.Variable, **attributes: Any) -> None:
        self.original = original
        attributes = original.attributes | attributes
        super().__init__(original.shape, original.name(), original.id, **attributes)

    def save_value(self, val: Any, sparse_path: bool = False) -> None:
        super().save_value(val, sparse_path)
        self.original.save_value(val, sparse_path)


def is_integer(variable: cp.Variable) -> bool:
    """Whether any of its entries is declared an integer."""
    return bool(variable.attributes["boolean"] or variable.attributes["integer"])


def twins(
    variables: Iterable[cp.Variable], weights: cp.Expression, method: Method
) -> dict[int, cp.Variable]:
    """The swaps that make `weights` binary for "exact", or every variable continuous."""
    if method == "relaxed":
        return {id(each): _relaxed(each) for each in variables if is_integer(each)}
    return {
        id(each): Twin(each, boolean=True)
        for each in variables
        if each is weights and not is_integer(each)
    }


def originals(variables: Iterable[cp.Variable]) -> dict[int, cp.Variable]:
    """The swaps that undo `twins`."""
    return {id(each): each.original for each in variables if isinstance(each, Twin)}


def swapped(part: Any, swaps: dict[int, cp.Variable]) -> Any:
    """An expression or a constraint in other variables. The two constraints share their duals."""
    if not any(id(each) in swaps for each in part.variables()):
        return part
    copy = part.tree_copy(swaps)
    if isinstance(part, cp.Constraint):
        copy.dual_variables = part.dual_variables
    return copy


def _relaxed(variable: cp.Variable) -> Twin:
    bounds = variable.bounds
    if variable.attributes["boolean"]:
        binary = _boolean_entries(variable)
        lower, upper = bounds or (-np.inf, np.inf)
        bounds = [
            np.maximum(lower, np.where(binary, 0, -np.inf)),
            np.minimum(upper, np.where(binary, 1, np.inf)),
        ]
    return Twin(variable, boolean=False, integer=False, bounds=bounds)


def _boolean_entries(variable: cp.Variable) -> Mask:
    """CVXPY's versions read a list of such entries differently, so we ask its compiler."""
    if (declared := variable.attributes["boolean"]) is True:
        return np.ones(variable.shape, bool)
    alone = cp.Problem(cp.Minimize(cp.sum(cp.Variable(variable.shape, boolean=declared))))
    return from_cvxpy(alone).program.integrality.reshape(variable.shape, order="F")
