"""Whole benchmarks over a range of `c` and `gamma`."""

from collections.abc import Iterable
from typing import Any

from ptgospa_cvx.errors import InputError, warn, watching
from ptgospa_cvx.evaluation.dataset import Dataset, Estimates, Given
from ptgospa_cvx.evaluation.folders import Run
from ptgospa_cvx.evaluation.request import Request
from ptgospa_cvx.landscapes.domain import Ends
from ptgospa_cvx.landscapes.refinement import Refinement
from ptgospa_cvx.landscapes.results import Board
from ptgospa_cvx.landscapes.spec import LandscapeSpec
from ptgospa_cvx.metrics.arguments import require_certain, split
from ptgospa_cvx.metrics.scoring import Scene
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.read_options import KEYWORDS
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import FOLDERS, METRIC, PARAMETERS, RANGE, READING_PAIR


@documented(PARAMETERS, RANGE, FOLDERS, METRIC, READING_PAIR)
def landscape_folders(
    truth: Given,
    estimates: Estimates,
    *,
    c: Ends,
    gamma: Ends,
    tolerance: float = 0.01,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    **keywords: Any,
) -> Board:
    """Which tracker is proved best at each `c` and `gamma` of a range, by its combined value.

    Every tracker is bounded to the tolerance everywhere. Where that proves no winner, those
    that still contend get up to 96 more solves each; what is then too close stays undecided.
    A tracker that lacks a sequence is left out, with a warning. As with `landscape`, Ctrl-C
    returns what is proved so far.

    Args:
        **keywords: More keywords, which `help` lists with all the other arguments.

    Returns:
        A `Board`. Its `winner(c, gamma)` names the tracker that is proved best at a point, `shares`
        says how much of the range each wins, and `landscapes` has each tracker's bounds.

    Example:
        The closer tracker, which changes its id, wins only while a switch is cheap. DataFrames
        with a column of sequences stand in for folders:

        >>> import ptgospa_cvx as pt
        >>> *sets, _ = pt.examples.figure_one()
        >>> truth, unbroken, broken = (pt.to_frame(each).assign(sequence="a") for each in sets)
        >>> trackers = {"unbroken": unbroken, "broken": broken}
        >>> board = pt.landscape_folders(truth, trackers, c=5, gamma=(1, 4), jobs=1)
        >>> board.winner(c=5, gamma=1), board.winner(c=5, gamma=4)
        ('broken', 'unbroken')
    """
    asked = {"c": c, "gamma": gamma, "tolerance": tolerance}
    landscapes = DatasetLandscapes(truth, estimates, asked, **keywords)
    landscapes.read(jobs, scheduler, progress)
    landscapes.refinement.run(jobs, scheduler, progress)
    board = landscapes.refinement.result(landscapes.run, landscapes.incomplete)
    assert isinstance(board, Board)
    for caveat in board._caveats():
        warn(caveat, about_input=False)
    return board


class _Distances(Request):
    """A request whose rows hold each scene's distances, in place of its figures."""

    def measure(self, truth: Side, estimate: Side) -> Any:
        if self.metric == "tgospa":
            require_certain(truth, estimate, "tgospa")
        with self.watched():
            return {"status": "read", "scene": Scene.of(truth, estimate, self._models()[0])}

    def with_backend(self) -> Request:
        return self  # It solves nothing.


class DatasetLandscapes:
    """A dataset and a landscape's spec. `read` sets `refinement`, `run` and `incomplete`."""

    def __init__(
        self,
        truth: Given,
        estimates: Estimates,
        asked: dict[str, Any],
        *,
        metric: str = "ptgospa",
        threshold: float | None = None,
        sequences: Iterable[str] | None = None,
        truth_file: str | None = None,
        **keywords: Any,
    ) -> None:
        if metric not in ("ptgospa", "tgospa"):
            raise InputError(f"a landscape is of ptgospa or tgospa, got the metric {metric!r}")
        _, of_metric = split(keywords, KEYWORDS)
        self.spec = spec = LandscapeSpec.of(**asked, **of_metric)
        keywords |= {"c": spec.widest.c, "gamma": spec.widest.gamma}
        request = _Distances.of(metric, keywords, threshold=threshold)
        with request.watched(), watching() as warned:
            self.dataset = Dataset.find(truth, estimates, sequences, truth_file)
        if spec.gaps and len(self.dataset.trackers) > 1:
            raise InputError("the paths are those of one tracker; give one estimate")
        self.reading = Run(self.dataset, request, warned)

    def read(self, jobs: int | None, scheduler: str | None, progress: bool) -> None:
        """Read every pair once, and measure its distances."""
        self.reading.score(jobs, scheduler, progress)
        rows: dict[str, list[dict[str, Any]]] = {name: [] for name in self.dataset.trackers}
        for pair, report in self.reading.reports.items():
            rows[pair.tracker] += report.rows
        lost = {name: [row for row in own if "error" in row] for name, own in rows.items()}
        if all(lost.values()):
            errors = dict.fromkeys(own[0]["error"] for own in lost.values())
            raise InputError("; ".join(errors))
        self.run = self.reading.describe()
        self.incomplete = {
            name: f"no value for {', '.join(dict.fromkeys(row['sequence'] for row in own))}"
            for name, own in lost.items()
            if own
        }
        scenes = {name: [row["scene"] for row in rows[name]] for name in rows if not lost[name]}
        self.refinement = Refinement(self.spec, scenes)
