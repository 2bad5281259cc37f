"""Points of a range, solved one after another on distances that are measured once."""

import time
from dataclasses import dataclass, field

from ptgospa_cvx.landscapes.bracket import bracket
from ptgospa_cvx.landscapes.surface import Solve
from ptgospa_cvx.metrics.scoring import Scene, Scorer
from ptgospa_cvx.models.base import unchecked_copy
from ptgospa_cvx.models.settings import Settings
from ptgospa_cvx.optimisation.lagrangian.compiler import load
from ptgospa_cvx.optimisation.lagrangian.warm_start import WarmStart
from ptgospa_cvx.results.scores import Score
from ptgospa_cvx.solvers.backend import Backend
from ptgospa_cvx.solvers.solution import TOLERANCE
from ptgospa_cvx.support.arrays import Floats

# One solve may take this share of the time that is left, so that a hard one leaves some.
_SHARE = 1 / 3
# The cells of a scene that is worth loading Numba for.
_CELLS = 2000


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
        widest, warm = self.scene.costs.parameters, WarmStart()
        for c, gamma in self.points.tolist():
            limit = None if self.deadline is None else _SHARE * (self.deadline - time.time())
            if self.solves and limit is not None and limit <= 0:
                break
            left = None if limit is None else max(limit, 1e-9)
            settings = unchecked_copy(self.settings, time_limit=left)
            scene = self.scene.at(unchecked_copy(widest, c=c, gamma=gamma))
            result = self._solve(scene, Scorer(settings, self.backend, warm=warm))
            # A coupling of hypotheses is feasible at every point, so mixtures have a plane too.
            terms = result.totals
            unmatched = (terms.existence + terms.missed + terms.false) / c**widest.p
            plane = terms.localisation, unmatched, terms.switch / gamma**widest.p
            self.solves.append(Solve(c, gamma, result._proved, *plane, result.status))
        return self.solves

    def _solve(self, scene: Scene, scorer: Scorer) -> Score:
        costs, session, method = scene.costs, scorer.session, self.settings.method
        if (
            scene.hypotheses is None
            and self._may_skip_the_solver
            and (loops := load(session.deadline))
        ):
            optimum = bracket(costs, costs.parameters.p * self.slack, loops, session)
            if optimum:
                return scorer.result(optimum, method)
        return scorer.evaluate(scene, [method])[0]

    @property
    def _may_skip_the_solver(self) -> bool:
        """Not for a user who has said how to solve, nor where Numba would not repay its loading."""
        chosen = self.settings.model_dump(exclude={"method", "time_limit"}, exclude_defaults=True)
        return not chosen and self.slack > TOLERANCE and len(self.scene.costs.distance) >= _CELLS
