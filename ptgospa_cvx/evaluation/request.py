"""What to compute for a pair of files, checked before any file is opened."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

from ptgospa_cvx import findings
from ptgospa_cvx.errors import (
    InputError,
    current_caller,
    report,
    spelt,
    watching,
    worded_for,
)
from ptgospa_cvx.evaluation.beside import TrackEvalScores, trackeval_metrics, trackeval_scores
from ptgospa_cvx.findings import Caller, Hint
from ptgospa_cvx.metrics.arguments import (
    StepOptions,
    check_alpha,
    require_certain,
    split,
    to_models,
)
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.models.settings import METRICS, STEP_METRICS, Settings
from ptgospa_cvx.probes.pair import inherit
from ptgospa_cvx.read_options import KEYWORDS, ReadOptions
from ptgospa_cvx.solvers.registry import find_solver

if TYPE_CHECKING:
    from ptgospa_cvx.evaluation.dataset import Source
    from ptgospa_cvx.io.reading import Sources
    from ptgospa_cvx.results.scores import Comparison, MixtureResult, Result, StepResult

    Answer = Result | MixtureResult | Comparison | StepResult

_STEP_KEYWORDS = {"c", "p", "alpha", *StepOptions.__annotations__}
_PYTHON = Caller({*KEYWORDS, "base", "periodic", "metric", "threshold", "truth_file"})

ALL_CERTAIN = findings.warning(
    "idle-threshold",
    "every state is certain, so the threshold removes nothing",
    "The threshold removes nothing, because every state is certain. A tracker's confidence counts "
    "as existence only if `scores` says so.",
    Hint("reads a tracker's confidence as existence", scores="probability"),
)


@dataclass(frozen=True)
class Request:
    """A metric with its `keywords`, and how to read its input. `both` asks for a comparison.

    `beside` asks for HOTA, MOTA and IDF1 too.
    """

    metric: str
    keywords: dict[str, Any]
    both: bool = False
    threshold: float | None = None
    read_options: ReadOptions = field(default_factory=ReadOptions)
    beside: bool = False
    caller: Caller | None = field(default_factory=current_caller, repr=False, compare=False)

    @classmethod
    def of(cls, metric: str, keywords: dict[str, Any], **fields: Any) -> Self:
        """From the keywords of the metric and of `read_pair` together."""
        reading, own = split(keywords, KEYWORDS)
        return cls(metric, own, read_options=ReadOptions().updated(**reading), **fields)

    def __post_init__(self) -> None:
        if self.metric not in METRICS:
            raise InputError(f"metric must be one of {', '.join(METRICS)}, got {self.metric!r}")
        if self.threshold is not None and not 0 <= self.threshold < 1:
            raise InputError(f"threshold must lie in [0, 1), got {self.threshold}")
        options = self.read_options
        if self.by_class and {options.truth_class, options.estimate_class} != {None}:
            raise InputError(
                f"{spelt('cls', 'each')} takes every class of both sides; give no other class"
            )
        if self.stepwise:
            self._check_stepwise()
        else:
            self._check_trajectories()
        self._models()
        if self.beside:
            trackeval_metrics()

    @property
    def stepwise(self) -> bool:
        """Whether the metric takes each step on its own."""
        return self.metric in STEP_METRICS

    @property
    def solver(self) -> str:
        """The solver's name as it was given, in capitals."""
        solver = self.keywords.get("solver", "HIGHS")
        return str(getattr(solver, "name", solver)).upper()

    @property
    def by_class(self) -> bool:
        """Whether each class is to get a row of its own."""
        return self.read_options.cls == "each"

    @contextmanager
    def watched(self) -> Iterator[None]:
        """A block under `strict` and `allow`, whose advice is for the caller, in any process."""
        options = self.read_options
        with (
            worded_for(self.caller or _PYTHON),
            watching(strict=options.strict, allow=options.allow),
        ):
            yield

    def open(self, truth: Source, estimate: Source) -> Sources:
        """Both sources, parsed."""
        from ptgospa_cvx.io.reading import open_pair

        known = {
            "base": self.keywords.get("base", "wasserstein"),
            "periodic": self.keywords.get("periodic"),
            "metric": "tgospa" if self.beside else self.metric,  # HOTA and IDF1 need ids.
        }
        with self.watched():
            return open_pair(truth, estimate, self.read_options, **known)

    def sets(
        self, opened: Sources, name: str, sequence: str | None = None, cls: str | None = None
    ) -> tuple[Side, Side]:
        """The two sides, as the metric is to see them. `name` is the estimate's."""
        with self.watched():
            truth, estimate = opened.sets(sequence, cls)
            sides = truth, estimate
            if self.threshold is None:
                return sides
            tracks = [each for side in sides for each in side.distinct]
            if sides[1].distinct and all(t.existence is None and t.cov is None for t in tracks):
                report(ALL_CERTAIN(name))
        certain = sides[0].point_estimate(self.threshold), sides[1].point_estimate(self.threshold)
        inherit(sides, certain)
        return certain

    def measure(self, truth: Side, estimate: Side) -> Answer:
        """The result, or the comparison."""
        from ptgospa_cvx.metrics import step_metrics, trajectory_metrics  # CVXPY loads slowly.

        if self.both and self.metric == "tgospa":
            require_certain(truth, estimate, "tgospa")
        module = step_metrics if self.stepwise else trajectory_metrics
        function = getattr(module, "compare" if self.both else self.metric)
        with self.watched():
            answer: Answer = function(truth, estimate, **self.keywords)
        return answer

    def trackeval_scores(self, truth: Side, estimate: Side) -> TrackEvalScores | None:
        """HOTA, MOTA and IDF1, if they are asked for."""
        return trackeval_scores(truth, estimate, self._models()[0]) if self.beside else None

    def describe(self) -> dict[str, Any]:
        """All that decides the figures, defaults included, for a saved result."""
        parameters, settings = (model.model_dump(mode="json") for model in self._models())
        if spec := getattr(self.keywords.get("base"), "spec", None):
            parameters["base"] = spec
        if self.stepwise:
            del parameters["gamma"]
            parameters["alpha"], settings = float(self.keywords.get("alpha", 2)), {}
        if self.both:
            del settings["method"]
        if settings:
            settings["solver"] = {"GLPK": "GLPK_MI"}.get(self.solver, self.solver)
        reading = {"threshold": self.threshold, "read_options": self.read_options}
        return {"metric": self.metric, "parameters": parameters, **settings, **reading}

    def with_backend(self) -> Request:
        """A copy that carries its solver along, since other processes have their own registry."""
        if self.stepwise:
            return self
        backend = find_solver(self.keywords.get("solver", "HIGHS"))
        return Request(**{**vars(self), "keywords": {**self.keywords, "solver": backend}})

    def _check_stepwise(self) -> None:
        if self.both:
            raise InputError(f"{self.metric} has no relaxed bound to compare with; use score")
        if unused := sorted(self.keywords.keys() - _STEP_KEYWORDS):
            raise InputError(
                f"{spelt(unused[0])} does not apply to {self.metric}, "
                "which solves each step on its own"
            )
        check_alpha(self.keywords.get("alpha", 2))

    def _check_trajectories(self) -> None:
        if "alpha" in self.keywords:
            raise InputError(
                f"{spelt('alpha')} is for gospa and pgospa; {self.metric} has alpha = 2"
            )
        if "gamma" not in self.keywords:
            raise InputError(
                f"{self.metric} needs {spelt('gamma')}, the cost of a switch, in the unit of c"
            )
        if self.both and "method" in self.keywords:
            raise InputError(f"compare runs both methods, so it takes no {spelt('method')}")
        if self.keywords.get("method") == "relaxed" and not self.keywords.get("lp_first", True):
            flags = self.caller is not None and self.caller.flags
            option = "--no-lp-first" if flags else "lp_first=False"
            raise InputError(f"{option} is for the exact method")

    def _models(self) -> tuple[Parameters, Settings]:
        given = {"gamma": self.keywords.get("c"), **self.keywords, "solver": self.solver}
        given.pop("alpha", None)
        return to_models(given)
