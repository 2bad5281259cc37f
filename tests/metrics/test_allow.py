"""`allow` passes a warning of the metrics' own."""

import pytest

import ptgospa_cvx as pt

pytestmark = pytest.mark.filterwarnings("error")
SIDES = [
    pt.TrajectorySet(trajectories=[pt.Trajectory(id=1, start=1, mean=[[x], [x]])]) for x in (0, 900)
]
CALLS = {
    **{name: {"gamma": 1} for name in ("ptgospa", "tgospa", "compare", "formulate", "calibration")},
    "gospa": {},
    "pgospa": {},
    "sweep": {"gamma": [1, 2]},
    "landscape": {"gamma": (1, 2)},
}


@pytest.mark.parametrize("name", CALLS)
def test_as_a_keyword(name):
    call, keywords = getattr(pt, name), {"c": 5, **CALLS[name]}
    with pytest.warns(pt.PtgospaWarning, match="far-apart"):
        call(*SIDES, **keywords, allow="untracked")
    call(*SIDES, **keywords, allow=["far-apart"])
    with pytest.raises(pt.InputError, match="is it 'far-apart'"):
        call(*SIDES, **keywords, allow="far-apert")


def test_what_the_reader_was_to_allow_holds_for_its_pair():
    sets = pt.read_pair(*(pt.to_frame(side) for side in SIDES), allow="far-apart")
    assert pt.ptgospa(*sets, c=5, gamma=1).totals.missed == 25
    with pytest.warns(pt.PtgospaWarning, match="far-apart"):
        pt.ptgospa(*SIDES, c=5, gamma=1)
