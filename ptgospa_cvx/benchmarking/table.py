"""The table of runs: its columns, and what follows from comparing its rows."""

import json
import os
import platform
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.benchmarking.plan import Setup
from ptgospa_cvx.benchmarking.programs import ModelInstance, SignedProgram, digest
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.version import __version__

FORMAT = "ptgospa-bench/2"

AGREEMENT = 1e-6
"""Values within this share of each other agree. Each is proved to a tenth of that."""

Row = dict[str, Any]

COLUMNS = {
    **dict.fromkeys(["instance", "solver", "method", "route", "formulation"], object),
    **dict.fromkeys(["plain", "tuned"], bool),
    **dict.fromkeys(["seed", "repeat"], int),
    "status": object,
    **dict.fromkeys(["objective", "bound", "optimum"], float),
    **dict.fromkeys(["value", "lower_bound", "upper_bound", "gap", "integrality_gap"], float),
    "disagree": bool,
    **dict.fromkeys(["build_time", "solve_time", "time", "cpu_time", "peak_memory_mb"], float),
    **dict.fromkeys(["variables", "constraints", "nonzeros", "nodes", "iterations"], "Int64"),
    **dict.fromkeys(["message", "sense"], object),
    **dict.fromkeys(["c", "p", "gamma", "time_limit", "hard_limit"], float),
    "threads": "Int64",
    **dict.fromkeys(["options", "source", "fingerprint", "solver_options", "settings"], object),
    **dict.fromkeys(["solver_version", "environment", "plan", "format"], object),
}

KEY = ["instance", "solver", "method", "formulation", "plain", "tuned", "seed", "repeat"]
"""The columns that tell the runs of one table apart."""

PLANNED = [
    *KEY,
    *["c", "p", "gamma", "options", "fingerprint"],
    *["time_limit", "solver_options", "settings", "solver_version"],
]
"""The columns that make a plan. Files may move, so `source` is not among them."""

MEASURED = [
    *["status", "objective", "bound", "value", "lower_bound", "upper_bound"],
    *["build_time", "solve_time", "time", "cpu_time", "peak_memory_mb"],
    *["variables", "constraints", "nonzeros", "nodes", "iterations", "message"],
    *["source", "environment"],
]
"""The columns that a finished run keeps when its plan is resumed."""

_NESTED = ["options", "source", "solver_options", "settings", "environment"]


def describe_sets(instance: Instance) -> Row:
    """The columns that say which metric was computed."""
    parameters = Parameters(**instance.keywords)
    own = {name: getattr(parameters, name) for name in ("c", "p", "gamma")}
    options = parameters.model_dump(mode="json", exclude_defaults=True, exclude=set(own))
    sides = (side.model_dump_json().encode() for side in (instance.truth, instance.estimate))
    return {
        "instance": instance.name,
        "route": "metric",
        "sense": "min",
        **own,
        "options": _json(options),
        "source": _json(instance.source),
        "fingerprint": digest(*sides),
    }


def describe_model(instance: ModelInstance, signed: SignedProgram, method: Method) -> Row:
    """The columns that say which program was solved."""
    return {
        "instance": instance.name,
        "route": "program",
        "sense": "min" if signed.sign > 0 else "max",
        **instance.facts,
        "options": "{}",
        "source": _json(instance.source),
        "fingerprint": signed.fingerprint,
        "optimum": instance.kept_optimum(signed, method),
    }


def describe_setup(setup: Setup, seed: int, kinds: Sequence[str]) -> Row:
    """The columns that say how it was solved. `kinds` has "linear", "integer" or both."""
    release = (getattr(setup.backend, name, None) for name in ("package", "version"))
    settings = {kind: setup.settings(seed, integer=kind == "integer") for kind in kinds}
    return {
        "solver": setup.backend.name,
        "method": setup.method,
        "formulation": setup.formulation,
        "plain": setup.plain,
        "tuned": setup.tuned,
        "seed": seed,
        "time_limit": setup.time_limit,
        "threads": int(setup.threads) if str(setup.threads).isdecimal() else None,
        "solver_options": _json(setup.given),
        "settings": _json(settings),
        "solver_version": " ".join(str(part) for part in release if part),
    }


def describe_environment() -> Row:
    """The columns that say where it was solved."""
    environment = {
        "ptgospa-cvx": __version__,
        **{name: metadata.version(name) for name in ("cvxpy", "numpy", "scipy")},
        "python": platform.python_version(),
        "system": f"{platform.system()} {platform.machine()}",
        "processor": _processor(),
        "cores": os.cpu_count(),
    }
    return {"environment": _json(environment), "format": FORMAT}


def _processor() -> str:
    with suppress(OSError):  # On Linux, `platform` has no name for it.
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor() or platform.machine()


def describe_plan(rows: Sequence[Row]) -> Row:
    """A checksum of all the runs that are planned, in whatever order."""
    runs = sorted(json.dumps([row.get(name) for name in PLANNED]).encode() for row in rows)
    return {"plan": digest(*runs)}


def tabulate(rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """The rows with their gaps and flags."""
    frame = pd.DataFrame(list(rows), columns=list(COLUMNS)).astype(COLUMNS)
    lower, upper, optimum = _as_minimised(frame)
    gap = ((upper - lower) / upper.abs()).mask(upper == lower, 0.0)
    frame["gap"] = gap.where(np.isfinite(gap))
    frame["disagree"] = _disagreements(frame, lower, upper, optimum)
    frame["integrality_gap"] = _integrality_gaps(frame, upper)
    return frame


def to_records(frame: pd.DataFrame) -> list[Row]:
    """The rows as plain values for JSON, with None for a missing or infinite figure."""
    nested = frame.columns.intersection(_NESTED)
    rows = frame.astype(object).where(frame.notna() & ~frame.isin([np.inf]), None)
    return [
        row | {name: json.loads(row[name], parse_constant=str) for name in nested}
        for row in rows.to_dict("records")
    ]


def _as_minimised(frame: pd.DataFrame) -> tuple[pd.Series, pd.Series, pd.Series]:
    """What each run says that the optimum lies between, and what it is known to be."""
    sign, is_program = np.where(frame["sense"] == "max", -1, 1), frame["route"] == "program"
    lower = frame["lower_bound"].mask(is_program, sign * frame["bound"])
    upper = frame["upper_bound"].mask(is_program, sign * frame["objective"])
    return (
        lower.mask(frame["status"] == "infeasible", np.inf),
        upper.mask(frame["status"] == "unbounded", -np.inf),
        sign * frame["optimum"],
    )


def _disagreements(
    frame: pd.DataFrame, lower: pd.Series, upper: pd.Series, optimum: pd.Series
) -> pd.Series:
    """Both runs of any pair in which one's lower bound lies above what the other attained.

    An exact assignment is a relaxed one too, so it also bounds the relaxed runs from above.
    Where the optimum is known, a run is held to that alone, so the blame falls where it should.
    """
    exact = frame["method"] == "exact"

    def widened(values: pd.Series) -> pd.Series:
        return values * (1 + AGREEMENT * np.sign(values))

    def extreme(values: pd.Series, how: str) -> pd.Series:
        return values.groupby(frame["instance"]).transform(how)

    upper = widened(upper)
    ceiling = np.where(exact, extreme(upper.where(exact), "min"), extreme(upper, "min"))
    floor = np.where(exact, extreme(lower, "max"), extreme(lower.mask(exact), "max"))
    wrong = (lower > widened(optimum)) | (upper < optimum)
    return wrong.where(optimum.notna(), (lower > ceiling) | (upper < floor))


def _integrality_gaps(frame: pd.DataFrame, upper: pd.Series) -> pd.Series:
    """Exact less relaxed for each instance, where both are proved and nobody disputes them."""
    disputed = frame["disagree"].groupby(frame["instance"]).transform("any")
    proved = upper.where((frame["status"] == "optimal") & ~disputed)
    exact, relaxed = (
        proved.where(frame["method"] == method).groupby(frame["instance"]).transform("min")
        for method in ("exact", "relaxed")
    )
    return (exact - relaxed).mask(exact - relaxed <= AGREEMENT * exact.abs(), 0.0)


def _json(values: Mapping[str, Any]) -> str:
    return json.dumps(dict(values), default=str, ensure_ascii=False)
