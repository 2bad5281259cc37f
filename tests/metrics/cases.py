"""Reference cases and small builders that the metric's tests share."""

import json
from pathlib import Path
from typing import get_args

import numpy as np

import ptgospa_cvx as pt
from ptgospa_cvx.models.settings import Formulation

SOLVERS = ["HIGHS", "GLPK_MI", "SCIP"]
METHODS = ["exact", "relaxed"]
FORMULATIONS = get_args(Formulation)

_FOLDER = Path(__file__).parents[1] / "reference"
CASES = {
    case["name"]: case
    for name in ("cases.json", "extensions.json")
    for case in json.loads((_FOLDER / name).read_text())
}


def load(name):
    case = CASES[name]
    sets = (pt.TrajectorySet.model_validate(case[side]) for side in ("truth", "estimate"))
    return *sets, case["parameters"]


def line(*tracks, start=1):
    """A set of 1-D trajectories, each a list of positions with None for a hole."""
    return pt.TrajectorySet(
        trajectories=[
            pt.Trajectory(id=n, start=start, mean=[None if x is None else [x] for x in track])
            for n, track in enumerate(tracks)
        ]
    )


def points(array):
    """A set from an array of shape (trajectories, steps, dimension)."""
    tracks = [pt.Trajectory(id=n, start=1, mean=mean) for n, mean in enumerate(array)]
    return pt.TrajectorySet(trajectories=tracks)


def mixture_of(*sets, weights=None):
    weights = np.full(len(sets), 1 / len(sets)) if weights is None else weights
    pairs = zip(weights, sets, strict=True)
    return pt.Mixture(hypotheses=[{"weight": w, "trajectories": s.trajectories} for w, s in pairs])


def dense(seed, objects=6, steps=20):
    """Two sets so tangled at c=10, gamma=6 that they often have an integrality gap."""
    rng = np.random.default_rng(seed)
    return [points(rng.uniform(0, 20, (objects, steps, 2))) for _ in range(2)]
