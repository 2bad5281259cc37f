"""The values that a solver has left in the variables, held against the constraints as written."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.constraints import Equality, Inequality, NonNeg, Zero
from scipy import sparse

from ptgospa_cvx.modelling.problem import NamedProblem
from ptgospa_cvx.solvers.program import FEASIBLE
from ptgospa_cvx.solvers.solution import TOLERANCE
from ptgospa_cvx.support.arrays import Floats

# A value this near an integer is taken to differ from it by the solver's rounding errors.
_NEAR = 1e-9


def round_integers(named: NamedProblem) -> None:
    """Take out rounding errors, unless a constraint notices, as one with a big M would."""
    variables, rows = named.integers, [each for _, each in _rows(named)]
    values = [each.value for each in variables]
    rounded = [np.where(abs(x - np.round(x)) < _NEAR, np.round(x) + 0.0, x) for x in values]
    if all(map(np.array_equal, values, rounded)):
        return
    allowed = [_miss(each) + TOLERANCE * _sides(each) for each in rows]
    _assign(variables, rounded)
    if any(np.any(_miss(each) > most) for each, most in zip(rows, allowed, strict=True)):
        _assign(variables, values)


def is_integral(named: NamedProblem) -> bool:
    """Whether the variables that the exact method makes integers have come out so."""
    return not any(np.any(each.value % 1) for each in named.integers)


def broken(named: NamedProblem) -> list[str]:
    """The names of the constraints that are missed by more than a share of their own unit.

    Both sides may be near 0 at the point, so their size at another point counts as well.
    """
    missed = [(name, each) for name, each in _rows(named) if np.any(_miss(each))]
    with _elsewhere(named), np.errstate(all="ignore"):
        units = [_sides(each).max() for _, each in missed]
    return [
        name
        for (name, each), unit in zip(missed, units, strict=True)
        if not np.all(_miss(each) <= FEASIBLE * np.maximum(_sides(each), unit))
    ]


def _rows(named: NamedProblem) -> list[tuple[str, Any]]:
    """The constraints that have sides. The session has checked the cones."""
    kinds = Equality, Inequality, NonNeg, Zero
    return [(name, each) for name, each in named.each if each.size and isinstance(each, kinds)]


def _miss(constraint: cp.Constraint) -> Floats:
    """By how much each row is missed. From CVXPY 1.10 on, a residual has a sign."""
    return np.asarray(np.abs(constraint.residual))


def _sides(constraint: cp.Constraint) -> Floats:
    return np.asarray(sum(map(_sizes, constraint.args)))


def _sizes(expression: cp.Expression) -> Floats:
    """Each entry's absolute value, or 0 where that is not finite."""
    value = expression.value
    return np.nan_to_num(abs(value.toarray() if sparse.issparse(value) else value), posinf=0)


@contextmanager
def _elsewhere(named: NamedProblem) -> Iterator[None]:
    """For a while, each variable has unequal entries of about its own size, or else of about 1."""
    variables = named.stated.variables()
    values = [each.value for each in variables]
    for each in variables:
        size = 1 if each is named.weights else np.max(_sizes(each), initial=0) or 1
        each.save_value(size * np.linspace(0.5, 1, each.size).reshape(each.shape))
    try:
        yield
    finally:
        _assign(variables, values)


def _assign(variables: Sequence[cp.Variable], values: Sequence[Any]) -> None:
    for each, value in zip(variables, values, strict=True):
        each.save_value(value)
