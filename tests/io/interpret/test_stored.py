"""A set that the user built is not interpreted again, although an option works on its rows."""

import numpy as np
import pytest

import ptgospa_cvx as pt

NAMES = ["score", "r", "weight", "time", "step", "id", "index", "class", "run", "parent", "Höhe"]
NAMES += ["existence", "var_x", "bb_left", "alt (ft)"]


def tracks(name):
    mean = np.column_stack([np.arange(4.0), [0, 2, 2, -1]])
    cov = np.broadcast_to([[2, 0.5], [0.5, 1]], (4, 2, 2))
    each = pt.Trajectory(id=-1, start=0, mean=mean, cov=cov, existence=[0.5] * 4)
    truth = pt.Trajectory(id=3, start=0, mean=mean)
    return [pt.TrajectorySet(trajectories=[one], dims=("x", name)) for one in (truth, each)]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("options", [{"interpolate": True}, {"where": "x>=0"}])
def test_every_coordinate_stays_what_it_is(name, options):
    sides = tracks(name)
    assert [*pt.read_pair(*sides, dims="all", **options)] == sides


def test_a_stored_file_likewise(tmp_path):
    sides, paths = tracks("score"), [tmp_path / "a.json", tmp_path / "b.json"]
    for side, path in zip(sides, paths, strict=True):
        pt.write(side, path)
    assert [*pt.read_pair(*paths, dims="all", interpolate=True)] == sides
