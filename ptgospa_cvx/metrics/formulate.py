"""The CVXPY problem behind the metric, for users to read, change and solve."""

from dataclasses import replace
from functools import cached_property
from typing import Unpack

import cvxpy as cp
import numpy as np

from ptgospa_cvx import formulations
from ptgospa_cvx.costs.decomposition import Decomposition
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError, SolverError
from ptgospa_cvx.metrics.arguments import MetricOptions, check_sides, parse
from ptgospa_cvx.metrics.scoring import Scorer
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.models.settings import Formulation, Method, Settings
from ptgospa_cvx.optimisation.optimiser import Optimiser, Optimum, decompose
from ptgospa_cvx.probes import probed_costs
from ptgospa_cvx.results.scores import Result
from ptgospa_cvx.solvers.conversion import from_cvxpy
from ptgospa_cvx.solvers.mps import mps_text
from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.solvers.registry import find_solver
from ptgospa_cvx.solvers.scaling import LARGEST_COST
from ptgospa_cvx.solvers.solution import TOLERANCE


class Model:
    """A stated program: the optimum of `problem`, times `scale`, is `value ** p`.

    `size` has its numbers of `variables`, `constraints` and `nonzeros`.
    """

    problem: cp.Problem
    scale: float

    def __init__(self, costs: Costs, settings: Settings) -> None:
        self._costs, self._settings = costs, settings
        binary = settings.method == "exact"
        self._stated = stated = formulations.state(settings.formulation, costs, binary=binary)
        constraints = list(stated.constraints.values())
        cost = from_cvxpy(cp.Problem(cp.Minimize(stated.cost), constraints)).program.cost
        self.scale = float(np.abs(cost).max(initial=0)) / LARGEST_COST or 1.0
        self.problem = self._own = cp.Problem(cp.Minimize(stated.cost / self.scale), constraints)

    @cached_property
    def size(self) -> Size:
        """How large the program is."""
        return from_cvxpy(self.problem).program.size

    def weight(self, truth: int | str, estimate: int | str) -> cp.Expression:
        """W^k for the pair with these ids, at every step; for constraints of your own."""
        if self._stated.weights is None:
            raise InputError(
                'constraints belong on formulation="full": the reductions assume there are none'
            )
        truths, estimates = list(self._costs.truth.ids), list(self._costs.estimate.ids)
        for name, id, ids in (("truth", truth, truths), ("estimate", estimate, estimates)):
            if id not in ids:
                raise InputError(f"the {name} has no trajectory {id!r}")
        return self._stated.weights[
            :, truths.index(truth) * (len(estimates) + 1) + estimates.index(estimate)
        ]

    def result(self, *, time_limit: float | None = 10) -> Result:
        """The result from the variables' present values.

        A solver's defaults leave a gap, and your constraints may raise the value. So the status
        is "optimal" only if the value meets the metric's own, which is sought for `time_limit`
        seconds at most.

        A value that is not optimal gets no warning, as constraints are expected to raise it.
        """
        assignment = self._stated.assignment()
        if assignment is None:
            raise SolverError("the variables hold no assignment; solve the problem first")
        method, costs = self._settings.method, self._costs
        # The rule for ties could break a constraint that the user has added.
        if self.problem is self._own and self._solved_as_stated():
            decomposition = decompose(costs, assignment.among(costs.gains))
        else:
            decomposition = Decomposition(costs, assignment)
        stats = self.problem.solver_stats if self._solved_as_stated() else None
        settings = self._settings.model_copy(
            update={"solver": stats.solver_name if stats else "own"}
        )

        check = Scorer(Settings(time_limit=time_limit), find_solver("HIGHS"))
        lower = Optimiser(costs, check.strategy, check.session).solve(method).lower
        proved = decomposition.total - lower <= TOLERANCE * decomposition.total
        optimum = Optimum(decomposition, lower, "optimal" if proved else "feasible", self.size)
        result = Scorer(settings, check.session.backend).result(optimum, method)
        return replace(
            result,
            build_time=self.problem.compilation_time or 0.0,
            solve_time=(stats and stats.solve_time) or 0.0,
        )

    def to_mps(self) -> str:
        """The program in MPS format, with the same optimum as `problem`."""
        return mps_text(from_cvxpy(self.problem).program)

    def _solved_as_stated(self) -> bool:
        """Whether the variables' values come from `problem`, and not from one built on it."""
        solution = self.problem.solution
        return solution is not None and all(
            np.array_equal(solution.primal_vars.get(variable.id), variable.value)
            for variable in self.problem.variables()
        )

    def __repr__(self) -> str:
        kind = f"{self._settings.formulation}, {self._settings.method}"
        return (
            f"Model({kind}, {self.size.variables} variables, {self.size.constraints} constraints)"
        )


def formulate(
    truth: TrajectorySet,
    estimate: TrajectorySet,
    *,
    c: float,
    gamma: float,
    p: float = 2,
    method: Method = "exact",
    formulation: Formulation = "reduced",
    **options: Unpack[MetricOptions],
) -> Model:
    """State the metric as a CVXPY problem without solving it. See `ptgospa` for the keywords."""
    if unused := sorted(options.keys() & Settings.model_fields.keys()):
        raise TypeError(f"formulate solves nothing, so it takes no keyword {unused[0]!r}")
    check_sides(truth, estimate, mixtures=False)
    parameters, settings, _ = parse(
        c=c, gamma=gamma, p=p, method=method, formulation=formulation, **options
    )
    return Model(probed_costs(truth, estimate, parameters), settings)
