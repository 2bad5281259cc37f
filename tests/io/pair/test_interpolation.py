import numpy as np
import pytest
from pytest import approx

import ptgospa_cvx as pt
from ptgospa_cvx.io.pair.interpolation import interpolate

pytestmark = pytest.mark.filterwarnings("error")


def read_at(time, values, wanted, track=None, **more):
    track = np.zeros(len(time), int) if track is None else np.array(track)
    time, values, wanted = (np.array(each, float) for each in (time, values, wanted))
    return interpolate("gps", track, time, values[:, None], wanted, **more)


def test_tracks_at_their_own_jittery_rates_agree_with_numpy():
    rng = np.random.default_rng(0)
    clocks = [
        (np.arange(-1, 20 / dt + 2) + rng.uniform(-0.2, 0.2, int(20 / dt) + 3)) * dt
        for dt in (0.1, 1)
    ]
    time, track = np.concatenate(clocks), np.repeat([0, 1], [len(each) for each in clocks])
    wanted, order = rng.uniform(0, 20, 50).repeat(2), rng.permutation(len(time))
    found = read_at(time[order], np.sin(time[order]), wanted, track[order])
    expected = [np.interp(np.unique(wanted), clock, np.sin(clock)) for clock in clocks]
    assert found.mean[:, 0] == approx(np.concatenate(expected))
    assert track[order][found.row].tolist() == [0] * 50 + [1] * 50
    assert (found.times[found.estimate_step] == wanted).all()


@pytest.mark.parametrize(
    ("time", "values", "more"),
    [
        ([0, 1, 2, 4, 5], [0, 1, 2, 4, 5], {}),
        (range(6), [0, 1, 2, np.nan, 4, 5], {}),
        (range(6), range(6), {"existence": np.array([1, 1, 1, 0, 1, 1])}),
    ],
)
def test_nothing_is_extrapolated_or_bridged(time, values, more):
    with pytest.warns(pt.PtgospaWarning, match="5 states of the estimate fell outside"):
        found = read_at(time, values, [-0.5, 0, 1.5, 2, 2.5, 3, 3.5, 4, 5, 5.1], **more)
    assert found.times[found.step].tolist() == found.mean[:, 0].tolist() == [0, 1.5, 2, 4, 5]
    assert found.outside == 5


def test_a_short_track_is_held_to_the_rate_of_the_log():
    found = read_at([0, 1, 2, 3, 4, 0, 4], [0] * 5 + [9, 9], [0, 2, 4], [0] * 5 + [1, 1])
    assert found.step[found.mean[:, 0] == 9].tolist() == [0, 2]


def test_a_time_off_by_rounding_is_the_last_state():
    assert read_at([0.1, 0.2, 0.3], [1, 2, 3], [0.1, 0.1 + 0.2]).mean.tolist() == [[1], [3]]


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("heading", [358, 2], [359, 1]),
        ("lon", [179, -177], [-180, -178]),
        ("x", [358, 2], [269, 91]),
    ],
)
def test_an_angle_goes_the_short_way(name, values, expected):
    assert read_at([0, 1], values, [0.25, 0.75], dims=[name]).mean[:, 0] == approx(expected)


def test_a_jump_of_a_turn_under_another_name():
    with pytest.warns(pt.PtgospaWarning, match="b jumps by about 360"):
        read_at(range(4), [357, 359, 1, 3], [0.5, 1.5, 2.5], dims=["b"])


def test_truth_that_goes_unscored_is_counted():
    with pytest.warns(pt.PtgospaWarning, match="1 track met none"):
        read_at([0, 1, 0.4], [0, 1, 5], [0, 1], [0, 0, 1])
    with pytest.warns(pt.PtgospaWarning, match="15 of its 20 states lie before or after"):
        read_at(range(20), range(20), [0.5, 1.5, 2.5])


@pytest.mark.parametrize(
    ("time", "more", "cause"),
    [
        ([0, 1], {"cov": np.ones((2, 1, 1))}, "certain truth, and this one has covariances"),
        ([0, 1], {"existence": np.array([1, 0.5])}, "has existence probabilities"),
        ([1, 1], {}, "two states at time 1"),
    ],
)
def test_refusals(time, more, cause):
    with pytest.raises(pt.InputError, match=cause):
        read_at(time, [0, 1], [0.5], **more)


def test_an_empty_side():
    assert len(read_at([], [], []).row) == 0
    with pytest.warns(pt.PtgospaWarning, match="1 state of the estimate"):
        read_at([], [], [1])
