"""Changes to a model, each written once for every formulation that takes changes."""

import cvxpy as cp
import numpy as np

import ptgospa_cvx as pt
from ptgospa_cvx.examples import integrality_gap

CHANGEABLE = ["sparse", "full"]


def gap_model(formulation="sparse", **keywords):
    """Exact 43 and relaxed 42, at p = 1."""
    truth, estimate, parameters = integrality_gap()
    return pt.formulate(truth, estimate, **parameters | keywords, formulation=formulation)


def cap(model, most):
    model.constraints["cap"] = model.sum(model.switches, by="truth") <= most


def gate(model, distance):
    model.constraints["gate"] = model.w[model.cells.distance > distance] == 0


def charge_the_worst(model, times):
    worst = cp.max(model.sum(model.switches, by="truth"))
    model.objective = model.objective + times * model.gamma_p * worst


def force(model, rng):
    model.constraints["force"] = model.w[rng.integers(len(model.cells), size=2)] == 1


def charge_each_estimate(model, price):
    """An integer variable of the user's own."""
    estimate = model.cells.groupby("estimate").ngroup().to_numpy()
    used = cp.Variable(estimate.max() + 1, name="used", boolean=True)
    model.constraints["used"] = model.w <= used[estimate]
    model.objective = model.objective + price * cp.sum(used)


def reweigh(model, rng):
    share = rng.uniform(0, 3, 5)
    model.objective = share @ cp.hstack(model.terms) + rng.normal(size=len(model.cells)) @ model.w


def at_random(model, seed):
    rng = np.random.default_rng(seed)
    changes = [
        lambda: reweigh(model, rng),
        lambda: cap(model, rng.choice([0, 0.5, 1])),
        lambda: gate(model, rng.uniform(1, 5)),
        lambda: charge_the_worst(model, rng.uniform(0, 3)),
        lambda: force(model, rng),
        lambda: charge_each_estimate(model, rng.uniform(0, 30)),
        lambda: model.constraints.update(few=model.terms.switch <= model.gamma_p),
        lambda: setattr(model.gamma_p, "value", rng.uniform(0, 20)),
    ]
    for change in changes:
        if rng.random() < 0.35:
            change()
