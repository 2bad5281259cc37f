"""The metric as a model, for users to read, change and solve."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Self

import cvxpy as cp
import numpy as np
import pandas as pd

from ptgospa_cvx import formulations
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError, SolverError, warn
from ptgospa_cvx.formulations.statement import Algebra, TermExpressions
from ptgospa_cvx.metrics.arguments import parse
from ptgospa_cvx.modelling import display, export, labels, solving
from ptgospa_cvx.modelling.handover import Handover
from ptgospa_cvx.modelling.pickling import renumber
from ptgospa_cvx.modelling.problem import NamedProblem
from ptgospa_cvx.modelling.refusals import claim
from ptgospa_cvx.modelling.scoring import CHECK_SECONDS, score
from ptgospa_cvx.modelling.solution import ModelSolution
from ptgospa_cvx.models.base import unchecked_copy
from ptgospa_cvx.models.settings import Method, Settings
from ptgospa_cvx.results.scores import Result
from ptgospa_cvx.solvers.backend import Backend
from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.solvers.solution import Solution

# What a model has worked out so far. A copy or a pickle starts without it.
_CACHES = dict.fromkeys(["_named", "_handed", "_latest", "_latest_values"])


class Model:
    """The metric as CVXPY expressions. Add to `constraints`, or replace `objective`, and `solve`.

    A change that is written in `cells`, `w`, `pairs`, `switches`, `terms`, `cost` and `gamma_p`
    runs on the "sparse" and the "full" formulation alike, with variables of your own or without.
    The "reduced" one has none of those members, as its reductions assume that nothing is changed.

    In a product with a pandas column, put the column on the right: `model.w @ model.cells.saving`.
    CVXPY reads a column or a mask by position, so keep the rows in their order.
    `copy.copy(model)` gives a variant with its own constraints and objective, in the same variables
    and parameters.

    Example:
        Object a may switch its track, and b may not:

        >>> import ptgospa_cvx as pt
        >>> truth, estimate, _ = pt.examples.integrality_gap()
        >>> model = pt.formulate(truth, estimate, c=10, gamma=2, p=1, formulation="sparse")
        >>> model.constraints["b stays"] = model.switches[model.pairs.truth == "b"] <= 0
        >>> print(round(model.solve().objective, 6))
        37.0
    """

    def __init__(self, costs: Costs, settings: Settings) -> None:
        self._costs, self._settings = costs, settings
        # Only its integrality tells which of the reduced program's variables are weights.
        binary = settings.method == "exact" or settings.formulation == "reduced"
        self._stated = formulations.state(settings.formulation, costs, binary=binary)
        claim(self._stated.weights)
        self._objective: Any = self._stated.cost
        self._constraints: dict[str, Any] = dict(self._stated.constraints)
        self._named: NamedProblem | None = None
        self._handed: Handover | None = None
        self._latest: ModelSolution | None = None
        self._latest_values: Any = None
        self._objective_from_problem: cp.Expression | None = None

    @cached_property
    def cells(self) -> pd.DataFrame:
        """`truth`, `estimate`, `step`, `distance`, `saving`: the states closer than `c`.

        `saving` is what assigning the two saves over leaving them missed and false.
        """
        self._algebra("cells")
        return labels.table("cells", self._costs)

    @property
    def w(self) -> cp.Expression:
        """The weight of each row of `cells`. Index it with a mask or with positions."""
        return self._algebra("w").w

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """`truth`, `estimate`: the trajectories that have at least one cell together."""
        self._algebra("pairs")
        return labels.table("pairs", self._costs)

    @property
    def switches(self) -> cp.Expression:
        """Half the total change of weight, for each row of `pairs`. Time weights do not enter.

        It is convex, so it can be capped or charged, and not demanded or rewarded.
        """
        return self._algebra("switches").switches

    @property
    def terms(self) -> TermExpressions:
        """Expressions for `localisation`, `existence`, `missed`, `false` and `switch`."""
        return self._algebra("terms").terms

    @property
    def cost(self) -> cp.Expression:
        """The sum of the `terms`. Its least value is the metric's `value ** p`."""
        self._algebra("cost")
        return self._stated.cost

    @property
    def gamma_p(self) -> cp.Parameter:
        """Holds `gamma ** p`. Set its `value`, and the next solve needs no new compilation."""
        return self._algebra("gamma_p").gamma_p

    @property
    def constraints(self) -> dict[str, Any]:
        """A CVXPY constraint, or a list of them, for each name. It starts with the paper's."""
        self._algebra("constraints")
        return self._constraints

    @constraints.setter
    def constraints(self, constraints: Mapping[str, Any]) -> None:
        self._algebra("constraints")
        if not isinstance(constraints, Mapping):
            raise InputError("constraints go by name, as in model.constraints['name'] = ...")
        self._constraints = dict(constraints)

    @property
    def objective(self) -> cp.Expression:
        """The expression to minimise. It starts as `cost`."""
        self._algebra("objective")
        return self._objective

    @objective.setter
    def objective(self, objective: cp.Expression) -> None:
        self._algebra("objective")
        self._objective = objective

    def sum(self, values: Any, by: str | Sequence[str]) -> Any:
        """Add up a vector within groups, as in `model.sum(model.switches, by="truth")`.

        Args:
            values: An expression or an array, with an entry for each row of `cells` or of `pairs`.
            by: One or more of that table's columns, which may be ones that you have added.

        Returns:
            An entry for each group, in the sorted order of pandas' `groupby`. An expression gives
            an expression, and an array gives a Series with the groups as its index.
        """
        self._algebra("sum")
        self._check_tables()
        return labels.sum_by(values, by, {"cells": self.cells, "pairs": self.pairs})

    def weight(self, truth: int | str, estimate: int | str) -> cp.Expression:
        """On "full", the weight of the pair with these ids at every step, close or not."""
        algebra = self._stated.algebra
        if algebra is None or algebra.pair is None:
            raise InputError(
                'only formulation="full" has a weight for every pair at every step; '
                'formulation="sparse" has w, the weights of the cells'
            )
        truths, estimates = list(self._costs.truth.ids), list(self._costs.estimate.ids)
        for name, id, ids in (("truth", truth, truths), ("estimate", estimate, estimates)):
            if id not in ids:
                raise InputError(f"the {name} has no trajectory {id!r}")
        return algebra.pair(truths.index(truth), estimates.index(estimate))

    def solve(
        self,
        method: Method | None = None,
        *,
        solver: str | Backend = "HIGHS",
        time_limit: float | None = None,
        solver_options: Mapping[str, Any] | None = None,
    ) -> ModelSolution:
        """Solve the model as it stands. Afterwards each expression's `value` is the solution's.

        Args:
            method: "exact", or "relaxed", which relaxes your own integer variables too.
                By default, the one that the model was made with.
            solver: A solver's name or a backend, as in `ptgospa`.
            time_limit: Seconds for the whole call. Past it, you get what was found by then.
            solver_options: Passed to the solver under its own names.

        Returns:
            The status, objective, bound, weights and duals. It is "optimal" only if the objective
            is proved to within one part in 10^7; a point without that proof comes with a warning.
        """
        _, settings, backend = parse(
            c=1,
            gamma=1,
            method=method or self._settings.method,
            formulation=self._settings.formulation,
            solver=solver,
            time_limit=time_limit,
            solver_options=solver_options,
        )
        session = Session(backend, settings.time_limit, settings.solver_options)
        if self._objective is self._objective_from_problem:
            warn(
                "the objective that came with model.problem is taken to be divided by model.scale, "
                f"{self.scale:.6g}; to give one in your own units, set model.objective",
                about_input=False,
            )
        self._latest = None
        found = solving.solve(self._current, settings.method, session)
        self._latest = self._solution(found, settings, session)
        self._latest_values = np.array(self._stated.weights.value)
        return self._latest

    @property
    def problem(self) -> cp.Problem:
        """The model as it stands, in CVXPY. Its optimum times `scale` is the objective's."""
        return self._handover.problem

    @problem.setter
    def problem(self, problem: cp.Problem) -> None:
        before = self._handover
        objective, constraints = before.objective_of(problem), before.constraints_of(problem)
        named = NamedProblem(objective, constraints, self._stated.weights)
        if objective is not self._objective:
            self._objective_from_problem = objective
        self._objective, self._constraints = objective, constraints
        self._named, self._handed = named, Handover(named, problem, before.scale)

    @property
    def scale(self) -> float:
        """What the objective was divided by in `problem`, as solvers' tolerances are absolute."""
        return self._handover.scale

    @property
    def size(self) -> Size:
        """The numbers of `variables`, `constraints` and `nonzeros` that a solver would get."""
        return self._current.size

    def to_mps(self) -> str:
        """The program in MPS format, with named columns and rows and the optimum of `problem`."""
        return export.to_mps(self._handover, self._stated)

    def result(self, *, time_limit: float | None = CHECK_SECONDS) -> Result:
        """The result from the variables' present values, however they were found.

        A solver's defaults leave a gap, and your constraints may raise the value. So the status
        is "optimal" only if the value meets the metric's own, which is sought for `time_limit`
        seconds at most. A value that is not optimal gets no warning.
        """
        stated, latest, costs = self._stated, self._latest, self._present_costs
        if (values := stated.weights.value) is None:
            ended = (self._handed and self._handed.problem.status) or (latest and latest.status)
            raise SolverError(
                f"the variables hold no values, as the last solve ended as {ended}"
                if ended
                else "the variables hold no values: solve the problem first; "
                "if you have, it was infeasible or unbounded"
            )
        known = latest.result if latest and np.array_equal(values, self._latest_values) else None
        if known and known.parameters == costs.parameters:
            return known
        if (assignment := stated.read(values)) is None:
            raise SolverError(
                "the variables' values miss the paper's constraints by more than rounding, as a "
                "loose solver's may; the model's own solve() refines and checks them"
            )
        statistics = self._handover.statistics()
        solver, build_time, solve_time = statistics or ("own", 0.0, 0.0)
        method = "relaxed" if (assignment.weight % 1).any() else self._settings.method
        try:
            size = self.size
        except InputError:  # The user has solved a `problem` that we cannot compile.
            size = NamedProblem(stated.cost, stated.constraints, stated.weights).size
        return score(
            costs,
            assignment,
            self._settings.model_copy(update={"solver": solver, "method": method}),
            size,
            changed=self._is_changed or not statistics,
            time_limit=time_limit,
            build_time=build_time,
            solve_time=solve_time,
        )

    def _solution(self, found: Solution, settings: Settings, session: Session) -> ModelSolution:
        """All that is needed of the model is taken now, as it may change before it is read."""
        named, stated, method = self._current, self._stated, settings.method
        conflict = solving.conflict(named, method, session) if found.status == "infeasible" else []
        build_time = time.perf_counter() - session.started - session.solve_time
        times: dict[str, Any] = {"build_time": build_time, "solve_time": session.solve_time}
        weights, result, changed = None, None, self._is_changed
        if found.objective is not None and stated.weights.value is not None:
            weights = np.array(stated.algebra.w.value) if stated.algebra else None
            scored = self._present_costs, stated.assignment(), settings, found.size
            lower = None if changed else found.bound
            result = partial(
                score, *scored, changed=changed, lower=lower, nodes=session.nodes, **times
            )
        return ModelSolution(
            status=found.status,
            objective=found.objective,
            bound=found.bound,
            weights=weights,
            duals=named.duals() if method == "relaxed" and found.objective is not None else {},
            conflict=conflict,
            method=method,
            solver=session.backend.name,
            **times,
            _changed=changed,
            _result=result,
        )

    def _algebra(self, member: str) -> Algebra:
        if self._stated.algebra is None:
            raise InputError(
                f'{member} needs formulation="sparse" or "full": the {self._settings.formulation} '
                "formulation is right only as long as nothing is changed"
            )
        return self._stated.algebra

    def _check_tables(self) -> None:
        for name in vars(self).keys() & {"cells", "pairs"}:
            labels.check_rows(name, getattr(self, name), self._costs)

    @property
    def _current(self) -> NamedProblem:
        if not (self._named and self._named.is_made_of(self._objective, self._constraints)):
            self._check_tables()
            self._named = NamedProblem(self._objective, self._constraints, self._stated.weights)
        return self._named

    @property
    def _handover(self) -> Handover:
        named = self._current
        if not (self._handed and self._handed.named is named):
            self._handed = Handover(named, *named.scaled(self._settings.method))
        return self._handed

    @property
    def _is_changed(self) -> bool:
        return not self._current.is_made_of(self._stated.cost, self._stated.constraints)

    @property
    def _present_costs(self) -> Costs:
        """The costs at the present value of `gamma_p`."""
        costs, algebra = self._costs, self._stated.algebra
        if not algebra or algebra.gamma_p.value in (costs.gamma_p, None):
            return costs
        gamma = float(algebra.gamma_p.value) ** (1 / costs.parameters.p)
        return replace(costs, parameters=unchecked_copy(costs.parameters, gamma=gamma))

    def __repr__(self) -> str:
        return display.line(self, self._settings)

    def _repr_html_(self) -> str:
        return display.html(self, self._settings, self._stated, self._objective, self._constraints)

    def __copy__(self) -> Self:
        other = object.__new__(type(self))
        vars(other).update(vars(self) | _CACHES, _constraints=dict(self._constraints))
        return other

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | _CACHES

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        stated, algebra = self._stated, self._stated.algebra
        members = [algebra.w, algebra.switches, algebra.terms, algebra.gamma_p] if algebra else []
        named = [*stated.constraints.values(), *self._constraints.values()]
        renumber([stated.cost, stated.weights, self._objective, members, named])
