"""The table of runs: its columns, and what follows from comparing its rows."""

import json
import os
import platform
from collections.abc import Mapping, Sequence
from importlib import metadata
from typing import Any

import numpy as np
import pandas as pd

from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.benchmarking.plan import Setup
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.version import __version__

FORMAT = "ptgospa-bench/1"

AGREEMENT = 1e-6
"""Values within this share of each other agree. Each is proved to a tenth of that."""

COLUMNS = {
    **dict.fromkeys(["instance", "solver", "method", "formulation"], object),
    "plain": bool,
    "repeat": int,
    "status": object,
    **dict.fromkeys(["value", "lower_bound", "upper_bound", "gap", "integrality_gap"], float),
    "disagree": bool,
    **dict.fromkeys(["build_time", "solve_time", "time", "peak_memory_mb"], float),
    **dict.fromkeys(["variables", "constraints", "nonzeros", "nodes"], "Int64"),
    "message": object,
    **dict.fromkeys(["c", "p", "gamma", "time_limit", "hard_limit"], float),
    **dict.fromkeys(["options", "source", "solver_options", "solver_version"], object),
    **dict.fromkeys(["environment", "format"], object),
}


def describe_instance(instance: Instance) -> dict[str, Any]:
    """The columns that say what was solved."""
    parameters = Parameters(**instance.keywords)
    own = {name: getattr(parameters, name) for name in ("c", "p", "gamma")}
    options = parameters.model_dump(mode="json", exclude_defaults=True, exclude=set(own))
    return {
        "instance": instance.name,
        **own,
        "options": _json(options),
        "source": _json(instance.source),
    }


def describe_setup(setup: Setup) -> dict[str, Any]:
    """The columns that say how it was solved."""
    release = (getattr(setup.backend, name, None) for name in ("package", "version"))
    return {
        "solver": setup.backend.name,
        "method": setup.method,
        "formulation": setup.formulation,
        "plain": setup.plain,
        "solver_options": _json(setup.solver_options),
        "solver_version": " ".join(str(part) for part in release if part),
    }


def describe_environment() -> dict[str, Any]:
    """The columns that say where it was solved."""
    environment = {
        "ptgospa-cvx": __version__,
        **{name: metadata.version(name) for name in ("cvxpy", "numpy", "scipy")},
        "python": platform.python_version(),
        "system": f"{platform.system()} {platform.machine()}",
        "cores": os.cpu_count(),
    }
    return {"environment": _json(environment), "format": FORMAT}


def tabulate(rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """The rows with their gaps and flags."""
    frame = pd.DataFrame(list(rows), columns=list(COLUMNS)).astype(COLUMNS)
    lower, upper = frame["lower_bound"], frame["upper_bound"]
    frame["gap"] = ((upper - lower) / upper).mask(upper == 0, 0.0)
    frame["disagree"] = _disagreements(frame)
    frame["integrality_gap"] = _integrality_gaps(frame)
    return frame


def to_records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows as plain values for JSON, with None for a missing figure."""
    nested = ("options", "source", "solver_options", "environment")
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    return [
        row | {name: json.loads(row[name], parse_constant=str) for name in nested} for row in rows
    ]


def _disagreements(frame: pd.DataFrame) -> pd.Series:
    """Both runs of any pair in which one's lower bound lies above what the other attained.

    An exact assignment is a relaxed one too, so it also bounds the relaxed runs from above.
    """
    exact = frame["method"] == "exact"
    lower, upper = frame["lower_bound"], frame["upper_bound"] * (1 + AGREEMENT)

    def extreme(values: pd.Series, how: str) -> pd.Series:
        return values.groupby(frame["instance"]).transform(how)

    ceiling = np.where(exact, extreme(upper.where(exact), "min"), extreme(upper, "min"))
    floor = np.where(exact, extreme(lower, "max"), extreme(lower.mask(exact), "max"))
    return (lower > ceiling) | (upper < floor)


def _integrality_gaps(frame: pd.DataFrame) -> pd.Series:
    """Exact less relaxed for each instance, where both are proved and nobody disputes them."""
    disputed = frame["disagree"].groupby(frame["instance"]).transform("any")
    proved = frame["value"].where((frame["status"] == "optimal") & ~disputed)
    exact, relaxed = (
        proved.where(frame["method"] == method).groupby(frame["instance"]).transform("min")
        for method in ("exact", "relaxed")
    )
    return (exact - relaxed).mask(exact - relaxed <= AGREEMENT * exact, 0.0)


def _json(values: Mapping[str, Any]) -> str:
    return json.dumps(dict(values), default=str, ensure_ascii=False)
