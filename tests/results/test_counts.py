import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.examples import figure_one, integrality_gap
from tests.metrics.scenes import scene, weights
from tests.plots.pictures import track, tracks


def test_integral_and_fractional_assignments():
    truth, estimate, parameters = integrality_gap()
    both = pt.compare(truth, estimate, **parameters)
    assert both.exact.counts == (3, 5, 2, 1)
    assert both.relaxed.counts == pytest.approx((3.5, 4.5, 1.5, 1.5))
    assert both.exact.to_dict()["counts"] == {"matched": 3, "missed": 5, "false": 2, "switches": 1}
    stored = Path(__file__).parents[1] / "released/samples/comparison.pickle"
    assert pickle.loads(stored.read_bytes()).exact.counts == both.exact.counts


def test_existence_below_one_gives_expected_counts():
    truth, _, broken, parameters = figure_one()
    assert pt.ptgospa(truth, broken, **parameters).counts == pytest.approx((2.6, 0.4, 0, 1))
    assert pt.ptgospa(broken, truth, **parameters).counts == pytest.approx((2.6, 0, 0.4, 1))
    assert pt.pgospa(truth, broken, c=5).counts == pytest.approx((2.6, 0.4, 0, 0))


def test_a_mixtures_counts_are_weighted():
    truth, unbroken, broken, parameters = figure_one()
    parts = [(0.25, unbroken), (0.75, broken)]
    hypotheses = [pt.Hypothesis(weight=w, trajectories=side.trajectories) for w, side in parts]
    mixture = pt.Mixture(hypotheses=hypotheses)
    assert pt.ptgospa(truth, mixture, **parameters).counts == pytest.approx((2.55, 0.45, 0, 0.75))
    assert pt.ptgospa(mixture, truth, **parameters).counts == pytest.approx((2.55, 0, 0.45, 0.75))


def test_states_exactly_c_apart_are_missed_and_false():
    result = pt.ptgospa(tracks(track("a", [0, 0])), tracks(track(1, [0, 5])), c=5, gamma=1)
    assert result.counts == (1, 1, 1, 0)


@pytest.mark.filterwarnings("ignore::ptgospa_cvx.PtgospaWarning")
@pytest.mark.parametrize("seed", range(10))
def test_every_state_is_counted_once_and_without_its_time_weight(seed):
    rng = np.random.default_rng(seed)
    sides, keywords = scene(rng)
    result = pt.ptgospa(*sides, **keywords, **weights(rng, *sides), rho=0.3)
    matched, missed, false, switches = result.counts
    states = [sum(each.probability.sum() for each in side.trajectories) for side in sides]
    assert [matched + missed, matched + false] == pytest.approx(states)
    assert switches == result.switches[["before", "after"]].notna().sum(axis=None) / 2


P = math.log(2) / math.log(4 / 3)


def sort_files(data, sequence):
    files = f"mot17/gt/{sequence}/gt/gt.txt", f"mot17/sort/{sequence}.txt"
    return pt.read_pair(*(data / file for file in files))


def sort_on(data, sequence):
    return pt.tgospa(*sort_files(data, sequence), base="iou", c=1, p=P, gamma=10 ** (1 / P))


@pytest.mark.parametrize(
    ("sequence", "value", "counts"),
    [("MOT17-04", 50.39, (26084, 21473, 1827, 69.5)), ("MOT17-09", 20.69, (2840, 2485, 44, 19))],
)
def test_the_counts_of_sort_are_the_published_ones(data, sequence, value, counts):
    """Krejčí et al., arXiv:2511.20239v1, Tables II and III."""
    result = sort_on(data, sequence)
    assert (round(result.value, 2), result.counts) == (value, counts)


def test_the_published_row_of_mot17_02_has_our_states_at_a_higher_cost(data):
    """Table I there: 6,521 matched at a cost of 315.9, 12,060 missed, 1,076 false."""
    result = sort_on(data, "MOT17-02")
    matched, missed, false, switches = result.counts
    assert (matched + missed, matched + false, switches) == (6521 + 12060, 6521 + 1076, 42.5)
    assert (result.status, matched) == ("optimal", 6510)
    published = 315.9 + (12060 + 1076) / 2 + 425
    assert published - sum(result.totals) == pytest.approx(0.9, abs=0.05)


def test_no_assignment_of_overlapping_boxes_gives_the_published_row(data):
    """At any c and gamma, an assignment with the published counts costs at least the optimum.

    That bounds its localisation from below. These two are the values that bound it best.
    """

    def overlapping(x, y):
        sides = np.minimum(x[:, :2] + x[:, 2:], y[:, :2] + y[:, 2:]) - np.maximum(x, y)[:, :2]
        shared = sides.clip(0).prod(axis=1)
        union = x[:, 2:].prod(axis=1) + y[:, 2:].prod(axis=1) - shared
        return np.where(shared > 0, 1 - shared / union, 9)

    boxes = (
        tracks(*(pt.Trajectory(id=t.id, start=t.start, mean=t.box) for t in side.trajectories))
        for side in sort_files(data, "MOT17-02")
    )
    pair, switch = 1.089, 11.81
    result = pt.tgospa(*boxes, base=overlapping, c=pair ** (1 / P), p=P, gamma=switch ** (1 / P))
    least = result.lower_bound**P - pair * (12060 + 1076) / 2 - switch * 42.5
    assert least > 159.65 + 156.25  # The published localisation's two parts, rounded up.
