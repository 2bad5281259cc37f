"""Two small sets, with the proof of their gap."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, cast

import numpy as np

from ptgospa_cvx.errors import watching
from ptgospa_cvx.evaluation.saving import write_record
from ptgospa_cvx.metrics.trajectory_metrics import compare
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.probes import unprobed
from ptgospa_cvx.results.saving import to_record
from ptgospa_cvx.results.scores import Comparison, Result
from ptgospa_cvx.solvers.solution import TOLERANCE
from ptgospa_cvx.support.atomic import PathLike, check_target, make_folder
from ptgospa_cvx.support.card import Card, Shown
from ptgospa_cvx.support.words import count, label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Verdict = Literal["gap", "no gap", "unproved"]

FILES = "truth.json", "estimate.json", "result.json"


def ratio_of(both: Comparison) -> float:
    """exact^p over relaxed^p; 1 for two equal sets."""
    exact, relaxed = sum(both.exact.totals), sum(both.relaxed.totals)
    return exact / relaxed if relaxed else 1.0


def verdict_of(both: Comparison) -> Verdict:
    """Whether two proved values differ by more than the proofs' own tolerance."""
    if both.exact.status != "optimal" or both.relaxed.status != "optimal":
        return "unproved"
    return "gap" if ratio_of(both) * (1 - TOLERANCE) > 1 else "no gap"


@dataclass(frozen=True, eq=False, repr=False)
class Witness(Shown):
    """What `search` and `shrink` return. `comparison` holds both values with their proofs.

    `finished` is False if the time limit cut the work short, so that a rerun may differ.
    """

    truth: TrajectorySet
    estimate: TrajectorySet
    comparison: Comparison
    finished: bool = True

    @classmethod
    def of(cls, truth: TrajectorySet, estimate: TrajectorySet, **keywords: Any) -> Witness:
        """Compare two sets that were made or cut on purpose, and so call for no warnings."""
        with unprobed(), watching(quiet=True):
            return cls(truth, estimate, compare(truth, estimate, **keywords))

    @property
    def c(self) -> float:
        """The cut-off."""
        return self.comparison.exact.parameters.c

    @property
    def p(self) -> float:
        """The order."""
        return self.comparison.exact.parameters.p

    @property
    def gamma(self) -> float:
        """The cost of a switch."""
        return self.comparison.exact.parameters.gamma

    @property
    def parameters(self) -> dict[str, Any]:
        """The keywords with which `compare(truth, estimate, **parameters)` gives the same."""
        used = self.comparison.exact.parameters
        others = {k: value for k, value in used if value != type(used).model_fields[k].default}
        return {"c": self.c, "p": self.p, "gamma": self.gamma, **others}

    @property
    def ratio(self) -> float:
        """exact^p over relaxed^p."""
        return ratio_of(self.comparison)

    @property
    def steps(self) -> list[int]:
        """The steps at which there is a state. After `shrink`, these are the original's."""
        tracks = self.truth.trajectories + self.estimate.trajectories
        return sorted({int(k) for t in tracks for k in t.start + np.flatnonzero(t.present)})

    @property
    def results(self) -> tuple[Result, Result]:
        """The exact and the relaxed result."""
        return cast(Result, self.comparison.exact), cast(Result, self.comparison.relaxed)

    def plot(self) -> Figure:
        """Why there is a gap: the relaxed weights beside the best integral ones, step by step."""
        from ptgospa_cvx.gaps.pictures.weights import draw_weights

        return draw_weights(self.truth, self.estimate, self.results, self.steps, self.ratio)

    def to_dict(self) -> dict[str, Any]:
        """The comparison as `save_result` records it, with the ratio and what the sets hold."""
        sides = {"truths": self.truth, "estimates": self.estimate}
        ids = {name: [each.id for each in side.trajectories] for name, side in sides.items()}
        witness = {**ids, "steps": self.steps, "finished": self.finished}
        return to_record(self.comparison, {"ratio": self.ratio, "witness": witness})

    def save(self, folder: PathLike, *, overwrite: bool = False) -> None:
        """Write `truth.json`, `estimate.json` and `result.json` into a folder."""
        from ptgospa_cvx.io.saving.writing import write

        folder = Path(folder).expanduser()
        make_folder(folder)
        truth, estimate, result = (
            check_target(folder / name, overwrite=overwrite) for name in FILES
        )
        write(self.truth, truth, overwrite=overwrite)
        write(self.estimate, estimate, overwrite=overwrite)
        write_record(self.to_dict(), result, overwrite=overwrite)

    def __repr__(self) -> str:
        return f"Witness(ratio {self.ratio:.7g}: {self._size()})"

    def _size(self) -> str:
        truths, estimates = len(self.truth.trajectories), len(self.estimate.trajectories)
        sizes = (truths, "truth"), (estimates, "estimate"), (len(self.steps), "step")
        return ", ".join(count(*each) for each in sizes)

    def _card(self) -> Card:
        # Weights carry over the steps that were dropped, which are no part of the witness.
        relaxed = self.comparison.relaxed
        steps = np.intersect1d(relaxed.fractional_steps, self.steps)
        shown = replace(self.comparison, relaxed=replace(relaxed, fractional_steps=steps))
        card = shown._card()
        held: dict[str, list[Any]] = {
            "Truths": [each.id for each in self.truth.trajectories],
            "Estimates": [each.id for each in self.estimate.trajectories],
            "Steps": self.steps,
        }
        notes = [f"{name}: {', '.join(map(label, items))}." for name, items in held.items()]
        if not self.finished:
            notes.append("The time limit cut the work short.")
        ratio = f"exact^p / relaxed^p = {self.ratio:.7g}, with {self._size()}."
        return replace(card, notes=[ratio, *notes, *card.notes])
