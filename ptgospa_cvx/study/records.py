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


class Run(Frozen):
    """Each filter under each metric, and the PTGOSPA `distance` between the two posteriors.

    The faint trajectories left out of `distance` could move its square by `slack` at most.
    """

    format: Literal["ptgospa-run/1"] = "ptgospa-run/1"
    number: int
    errors: dict[Filter, dict[Metric, Scores]]
    distance: Scores
    slack: float
