"""Two sides whose distances are known, to be solved at any `c` up to the widest."""

import time
from dataclasses import dataclass, field, replace
from typing import Self

from ptgospa_cvx.costs.decomposition import Terms, check_range
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.landscapes.bracket import bracket
from ptgospa_cvx.landscapes.surface import Solve
from ptgospa_cvx.models import Mixture, Parameters
from ptgospa_cvx.models.base import unchecked_copy
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.models.settings import Settings
from ptgospa_cvx.optimisation.found import TOLERANCE
from ptgospa_cvx.optimisation.lagrangian.compiler import load
from ptgospa_cvx.optimisation.lagrangian.warm_start import WarmStart
from ptgospa_cvx.optimisation.mixtures import MixtureOptimiser
from ptgospa_cvx.optimisation.optimiser import Optimiser
from ptgospa_cvx.probes import probed_costs
from ptgospa_cvx.solvers.backend import Backend, Status
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.support.arrays import Floats

# One solve may take this share of the time that is left, so that a hard one leaves some.
_SHARE = 1 / 3
# The cells of a scene that is worth loading Numba for.
_CELLS = 2000


@dataclass(frozen=True, eq=False)
class Scene:
    """The costs at the widest `c`, and the side that is a mixture, if one is."""

    costs: Costs
    mixture: Mixture | None
    mixed_truth: bool

    @classmethod
    def of(cls, truth: Side, estimate: Side, widest: Parameters) -> Self:
        """Measure the distances."""
        mixed = truth if isinstance(truth, Mixture) else estimate
        mixture = mixed if isinstance(mixed, Mixture) else None
        return cls(probed_costs(truth, estimate, widest), mixture, mixed is truth)


@dataclass(frozen=True, eq=False)
class Batch:
    """Points to solve on one scene, wherever it is sent. `deadline` is on the wall clock.

    A solve may end once its two bounds on the value are within the share `slack`.
    """

    scene: Scene
    points: Floats
    slack: float
    settings: Settings
    backend: Backend
    deadline: float | None
    solves: list[Solve] = field(default_factory=list)

    def run(self) -> list[Solve]:
        """Fill `solves`, each starting from the one before. Past the deadline, only one is made."""
        widest, warm = self.scene.costs, WarmStart()
        for c, gamma in self.points.tolist():
            limit = None if self.deadline is None else _SHARE * (self.deadline - time.time())
            if self.solves and limit is not None and limit <= 0:
                break
            session = Session(self.backend, limit, self.settings.solver_options)
            parameters = unchecked_copy(widest.parameters, c=c, gamma=gamma)
            costs = replace(widest.take(widest.distance < c), parameters=parameters)
            terms, gap, status = self._solve(costs, session, warm)
            unmatched = (terms.existence + terms.missed + terms.false) / c**parameters.p
            plane = terms.localisation, unmatched, terms.switch / gamma**parameters.p
            self.solves.append(Solve(c, gamma, max(sum(terms) - gap, 0.0), *plane, status))
        return self.solves

    def _solve(
        self, costs: Costs, session: Session, warm: WarmStart
    ) -> tuple[Terms, float, Status]:
        scene, settings = self.scene, self.settings
        if scene.mixture is not None:  # Its value^p is a weighted sum, so it has a plane too.
            mixed = MixtureOptimiser(costs, scene.mixture, scene.mixed_truth, settings, session)
            (whole,) = mixed.solve([settings.method]).values()
            return Terms(*whole.per_step.sum(axis=0).tolist()), whole.gap, whole.status
        optimum = None
        if self._may_skip_the_solver and (loops := load(session.deadline)):
            optimum = bracket(costs, costs.parameters.p * self.slack, loops, session)
        optimum = optimum or Optimiser(costs, settings, session, warm=warm).solve(settings.method)
        found = optimum.decomposition
        check_range(costs, found.weight, found.total)
        return found.totals, optimum.gap, optimum.status

    @property
    def _may_skip_the_solver(self) -> bool:
        """Not for a user who has said how to solve, nor where Numba would not repay its loading."""
        chosen = self.settings.model_dump(exclude={"method", "time_limit"}, exclude_defaults=True)
        return not chosen and self.slack > TOLERANCE and len(self.scene.costs.distance) >= _CELLS
