"""The named set `hard`: small integer programs that a solver must work at, with known optima.

They are the same on every machine. NumPy keeps `RandomState` unchanged, and only integers are
drawn from it. Truths lie on a grid and estimates halfway between, so no distance is nearly `c`.
"""

import json
from pathlib import Path

import cvxpy as cp
import numpy as np
from numpy.random import RandomState

from ptgospa_cvx.modelling.formulate import formulate
from ptgospa_cvx.modelling.model import Model
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.support.arrays import Ints

OPTIMA = Path(__file__).with_suffix(".json")

_C = 50


def _dense(random: RandomState, objects: int, steps: int) -> Model:
    """The metric itself, on scattered states."""
    return _model(*_scattered(random, objects, steps), gamma=_C)


def _tangled(random: RandomState, objects: int, steps: int) -> Model:
    """Scattered states and cheap switches, but only one for each truth."""
    return _one_switch_each(_model(*_scattered(random, objects, steps), gamma=_C / 4))


def _capped(random: RandomState, objects: int, steps: int) -> Model:
    """A tracker that often swaps ids, and one switch for each truth."""
    return _one_switch_each(_model(*_swapping(random, objects, steps), gamma=_C))


def _minimax(random: RandomState, objects: int, steps: int) -> Model:
    """Scattered states, and each truth pays again for the switches of the one that has most."""
    model = _model(*_scattered(random, objects, steps), gamma=_C / 2)
    most = cp.max(model.sum(model.switches, by="truth"))
    model.objective = model.cost + objects * model.gamma_p * most
    return model


def _scattered(random: RandomState, objects: int, steps: int) -> tuple[Ints, Ints]:
    """Every state of either side is drawn afresh from one square of side 2c."""
    truth, estimate = random.randint(2 * _C, size=(2, objects, steps, 2))
    return truth, estimate


def _swapping(random: RandomState, objects: int, steps: int) -> tuple[Ints, Ints]:
    """Random walks from a square of side 6c, and noisy tracks. Two swap at a third of the steps."""
    starts = random.randint(6 * _C, size=(objects, 1, 2))
    truth = starts + random.randint(-5, 6, (objects, steps, 2)).cumsum(axis=1)
    followed = np.tile(np.arange(objects)[:, None], steps)
    for step in np.flatnonzero(random.randint(3, size=steps) == 0):
        two = random.permutation(objects)[:2]
        followed[two, step:] = followed[two[::-1], step:]
    return truth, truth[followed, np.arange(steps)] + random.randint(-8, 8, truth.shape)


def _model(truth: Ints, estimate: Ints, gamma: float) -> Model:
    sets = TrajectorySet.from_dense(truth), TrajectorySet.from_dense(estimate + 0.5)
    return formulate(*sets, c=_C, gamma=gamma, formulation="sparse")


def _one_switch_each(model: Model) -> Model:
    model.constraints["one switch each"] = model.sum(model.switches, by="truth") <= 1
    return model


# Objects and steps. Published results name these, so a change makes another set.
_SIZES = {
    _dense: [(8, 25), (10, 20), (9, 25), (12, 12), (7, 40), (6, 60), (5, 150), (6, 150)],
    _tangled: [(4, 30), (5, 15), (5, 20), (6, 12), (7, 12)],
    _capped: [(12, 50), (5, 120), (15, 40), (6, 150), (10, 70), (30, 40), (12, 150)],
    _minimax: [(4, 40), (6, 15), (7, 15), (8, 10)],
}


def hard() -> dict[str, Model]:
    """The named set of hard instances, for comparing solvers.

    The name `dense-10x20` means 10 objects and 20 steps. The `dense` instances are the metric
    itself. `tangled` and `capped` allow each truth one switch, and `minimax` charges for the truth
    that has most.

    Returns:
        A dictionary from each name to a new `Model` in the sparse formulation.

    Example:
        >>> import ptgospa_cvx as pt
        >>> models = pt.benchmarking.hard()
        >>> len(models), "dense-10x20" in models
        (24, True)
    """
    return {
        f"{family.__name__[1:]}-{objects}x{steps}": family(RandomState(0), objects, steps)
        for family, sizes in _SIZES.items()
        for objects, steps in sizes
    }


def optima() -> dict[str, dict[str, float]]:
    """The least objective of each model of `hard`, "exact" and "relaxed". Two solvers proved it."""
    return dict(json.loads(OPTIMA.read_text(encoding="utf-8"))["optima"])
