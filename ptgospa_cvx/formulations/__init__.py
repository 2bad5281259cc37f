"""The ways to state the metric as a program: a file for each name that `Formulation` lists."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ptgospa_cvx.costs.table import Costs
    from ptgospa_cvx.formulations.statement import Statement
    from ptgospa_cvx.models.settings import Formulation


def state(name: Formulation, costs: Costs, *, binary: bool) -> Statement:
    """The formulation in CVXPY. Its file is loaded only now, as CVXPY is slow to import."""
    statement: Statement = import_module(f"{__name__}.{name}").state(costs, binary=binary)
    return statement
