import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from tests.io.samples import steps_of, track

TENTHS = [0.1, 0.2, 0.30000000000000004, 0.4]


@pytest.fixture
def pair(save):
    return lambda a, b, **options: pt.read_pair(save(track(a)), save(track(b)), **options)


@pytest.mark.parametrize(
    ("truth", "estimate", "dt", "expected"),
    [
        (TENTHS, [0.3, 0.4, 0.7], 0.1, [3, 4, 7]),
        (TENTHS, np.float32([0.1, 0.3]).tolist(), 0.1, [1, 3]),
        ([0, 0.5, 1, 1.5], [1], 0.5, [2]),
        ([0.05, 0.15, 0.25], [0.25], 0.1, [2]),
        (np.round(np.arange(3000) / 30, 3), [99.966667], 1 / 30, [2999]),
        (1.7e9 + np.arange(500) * 0.04, [1.7e9 + 1], 0.04, [25]),
        (np.cumsum([0.1] * 5000), [500.0], 0.1, [5000]),
        (["0:00:01.5", "0:00:02", "0:00:02.5"], ["00:00:02"], 0.5, [4]),
    ],
)
def test_step_is_inferred(pair, truth, estimate, dt, expected):
    first, second = pair(truth, estimate)
    assert first.grid == second.grid
    assert (first.grid.dt, steps_of(second)) == (dt, [expected])


@pytest.mark.parametrize(
    "estimate",
    ["2024-03-14T12:00:00.3Z", "2024-03-14 13:00:00.300+01:00", "14/03/2024 12:00:00.3",
     "3/14/2024 12:00:00.3", "14.03.2024 12:00:00.3"],
)  # fmt: skip
def test_dates(pair, estimate):
    truth = ["2024-03-14 12:00:00", "2024-03-14 12:00:00.1", "2024-03-14 12:00:00.2"]
    assert [steps_of(side) for side in pair(truth, [estimate])] == [[[0, 1, 2]], [[3]]]


def test_files_read_apart_share_a_grid():
    times = pd.date_range("2024-03-14 12:00:00.123456", periods=50, freq="100ms")
    table = pd.DataFrame({"time": times, "id": 1, "x": 0.0})
    whole, late = pt.read(table), pt.read(table[7:30])
    assert whole.grid == late.grid
    assert late.steps[0] - whole.steps[0] == 7


def test_whole_numbers_are_steps_unless_dt_is_given(pair):
    assert steps_of(pair([10, 20], [20])[0]) == [[10, 20]]
    assert steps_of(pair([10, 20], [20], dt=10)[0]) == [[1, 2]]


@pytest.mark.parametrize(
    ("truth", "estimate", "options", "message"),
    [
        (TENTHS, [0.1, 0.25, 0.3], {}, "line 3: time 0.25 is off the grid of steps of 0.1 "),
        (TENTHS, [0.1, 0.2, 0.31], {}, "line 4: time 0.31 is off the grid"),
        (TENTHS, [0.15, 0.25, 0.35, 0.45, 0.55], {}, "line 2: time 0.15 is off the grid"),
        (TENTHS, TENTHS, {"dt": 0.25}, "off the grid"),
        ([0.1, 0.23, 0.41, 0.72], [0.1], {}, "off the grid.*dt="),
        ([0.1], [0.25], {}, "dt=.* gives the time of one step"),
        (TENTHS, [0.3, 0.30000000000000004], {}, "line 2 and line 3: id 1 appears twice"),
        (TENTHS, ["2024-03-14"], {}, "times are dates, but the other side's are plain numbers"),
        (["01/02/2024"], ["01/03/2024"], {}, "day or month may come first"),
        (["2024-03-14", "soon"], [], {}, "line 3: column 'time': 'soon' is no time"),
    ],
)
def test_doubtful_times(pair, truth, estimate, options, message):
    with pytest.raises(pt.InputError, match=message):
        pair(truth, estimate, **options)


def test_side_at_half_the_rate(save):
    def pair(*times, **options):
        files = (save("time,id,x\n" + "".join(f"{t},1,{t}\n" for t in own)) for own in times)
        return pt.read_pair(*files, **options)

    times = [0, 1, 2], [0, 0.5, 1, 1.5, 2]
    with pytest.warns(pt.PtgospaWarning, match="only once in 2 steps of 0.5"):
        pair(*times)
    assert steps_of(pair(*times, dt=0.5)[0]) == [[0, 2, 4]]


def test_frames_against_seconds_need_dt(save):
    files = save(track([1, 2, 3, 4], column="frame")), save(track(TENTHS))
    with pytest.raises(pt.InputError, match=r"counts steps.*dt=0.1"):
        pt.read_pair(*files)
    truth, estimate = pt.read_pair(*files, dt=0.1)
    assert truth == estimate


def test_table_with_frames_and_times(save):
    both = save("frame,time,id,x\n11,0.1,1,0\n12,0.2,1,1\n")
    for other in (track([0.2]), track([12], column="frame")):
        truth, estimate = pt.read_pair(both, save(other))
        assert (truth.grid, steps_of(estimate)) == (estimate.grid, [[12]])
    with pytest.warns(pt.PtgospaWarning, match="steps are matched as given"):
        pt.read_pair(both, save("frame,time,id,x\n11,5,1,0\n12,6,1,1\n"))


def test_frame_of_reference_is_no_step(save):
    assert steps_of(pt.read(save("time,frame_id,id,x\n3,map,1,0\n"))) == [[3]]


def test_sets_with_grids_are_matched_by_time(save):
    def on(**grid):
        one = pt.Trajectory(id=1, start=0, mean=[[0.0], [1.0]])
        return pt.TrajectorySet(trajectories=[one], grid=pt.TimeGrid(**grid))

    assert steps_of(pt.read_pair(on(dt=0.5), on(dt=0.5, origin=2))[1]) == [[4, 5]]
    assert steps_of(pt.read_pair(on(dt=0.5, origin=2), save(track([3])))[1]) == [[2]]
    for other in (on(dt=1), on(dt=0.5, origin=0.25), on(dt=0.5, dates=True)):
        with pytest.raises(pt.InputError, match="resample"):
            pt.read_pair(on(dt=0.5), other)
