"""From a table of costs to results."""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from ptgospa_cvx.costs.decomposition import Terms, check_range
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import warn
from ptgospa_cvx.models import Mixture
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.models.settings import Method, Settings
from ptgospa_cvx.optimisation.lagrangian.warm_start import WarmStart
from ptgospa_cvx.optimisation.mixtures import MixtureOptimiser, Subtotal
from ptgospa_cvx.optimisation.optimiser import Optimiser, Optimum
from ptgospa_cvx.results import tables
from ptgospa_cvx.results.notebook import bounds_in_notebook
from ptgospa_cvx.results.scores import Comparison, MixtureResult, Result, Score
from ptgospa_cvx.solvers.backend import Backend
from ptgospa_cvx.solvers.session import Session


class Scorer:
    """One call of a metric. The clocks and the time limit run from its creation."""

    def __init__(self, settings: Settings, backend: Backend, warm: WarmStart | None = None) -> None:
        self.started = time.perf_counter()
        self.settings, self.warm = settings, warm
        self.session = Session(backend, settings.time_limit, settings.solver_options)

    def score(self, costs: Costs, truth: Side, estimate: Side) -> Result | MixtureResult:
        """The result for the method in the settings."""
        return self._run(costs, truth, estimate, [self.settings.method])[0]

    def compare(self, costs: Costs, truth: Side, estimate: Side) -> Comparison:
        """Both methods. The exact result's times include the relaxation, which it starts from."""
        relaxed, exact = self._run(costs, truth, estimate, ["relaxed", "exact"])
        integral, fractional = (getattr(each, "values", each.value) for each in (exact, relaxed))
        if np.all(integral <= fractional * (1 + 1e-13)):
            # An integral assignment is a relaxed one too. Showing it tells a tie from a gap.
            own = ("settings", "size", "build_time", "solve_time", "nodes")
            kept: dict[str, Any] = {name: getattr(relaxed, name) for name in own}
            lower = exact.value if relaxed.status == "optimal" else relaxed.lower_bound
            relaxed = replace(exact, status=relaxed.status, lower_bound=lower, **kept)
        return Comparison(exact, relaxed)

    def result(self, optimum: Optimum, method: Method) -> Result:
        """The result for an assignment between two sets."""
        decomposition = optimum.decomposition
        subtotal = Subtotal(
            np.zeros(0),
            decomposition.per_step(),
            optimum.gap,
            optimum.status,
            decomposition.fractional_steps(),
            optimum.size,
        )
        check_range(decomposition.costs, decomposition.weight, decomposition.total)
        return Result(
            **self._fields(decomposition.costs, decomposition.totals, subtotal, method),
            _decomposition=decomposition,
        )

    @bounds_in_notebook()
    def _run(
        self, costs: Costs, truth: Side, estimate: Side, methods: list[Method]
    ) -> list[Result | MixtureResult]:
        results: list[Result | MixtureResult] = []
        mixture = truth if isinstance(truth, Mixture) else estimate
        if isinstance(mixture, Mixture):
            mixed = MixtureOptimiser(costs, mixture, mixture is truth, self.settings, self.session)
            for method, subtotal in mixed.solve(methods).items():
                fields = self._fields(
                    costs, Terms(*subtotal.per_step.sum(axis=0).tolist()), subtotal, method
                )
                values = subtotal.cost ** (1 / costs.parameters.p)
                results.append(
                    MixtureResult(
                        **fields, weights=mixed.weights, values=values, counts=subtotal.counts
                    )
                )
        else:
            optimiser = Optimiser(costs, self.settings, self.session, warm=self.warm)
            results += [self.result(optimiser.solve(method), method) for method in methods]
        for result in results:
            _warn_if_unproved(result, self.session.doubts)
        return results

    def _fields(
        self, costs: Costs, totals: Terms, subtotal: Subtotal, method: Method
    ) -> dict[str, Any]:
        total, root = sum(totals), 1 / costs.parameters.p
        lower = total if subtotal.status == "optimal" else max(total - subtotal.gap, 0.0)
        return {
            "value": total**root,
            "totals": totals,
            "per_step": tables.per_step(subtotal.per_step, costs.steps),
            "status": subtotal.status,
            "lower_bound": lower**root,
            "fractional_steps": costs.steps.start + subtotal.fractional_steps,
            "parameters": costs.parameters,
            "settings": self.settings.model_copy(update={"method": method}),
            "size": subtotal.size,
            "build_time": time.perf_counter() - self.started - self.session.solve_time,
            "solve_time": self.session.solve_time,
            "nodes": self.session.nodes,
        }


def _warn_if_unproved(result: Score, doubts: set[str]) -> None:
    if result.status == "optimal":
        return
    cause = "the time limit was reached"
    if doubts:
        stopped = f"{cause}, and " * (result.status == "time_limit")
        cause = (
            f"{stopped}{result.solver}'s own bound is not believed with the setting of "
            f"{', '.join(sorted(doubts))} (see vouch_for of CvxpyBackend)"
        )
    elif result.status == "feasible":
        cause = (
            f"the costs span more than {result.solver} resolves, its options stopped it early, "
            "or it gives no proof"
        )
    warn(
        f"the {result.method} value is not proved optimal: {cause}. It lies between "
        f"{result.lower_bound:.9g} and {result.upper_bound:.9g}",
        about_input=False,
    )
