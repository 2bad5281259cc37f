"""The weights by which the pruning experiment compares hypotheses across filters."""

import numpy as np

from benchmarks import pruning
from tests.tracking import witnesses
from tests.tracking.scenes import UNPRUNED, line_model, random_scans

SCANS = random_scans(0, [2, 2, 2])


def heaviest(kind, **changes):
    running = kind(line_model(), UNPRUNED.model_copy(update=changes), 1)
    for scan in SCANS:
        running.advance(scan)
    return running.heaviest


def test_a_pruned_filters_best_weighs_what_it_does_in_the_exact_posterior():
    exact = np.log([weight for weight, _ in witnesses.brute_force(line_model(), SCANS)])
    lost = heaviest(pruning.Weighed, max_hypotheses=1) - heaviest(pruning.Weighed)
    assert lost < -0.01
    assert np.abs(exact - exact[0] - lost).min() < 1e-9


def test_barring_deaths_only_takes_weight_away(monkeypatch):
    monkeypatch.setattr(pruning, "NEAR", range(2, 5))
    assert heaviest(pruning.Undying) < heaviest(pruning.Weighed) - 0.01
