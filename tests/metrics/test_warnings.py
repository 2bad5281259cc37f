"""Input on which a plain computation would give a wrong number in silence."""

import numpy as np
import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.examples import integrality_gap
from tests.metrics.cases import line

pytestmark = pytest.mark.filterwarnings("error::ptgospa_cvx.PtgospaWarning")


def mixture(*pairs):
    return pt.Mixture(
        hypotheses=[pt.Hypothesis(weight=w, trajectories=one.trajectories) for w, one in pairs]
    )


def boxed(*boxes):
    tracks = [
        pt.Trajectory(id=n, start=1, mean=[[5, 5, 1, 1]], box=box and [box])
        for n, box in enumerate(boxes)
    ]
    return pt.TrajectorySet(trajectories=tracks)


def test_forgetting_warns_of_an_estimate_that_outlasts_the_truth():
    short, long = line([0] * 3), line([1] * 3 + [None] * 9)
    with pytest.warns(pt.PtgospaWarning, match="ends at step 12 and the truth at 3"):
        pt.ptgospa(short, long, c=10, gamma=1, forgetting=0.8)
    assert pt.ptgospa(long, short, c=10, gamma=1, forgetting=0.8).status == "optimal"


def test_a_nan_particle_is_no_hole():
    with pytest.raises(pt.InputError, match="step 1: a component has NaN"):
        pt.Trajectory.from_particles(1, 0, [[[0], [1]], [[0], [np.nan]]])


def test_boxes_on_only_some_trajectories():
    with pytest.raises(pt.InputError, match="trajectory 1 has no box"):
        pt.gospa(boxed([0, 0, 9, 9]), boxed([0, 0, 9, 9], None), c=0.5, base="iou")


def test_a_cut_off_in_pixels_under_iou():
    with pytest.warns(pt.PtgospaWarning, match="1 - IoU is at most 1"):
        pt.gospa(boxed([0, 0, 9, 9]), boxed([0, 0, 9, 9]), c=50, base="iou")


def test_sets_that_meet_only_by_chance():
    with pytest.warns(pt.PtgospaWarning, match="100 and 100 states, yet only 1 pair within"):
        pt.ptgospa(line([0] * 100), line([0] + [50] * 99), c=1, gamma=1)


@pytest.mark.parametrize("norm", [999, 1100, np.inf])
def test_a_very_high_norm(norm):
    assert pt.gospa([[0, 0]], [[4, 1]], c=10, base="minkowski", norm=norm).value == approx(4)


def test_a_very_low_alpha():
    result = pt.gospa([[0], [50]], [[1], [90]], c=10.1, alpha=1e-17)
    assert result.value == approx(np.hypot(1, 10.1))


def test_scales_that_overflow():
    with pytest.raises(pt.InputError, match="dim_scales takes a coordinate beyond"):
        pt.gospa([[1e10], [0]], [[1e10], [0]], c=1, dim_scales=[1e300])


def test_an_underflow_is_refused_by_every_metric():
    x, y = line([0]), line([1e-4])
    for estimate in (y, mixture((0.5, y), (0.5, line([5])))):
        with pytest.raises(pt.InputError, match="out of floating-point range"):
            pt.ptgospa(x, estimate, c=10, p=100, gamma=1)
    with pytest.raises(pt.InputError, match="out of floating-point range"):
        pt.gospa(x, y, c=10, p=100)


def test_a_forgotten_error_is_no_underflow():
    x, y = line([0] * 4000), line([1] + [0] * 3999)
    with pytest.warns(pt.PtgospaWarning, match="span more than"):
        assert pt.ptgospa(x, y, c=10, gamma=1, forgetting=0.8).upper_bound < 1e-100


def test_a_light_hypothesis_keeps_its_own_relaxed_value():
    truth, estimate, parameters = integrality_gap()
    both = pt.compare(truth, mixture((1, line()), (1e-14, estimate)), **parameters)
    assert (both.exact.values[1], both.relaxed.values[1]) == approx((43, 42))


def test_a_trajectory_of_holes_beside_another():
    hollow = pt.Trajectory(id="none", start=1, mean=[[np.nan]], cov=[None])
    estimate = pt.TrajectorySet(trajectories=[hollow, *line([3]).trajectories])
    assert pt.ptgospa(line([0]), estimate, c=10, gamma=1).value == approx(3)
    for field in ({"box": [np.nan]}, {"cov": 1.0}):
        with pytest.raises(ValueError, match="must have shape"):
            pt.Trajectory(id=1, start=1, mean=[None], **field)


def test_a_sweep_refuses_a_method_and_a_ragged_list():
    with pytest.raises(TypeError, match="both methods"):
        pt.sweep(line([0]), line([0]), c=1, gamma=1, method="relaxed")
    with pytest.raises(pt.InputError, match="^c: "):
        pt.sweep(line([0]), line([0]), c=[1, [2, 3]], gamma=1)
