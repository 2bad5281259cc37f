"""What happens inside the process of one run."""

import pickle
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.errors import InputError, SolverError
from ptgospa_cvx.examples import integrality_gap
from ptgospa_cvx.metrics.arguments import parse
from ptgospa_cvx.metrics.scoring import Scene, Scorer
from ptgospa_cvx.optimisation.strategy import Strategy
from ptgospa_cvx.probes import unprobed
from ptgospa_cvx.support import memory

Figures = dict[str, Any]
"""What was measured of one run, under the names of the table's columns."""

_LEAST_WARM_UP_LIMIT = 5.0


@dataclass(frozen=True)
class Job:
    """A pickled instance and pickled keywords, which only the run's own process opens."""

    instance: bytes
    keywords: bytes
    hard_limit: float | None


class Stage(NamedTuple):
    """What a run is about to do, the seconds that it may take, and its memory so far."""

    name: str
    limit: float | None
    baseline: int | None = None


def measure(job: Job, announce: Callable[[Stage], None]) -> Figures:
    """Warm up, then time one call of the metric. An exception becomes a status."""
    warnings.simplefilter("ignore")  # The status says what the metric would warn of.
    try:
        instance, keywords = pickle.loads(job.instance), pickle.loads(job.keywords)
        announce(Stage("warm-up", job.hard_limit and max(job.hard_limit, _LEAST_WARM_UP_LIMIT)))
        with suppress(Exception):  # The run itself will tell of any fault that matters.
            _timed(warm_up_instance(), keywords)
        baseline = memory.reset_peak()
        announce(Stage("run", job.hard_limit, baseline))
        figures = _timed(instance, keywords)
    except InputError as error:
        return {"status": "refused", "message": str(error)}
    except SolverError as error:
        return {"status": "error", "message": str(error)}
    except Exception as error:
        return {"status": "error", "message": f"{type(error).__name__}: {error}"}
    return figures | {"peak_memory_mb": memory.megabytes(memory.peak(), baseline)}


def warm_up_instance() -> Instance:
    """A tiny instance with an integrality gap, so that it takes both an LP and a MILP solver."""
    truth, estimate, parameters = integrality_gap()
    return Instance(
        "warm-up", truth, estimate, parameters["c"], parameters["gamma"], parameters["p"]
    )


def _timed(instance: Instance, keywords: dict[str, Any]) -> Figures:
    started = time.perf_counter()
    parameters, settings, backend = parse(**instance.keywords, **keywords)
    scorer = Scorer(settings, backend, Strategy.of(settings, solver_alone=True))
    with unprobed():
        result = scorer.score(Scene.of(instance.truth, instance.estimate, parameters))
    elapsed = time.perf_counter() - started
    return {
        "status": result.status,
        "value": result.value,
        "lower_bound": result.lower_bound,
        "upper_bound": result.upper_bound,
        "build_time": elapsed - result.solve_time,
        "solve_time": result.solve_time,
        "time": elapsed,
        "nodes": result.nodes,
        **vars(result.size),
    }
