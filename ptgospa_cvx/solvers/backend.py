"""What a solver must offer, and a ready backend for any solver that CVXPY knows."""

from __future__ import annotations

import math
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from importlib import metadata
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from ptgospa_cvx.errors import InputError, SolverError
from ptgospa_cvx.solvers.backends.catalogue import CATALOGUE, UNKNOWN, Traits
from ptgospa_cvx.solvers.options import (
    allows_gap,
    among,
    leaves,
    leaves_simplex,
    merged,
    nested,
    sets_limit,
)
from ptgospa_cvx.solvers.solution import SolverStatus
from ptgospa_cvx.support.signals import reclaim_ctrl_c

if TYPE_CHECKING:
    import cvxpy as cp

ENDINGS: dict[str, SolverStatus] = {
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "infeasible_or_unbounded": "unbounded",
}
"""CVXPY's words for a problem with no optimum. A session finds out which of the two holds."""

# Thirty years. Each solver has a longest time limit, and refuses any above it.
_LONGEST = 1e9


@dataclass(frozen=True)
class Outcome:
    """How a solve ended. The solution itself is in the problem's variables.

    `status` is "optimal", "time_limit", "feasible" for any other stop, "infeasible" or "unbounded".
    `gap` is the objective less the solver's lower bound; it and `nodes` are None where the solver
    does not tell.
    """

    status: SolverStatus
    solve_time: float
    gap: float | None = None
    nodes: int | None = None

    @property
    def known_gap(self) -> float:
        """The gap; where the solver tells none, 0 if it finished and infinite if not."""
        if self.gap is not None:
            return self.gap
        return 0.0 if self.status == "optimal" else math.inf


@runtime_checkable
class Backend(Protocol):
    """A solver of linear programs and, for the exact metric, of binary ones."""

    @property
    def name(self) -> str:
        """What users pass as `solver`; case is ignored."""

    def available(self) -> bool:
        """Whether the solver is installed."""

    def solve(
        self, problem: cp.Problem, *, time_limit: float | None, options: Mapping[str, Any]
    ) -> Outcome:
        """Solve to a zero gap, or raise `SolverError`."""


@dataclass(frozen=True)
class CvxpyBackend:
    """The solver that CVXPY calls `solver`, which is `name` by default.

    Attributes:
        name: What users pass as `solver`.
        solver: CVXPY's name for the solver, if that differs.
        options: Sent with every solve, under the solver's own names.
        time_limit_option: The name of its limit in seconds. Without it, `time_limit` is refused.
        package: What to install when it is missing.
        resolution: The least difference in cost that it tells apart, as a share of the largest.
        vouch_for: Options that you know to leave the solver's bound true. With any that neither
            you nor we know to, only our own proof counts. For a solver that we do not know,
            this also vouches that `options` ask for a zero gap.
    """

    name: str
    solver: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    time_limit_option: str | None = None
    package: str | None = None
    resolution: float = 1e-10
    vouch_for: Collection[str] = ()

    def __post_init__(self) -> None:
        names = [self.vouch_for] if isinstance(self.vouch_for, str) else self.vouch_for
        if not isinstance(names, Collection):
            raise InputError(f"vouch_for takes the names of options; got {names!r:.60}")
        object.__setattr__(self, "vouch_for", tuple(map(str, names)))

    @property
    def version(self) -> str | None:
        """The installed version of `package`."""
        try:
            return metadata.version(self.package) if self.package else None
        except metadata.PackageNotFoundError:
            return None

    def available(self) -> bool:
        """Whether the solver is installed."""
        from cvxpy.reductions.solvers.defines import INSTALLED_SOLVERS

        return (self.solver or self.name).upper() in INSTALLED_SOLVERS

    @property
    def traits(self) -> Traits:
        """What we know of the solver."""
        return CATALOGUE.get(self.cvxpy_name(binary=True), UNKNOWN)

    @property
    def integer(self) -> bool:
        """Whether the solver takes binary programs."""
        from cvxpy.reductions.solvers.defines import MI_SOLVERS

        return self.cvxpy_name(binary=True) in MI_SOLVERS

    def doubts(
        self, binary: bool, options: Mapping[str, Any], time_limit: float | None = None
    ) -> list[str]:
        """The settings that reach the solver, from any source, and may make its bound false."""
        traits, settings = self.traits, self.settings(binary, time_limit, options)
        # A gap is harmless where the solver tells how much of it was used.
        zero = dict.fromkeys(traits.gaps, math.inf if traits.progress else 0.0)
        limits = {**traits.harmless.tolerances, **traits.options, **zero}
        harmless = replace(traits.harmless, tolerances=limits)
        own_limit = [self.time_limit_option or ""] if traits is UNKNOWN else []
        given = dict(leaves(settings))
        with self._failures({}):
            ambient = traits.ambient() if self.available() else {}
        outside = [(name, value) for name, value in ambient.items() if not among(name, given)]
        return [
            name
            for name, value in (*leaves(settings), *outside)
            if not (harmless.covers(name, value) or among(name, (*self.vouch_for, *own_limit)))
        ]

    def believed(
        self, binary: bool, options: Mapping[str, Any], time_limit: float | None = None
    ) -> bool:
        """Whether the solver's "optimal" is proof. If not, we prove what we can from its duals."""
        traits = self.traits
        if traits is UNKNOWN:
            if type(self).solve is not CvxpyBackend.solve:
                return True  # As for any backend with a `solve` of its own.
            able = self.integer and bool(self.vouch_for)
        elif binary:
            able = self.integer and bool(traits.gaps)
        else:
            able = traits.vertex and not leaves_simplex(merged(self.options, options))
        return able and not self.doubts(binary, options, time_limit)

    def solve(
        self, problem: cp.Problem, *, time_limit: float | None, options: Mapping[str, Any]
    ) -> Outcome:
        """Solve through CVXPY, timing the solver apart from CVXPY's own work."""
        import cvxpy as cp

        binary, traits = problem.is_mixed_integer(), self.traits
        settings = self.settings(binary, time_limit, options)
        with self._failures(options):
            data, chain, inverse = problem.get_problem_data(
                self.cvxpy_name(binary), solver_opts=settings
            )
            started = time.perf_counter()
            try:
                raw = self.call(chain.solver, data, merged(settings))
            finally:
                reclaim_ctrl_c()  # CBC and COPT leave their own handler in place.
            elapsed = time.perf_counter() - started
            if traits.interrupted(raw):
                raise KeyboardInterrupt
            solution = chain.invert(raw, inverse)
        if solved := solution.status in cp.settings.SOLUTION_PRESENT:
            problem.unpack(solution)

        gap, nodes = self.progress(raw) if binary else (None, None)
        if unsafe := self.doubts(binary, options, time_limit):
            gap = None
        elif solution.status in ENDINGS:
            return Outcome(ENDINGS[solution.status], elapsed, None, nodes)
        elif solution.status == cp.OPTIMAL and not (
            binary and gap is None and allows_gap(settings, traits.gaps)
        ):
            return Outcome("optimal", elapsed, gap, nodes)
        # Solvers report a limit in many ways, some as errors. The clock and the options tell.
        if time_limit is not None and elapsed >= 0.9 * time_limit - 0.05:
            return Outcome("time_limit", elapsed, gap, nodes)
        if solved or unsafe or sets_limit(merged(traits.options, self.options, options)):
            return Outcome("feasible", elapsed, gap, nodes)
        hint = "; its licence may not cover a program of this size" if traits.licensed else ""
        raise SolverError(f"{self.name} failed with status {solution.status}{hint}")

    @contextmanager
    def _failures(self, options: Mapping[str, Any]) -> Iterator[None]:
        """Each solver raises classes of its own, which become ours."""
        try:
            yield
        except (InputError, SolverError, MemoryError):
            raise
        except Exception as error:
            bad_value = isinstance(error, AttributeError | KeyError | TypeError | ValueError)
            if options and (bad_value or any(str(name) in str(error) for name in options)):
                raise InputError(f"{self.name} refused solver_options: {error}") from error
            raise SolverError(f"{self.name} failed: {error}") from error

    def cvxpy_name(self, binary: bool) -> str:
        """CVXPY's name for the solver of a binary or a linear program."""
        return (self.solver or self.name).upper()

    def settings(
        self, binary: bool, time_limit: float | None, options: Mapping[str, Any]
    ) -> dict[str, Any]:
        """All that goes to the solver. The user's options come last, and so win."""
        traits, limit = self.traits, {}
        if time_limit is not None:
            if self.time_limit_option is None:
                raise InputError(f"{self.name} was registered without a time_limit_option")
            limit[self.time_limit_option] = traits.from_seconds(min(time_limit, _LONGEST))
        ours = {**dict.fromkeys(traits.gaps if binary else (), 0.0), **traits.options}
        layers = ours, self.options, limit, options
        return merged(*(nested(layer, traits.nest, traits.outer) for layer in layers))

    def call(self, interface: Any, data: dict[str, Any], settings: dict[str, Any]) -> Any:
        """Run the solver on the matrices that CVXPY has made."""
        return interface.solve_via_data(data, False, False, settings, {})

    def progress(self, raw: Any) -> tuple[float | None, int | None]:
        """The gap and node count of a binary solve, from the solver's own answer."""
        if self.traits.progress is None:
            return None, None
        try:
            best, bound, nodes = self.traits.progress(raw)
            return max(best - bound, 0.0) if math.isfinite(best - bound) else None, int(nodes)
        except Exception:  # With no solution to tell of, each solver raises a class of its own.
            return None, None
