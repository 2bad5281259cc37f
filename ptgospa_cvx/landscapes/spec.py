"""The range, tolerance and settings of a landscape, checked before any work."""

import math
import time
from dataclasses import dataclass
from numbers import Real
from typing import Any, Self

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.landscapes.domain import Domain, ends_of
from ptgospa_cvx.landscapes.paths import RESOLUTION
from ptgospa_cvx.metrics.arguments import parse
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.settings import Settings
from ptgospa_cvx.solvers.backend import Backend

FINEST = 1e-6
"""The least tolerance: ten times what a solve is proved to."""


@dataclass(frozen=True)
class LandscapeSpec:
    """A range and a tolerance; with `gaps`, both methods' paths.

    `widest` has the parameters at the upper ends. `deadline` is on the wall clock, which workers
    share, and the time limit runs from the asking.
    """

    domain: Domain
    tolerance: float
    gaps: bool
    widest: Parameters
    settings: Settings
    backend: Backend
    deadline: float | None

    @classmethod
    def of(
        cls, c: Any, gamma: Any, tolerance: Any = RESOLUTION, *, gaps: bool = False, **keywords: Any
    ) -> Self:
        """`keywords` are the metric's."""
        c, gamma = ends_of("c", c), ends_of("gamma", gamma)
        parse(c=c[0], gamma=gamma[0], **keywords)  # Its powers, too, must be in range.
        widest, settings, backend = parse(c=c[1], gamma=gamma[1], **keywords)
        domain = Domain(c, gamma, widest.p)
        if gaps and domain.free != ["gamma"]:
            raise InputError(f"the paths need one c and a range of gamma, got {domain}")
        if gaps and ("method" in keywords or tolerance != RESOLUTION):
            raise InputError("the paths are of both methods and exact: give no method or tolerance")
        if not (gaps or (isinstance(tolerance, Real) and FINEST <= float(tolerance) < math.inf)):
            raise InputError(
                f"tolerance must be a finite share of the value, and at least {FINEST:g}, as no "
                f"solve is proved much finer; got {tolerance!r:.60}. The exact path in gamma "
                "comes from gaps.paths or --gaps"
            )
        deadline = settings.time_limit and time.time() + settings.time_limit
        return cls(domain, float(tolerance), gaps, widest, settings, backend, deadline)
