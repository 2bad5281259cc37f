"""Solving, round by round, where the bounds are furthest apart."""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ptgospa_cvx.landscapes.batch import Batch
from ptgospa_cvx.landscapes.paths import Paths
from ptgospa_cvx.landscapes.results import Board, Landscape, leaders
from ptgospa_cvx.landscapes.spec import FINEST, LandscapeSpec
from ptgospa_cvx.landscapes.surface import Solve, Surface
from ptgospa_cvx.metrics.scoring import Scene
from ptgospa_cvx.solvers.solution import worst
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.parallel import map_unordered

# Ranking gets so many rounds of so many points, which is what ends it between equal trackers.
# It ends sooner once this share of its grid is undecided.
_ROUNDS, _POINTS, _GRID, _UNDECIDED = 12, 8, 160**2, 0.003
# The width of one solve, as a share of the width that is sought.
_SLACK = 0.08

Points = dict[str, Floats]


class Refinement:
    """A surface for each tracker, of the sum of `value^p` over its scenes; or for each method.

    The result can be had at any time.
    """

    def __init__(self, spec: LandscapeSpec, trackers: Mapping[str, Sequence[Scene]]) -> None:
        self.spec, self.scenes = spec, trackers
        if spec.gaps:
            self.scenes = dict.fromkeys(("exact", "relaxed"), *trackers.values())
        self.surfaces = dict.fromkeys(self.scenes, Surface.of(spec.domain))
        self.stop: str | None = "interrupted"  # Until it ends otherwise.

    def run(self, jobs: int | None = 1, scheduler: str | None = None, shown: bool = False) -> None:
        """Solve until the spec is met, the time is up or Ctrl-C is pressed."""
        deadline = self.spec.deadline or math.inf
        with suppress(KeyboardInterrupt), _progress(shown) as show:
            for wanted in self._rounds():
                self._solve(wanted, jobs, scheduler)
                show(self.surfaces)
                if time.time() >= deadline:
                    self.stop = "time_limit"
                    return
            self.stop = None

    def result(
        self, run: dict[str, Any], incomplete: Mapping[str, str] | None = None
    ) -> Landscape | Board | Paths:
        """What is proved so far. A board is for those who say which trackers are `incomplete`."""
        spec = self.spec
        ranges = {"c": spec.domain.c, "gamma": spec.domain.gamma}
        run = {**run, "parameters": run["parameters"] | ranges}
        if spec.gaps:
            del run["method"]
        found = {
            name: Landscape(surface, spec.tolerance, self.stop, run)
            for name, surface in self.surfaces.items()
        }
        if spec.gaps:
            return Paths(found)
        return next(iter(found.values())) if incomplete is None else Board(found, incomplete)

    def _rounds(self) -> Iterator[Points]:
        """The points to solve next: to the tolerance everywhere, then where no tracker leads."""
        wanted = dict.fromkeys(self.surfaces, self.spec.domain.corners)
        while any(map(len, wanted.values())):
            yield wanted
            wanted = {name: _widest(self.surfaces[name], self.spec.tolerance) for name in wanted}
        if len(self.surfaces) > 1 and not self.spec.gaps:
            yield from self._ranking_rounds()

    def _ranking_rounds(self) -> Iterator[Points]:
        undecided = grid = self.spec.domain.grid(_GRID).reshape(-1, 2)
        for turn in range(_ROUNDS):
            bounds = [surface.bounds(undecided) for surface in self.surfaces.values()]
            lower, upper = np.swapaxes(bounds, 0, 1)
            still = leaders(lower, upper) < 0
            if still.sum() <= _UNDECIDED * len(grid) or (turn > 1 and still.all()):
                return
            contending = still & (lower <= upper.min(axis=0))
            yield {
                name: _spread(surface, undecided[where], FINEST, _POINTS)
                for (name, surface), where in zip(self.surfaces.items(), contending, strict=True)
            }
            undecided = undecided[still]

    def _solve(self, wanted: Points, jobs: int | None, scheduler: str | None) -> None:
        spec, batches = self.spec, {}
        for name in [name for name, points in wanted.items() if len(points)]:
            settings = spec.settings.model_copy(update={"method": name} if spec.gaps else {})
            # A solve is to be far narrower than the tolerance, and than the bounds there are now.
            width = min(spec.tolerance, self.surfaces[name].widths(wanted[name]).min())
            how = wanted[name], _SLACK * width, settings, spec.backend, spec.deadline
            batches[name] = [Batch(scene, *how) for scene in self.scenes[name]]
        work = [batch for own in batches.values() for batch in own]
        work.sort(key=lambda batch: -len(batch.points) * len(batch.scene.costs.distance))
        try:
            for batch, solves in map_unordered(Batch.run, work, jobs=jobs, scheduler=scheduler):
                batch.solves[:] = solves
        finally:
            # After a stop, a point counts if every scene has got as far.
            for name, own in batches.items():
                for parts in zip(*(batch.solves for batch in own), strict=False):
                    self.surfaces[name] = self.surfaces[name].add(_summed(parts))


def _summed(parts: Sequence[Solve]) -> Solve:
    amounts = ("floor", "localisation", "unmatched", "switches")
    sums: dict[str, Any] = {name: math.fsum(getattr(p, name) for p in parts) for name in amounts}
    return parts[0]._replace(**sums, status=worst(*(part.status for part in parts)))


def _widest(surface: Surface, tolerance: float) -> Floats:
    """The vertices to solve next. Beside a solve that fell short itself, more would not help."""
    points, solved = surface.vertices, surface.solved
    nearest = KDTree(np.log(solved)).query(np.log(points))[1]
    own = surface.widths(solved)[nearest]
    hopeful = (own <= tolerance) | (surface.widths(points) > 2 * own)
    return _spread(surface, points[hopeful], tolerance, len(points))


def _spread(surface: Surface, points: Floats, tolerance: float, most: int) -> Floats:
    """The widest points, but for those that the solve of a wider one is likely to settle."""
    widths, places = surface.widths(points), np.log(points)
    reach = KDTree(np.log(surface.solved)).query(places)[0]
    left = (widths > tolerance) & (widths >= widths.max(initial=0) / 2)
    chosen: list[int] = []
    while left.any() and len(chosen) < most:
        chosen.append(n := int(np.where(left, widths, 0).argmax()))
        left &= np.linalg.norm(places - places[n], axis=1) > 2 * reach[n]
    return points[chosen]


@contextmanager
def _progress(shown: bool) -> Iterator[Callable[[Mapping[str, Surface]], None]]:
    """A line on standard error, if that is a terminal."""
    from rich.console import Console

    def show(surfaces: Mapping[str, Surface]) -> None:
        solves = sum(len(each.solves) for each in surfaces.values())
        width = max(each.width for each in surfaces.values())
        line.update(f"{solves} points solved; the bounds are within {100 * width:.3g}%")

    console = Console(stderr=True)
    if shown and console.is_terminal:
        with console.status("solving at the corners") as line:
            yield show
    else:
        yield lambda surfaces: None
