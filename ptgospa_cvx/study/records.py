"""What is kept of a run."""

from typing import Literal

from ptgospa_cvx.models.base import Frozen
from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.tracking.run import Filter

Metric = Literal["tgospa", "ptgospa"]

FILTERS: tuple[Filter, ...] = ("tpmbm", "tpmb")
METRICS: tuple[Metric, ...] = ("tgospa", "ptgospa")
METHODS: tuple[Method, ...] = ("relaxed", "exact")

GAP_TOLERANCE = 1e-6
"""The share of the exact value by which the relaxed one must be lower, to count as different."""


class Score(Frozen):
    """A metric's value, and each term's squared cost at each step.

    For a mixture, `value` is the root of the weighted squares and `mean` the weighted sum.
    """

    value: float
    mean: float
    per_step: dict[str, tuple[float, ...]]


class Scores(Frozen):
    """One pair under both methods, and how its hypotheses' values differ between them."""

    relaxed: Score
    exact: Score
    hypotheses: int
    differing: int
    largest_gap: float


class Online(Frozen):
    """Each filter's relaxed error at some `steps`, on all that it then believes.

    `errors` has each term's squared cost at each of them, divided by the number of steps so far.
    """

    steps: tuple[int, ...]
    errors: dict[Filter, dict[Metric, dict[str, tuple[float, ...]]]]


class Run(Frozen):
    """Each filter under each metric, and the PTGOSPA `distance` between the two posteriors.

    The faint trajectories left out of `distance` could move its square by `slack` at most.
    Version 1 always has the distance, and never `online`.
    """

    format: Literal["ptgospa-run/1", "ptgospa-run/2"] = "ptgospa-run/2"
    number: int
    errors: dict[Filter, dict[Metric, Scores]]
    distance: Scores | None = None
    slack: float = 0.0
    online: Online | None = None


class Extras(Frozen):
    """Which of a run's costly parts are asked for: the distance, and the steps to score online."""

    distance: bool = True
    online: tuple[int, ...] = ()

    def lacking(self, run: Run) -> "Extras":
        """Those that a stored run does not have."""
        stored = set(run.online.steps if run.online else ())
        online = () if stored >= set(self.online) else sorted(stored.union(self.online))
        return Extras(distance=self.distance and run.distance is None, online=tuple(online))

    def __bool__(self) -> bool:
        return self.distance or bool(self.online)


def completed(stored: Run | None, new: Run) -> Run:
    """A run that was done again, with the parts that only its stored form has."""
    if stored is None:
        return new
    far = new if new.distance else stored
    kept = {"distance": far.distance, "slack": far.slack, "online": new.online or stored.online}
    return new.model_copy(update=kept)
