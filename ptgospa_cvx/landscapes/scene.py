"""Two sides whose distances are known, to be solved at any `c` up to the widest."""

import time
from dataclasses import dataclass, field, replace
from typing import Self

from ptgospa_cvx.costs.decomposition import Terms, check_range
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.landscapes.surface import Solve
from ptgospa_cvx.models import Mixture, Parameters
from ptgospa_cvx.models.base import unchecked_copy
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.models.settings import Settings
from ptgospa_cvx.optimisation.lagrangian.warm_start import WarmStart
from ptgospa_cvx.optimisation.mixtures import MixtureOptimiser
from ptgospa_cvx.optimisation.optimiser import Optimiser
from ptgospa_cvx.probes import probed_costs
from ptgospa_cvx.solvers.backend import Backend
from ptgospa_cvx.solvers.session import Session
from ptgospa_cvx.support.arrays import Floats

# One solve may take this share of the time that is left, so that a hard one leaves some.
_SHARE = 1 / 3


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

    def solve(
        self, c: float, gamma: float, settings: Settings, session: Session, warm: WarmStart
    ) -> Solve:
        """A mixture's `value^p` is a weighted sum, so it has a plane too."""
        parameters = unchecked_copy(self.costs.parameters, c=c, gamma=gamma)
        costs = replace(self.costs.take(self.costs.distance < c), parameters=parameters)
        if self.mixture is None:
            optimum = Optimiser(costs, settings, session, warm=warm).solve(settings.method)
            found = optimum.decomposition
            check_range(costs, found.weight, found.total)
            terms, gap, status = found.totals, optimum.gap, optimum.status
        else:
            mixed = MixtureOptimiser(costs, self.mixture, self.mixed_truth, settings, session)
            (whole,) = mixed.solve([settings.method]).values()
            terms, gap, status = Terms(*whole.per_step.sum(0).tolist()), whole.gap, whole.status
        unmatched = (terms.existence + terms.missed + terms.false) / c**parameters.p
        plane = terms.localisation, unmatched, terms.switch / gamma**parameters.p
        return Solve(c, gamma, max(sum(terms) - gap, 0.0), *plane, status)


@dataclass(frozen=True, eq=False)
class Batch:
    """Points to solve on one scene, wherever it is sent. `deadline` is on the wall clock."""

    scene: Scene
    points: Floats
    settings: Settings
    backend: Backend
    deadline: float | None
    solves: list[Solve] = field(default_factory=list)

    def run(self) -> list[Solve]:
        """Fill `solves`, each starting from the one before. Past the deadline, only one is made."""
        settings, warm = self.settings, WarmStart()
        for c, gamma in self.points.tolist():
            limit = None if self.deadline is None else _SHARE * (self.deadline - time.time())
            if self.solves and limit is not None and limit <= 0:
                break
            session = Session(self.backend, limit, settings.solver_options)
            self.solves.append(self.scene.solve(c, gamma, settings, session, warm))
        return self.solves
