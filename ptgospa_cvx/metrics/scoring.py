"""From a table of costs to results: the one way in for metrics, sweeps and landscapes."""

import time
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from ptgospa_cvx.costs.decomposition import Terms, check_range
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import warn
from ptgospa_cvx.metrics.notebook import bounds_in_notebook
from ptgospa_cvx.models import Mixture, Parameters
from ptgospa_cvx.models.base import unchecked_copy
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.models.settings import Method, Settings
from ptgospa_cvx.optimisation.coupling import Coupled, couple
from ptgospa_cvx.optimisation.hypotheses import Hypotheses
from ptgospa_cvx.optimisation.lagrangian.warm_start import WarmStart
from ptgospa_cvx.optimisation.mixtures import MixtureOptimiser, Subtotal
from ptgospa_cvx.optimisation.optimiser import Optimiser, Optimum
from ptgospa_cvx.optimisation.strategy import Strategy
from ptgospa_cvx.probes import probed_costs
from ptgospa_cvx.results import tables
from ptgospa_cvx.results.scores import Comparison, MixtureResult, Result, Score
from ptgospa_cvx.solvers.backend import Backend
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Scene:
    """Two sides' costs, and their hypotheses if either is a mixture."""

    costs: Costs
    hypotheses: tuple[Hypotheses, Hypotheses] | None

    @classmethod
    def of(cls, truth: Side, estimate: Side, parameters: Parameters) -> Self:
        """Measure the distances."""
        mixed = isinstance(truth, Mixture) or isinstance(estimate, Mixture)
        hypotheses = (Hypotheses.of(truth), Hypotheses.of(estimate)) if mixed else None
        return cls(probed_costs(truth, estimate, parameters), hypotheses)

    def at(self, parameters: Parameters) -> Self:
        """The same distances under other parameters, whose `c` is no wider."""
        close = self.costs.take(self.costs.distance < parameters.c)
        return replace(self, costs=replace(close, parameters=parameters))


class Scorer:
    """One call of a metric. The clocks and the time limit run from its creation."""

    def __init__(
        self,
        settings: Settings,
        backend: Backend,
        strategy: Strategy | None = None,
        warm: WarmStart | None = None,
    ) -> None:
        self.settings, self.strategy, self.warm = settings, strategy or Strategy.of(settings), warm
        self.session = Session(backend, settings.time_limit, settings.solver_options)

    def score(self, scene: Scene) -> Result | MixtureResult:
        """The result for the method in the settings."""
        return self._reported(scene, [self.settings.method])[0]

    def compare(self, scene: Scene) -> Comparison:
        """Both methods. The exact result's times include the relaxation, which it starts from."""
        relaxed, exact = self._reported(scene, ["relaxed", "exact"])
        if np.all(_figures(exact) <= _figures(relaxed) * (1 + 1e-13)):
            # An integral assignment is a relaxed one too. Showing it tells a tie from a gap.
            own = ("settings", "size", "build_time", "solve_time", "nodes")
            kept: dict[str, Any] = {name: getattr(relaxed, name) for name in own}
            lower = exact.value if relaxed.status == "optimal" else relaxed.lower_bound
            relaxed = replace(exact, status=relaxed.status, lower_bound=lower, **kept)
        return Comparison(exact, relaxed)

    def evaluate(self, scene: Scene, methods: list[Method]) -> list[Result | MixtureResult]:
        """A result for each method in turn, with no warning or display."""
        costs, how = scene.costs, (self.strategy, self.session)
        if scene.hypotheses is None:
            optimiser = Optimiser(costs, *how, warm=self.warm)
            return [self.result(optimiser.solve(method), method) for method in methods]
        coupled = couple(MixtureOptimiser(costs, scene.hypotheses, *how), methods)
        return [self._mixture_result(costs, coupled[method], method) for method in methods]

    def result(self, optimum: Optimum, method: Method) -> Result:
        """The result for an assignment between two sets."""
        parts = optimum.decomposition
        check_range(parts.costs, parts.weight, parts.total)
        fields = self._fields(parts.costs, parts.totals, optimum, method)
        return Result(**fields, _decomposition=parts)

    def _mixture_result(self, costs: Costs, found: Coupled, method: Method) -> MixtureResult:
        (truth, estimate, weights), parts = found.coupling, found.subtotal
        values = parts.cost ** (1 / costs.parameters.p)
        table = {"truth": truth, "estimate": estimate, "weight": weights, "value": values}
        return MixtureResult(
            **self._fields(costs, Terms(*parts.per_step.sum(axis=0).tolist()), parts, method),
            weights=weights,
            values=values,
            counts=parts.counts,
            coupling=pd.DataFrame(table),
            _mean=found.mean,
        )

    def _reported(self, scene: Scene, methods: list[Method]) -> list[Result | MixtureResult]:
        with bounds_in_notebook():
            results = self.evaluate(scene, methods)
        for result in results:
            _warn_if_unproved(result, self.session)
        return results

    def _fields(
        self, costs: Costs, totals: Terms, found: Optimum | Subtotal, method: Method
    ) -> dict[str, Any]:
        total, root, session = sum(totals), 1 / costs.parameters.p, self.session
        proved = max(total - found.gap, 0.0)
        return {
            "value": total**root,
            "totals": totals,
            "per_step": tables.per_step(found.per_step, costs.steps),
            "status": found.status,
            "lower_bound": (total if found.status == "optimal" else proved) ** root,
            "fractional_steps": costs.steps.start + found.fractional_steps,
            "parameters": costs.parameters,
            "settings": unchecked_copy(self.settings, method=method),
            "size": found.size,
            "build_time": time.perf_counter() - session.started - session.solve_time,
            "solve_time": session.solve_time,
            "nodes": session.nodes,
            "_proved": proved,
        }


def _figures(result: Result | MixtureResult) -> Floats:
    """What two results must share to be a tie. Two couplings need not have the same pairs."""
    if isinstance(result, Result):
        return np.array([result.value])
    return result.values if result._mean is None else np.array([result.value, result.mean])


def _warn_if_unproved(result: Score, session: Session) -> None:
    if result.status != "optimal":
        warn(
            f"the {result.method} value is not proved optimal: {session.cause(result.status)}. "
            f"It lies between {result.lower_bound:.9g} and {result.upper_bound:.9g}",
            about_input=False,
        )
