import numpy as np
import pytest

import ptgospa_cvx as pt
from tests.io.samples import ARRAYS, ARRAYS_SET, level5, version73

SINGLE = {"xState": np.array([[0.0, 7, 8]]), "tVec": np.array([[2.0]]), "iVec": np.array([[2.0]])}
EMPTY = {"xState": np.zeros((2, 5, 0)), "tVec": np.zeros((0, 0)), "iVec": np.zeros((0, 0))}
WRITERS = pytest.mark.parametrize(
    "writer", [level5, lambda structs: level5(structs, compress=True), version73]
)


def test_arrays():
    assert pt.from_arrays(**ARRAYS) == ARRAYS_SET
    assert pt.from_arrays(ARRAYS["xState"].tolist(), [1, 2], [4, 2]) == ARRAYS_SET


@WRITERS
def test_files(save, writer):
    assert pt.read(save(writer({"X": ARRAYS}))) == ARRAYS_SET
    assert pt.read(save(writer({"X": EMPTY}))).trajectories == ()
    single = pt.Trajectory(id=1, start=2, mean=[[7], [8]])
    assert pt.read(save(writer({"X": SINGLE}))).trajectories == (single,)


@WRITERS
def test_several_structs(save, writer):
    path = save(writer({"X": ARRAYS, "Y": EMPTY, "settings": {"c": np.ones((1, 1))}}))
    assert pt.read(path, variable="X") == ARRAYS_SET
    for variable in (None, "Z"):
        with pytest.raises(pt.InputError, match="choose among 'X', 'Y'"):
            pt.read(path, variable=variable)


def test_arrays_saved_without_a_struct(save):
    assert pt.read(save(level5(ARRAYS | {"note": "text", "cell": [1, "a"]}))) == ARRAYS_SET


@WRITERS
def test_file_without_a_set(save, writer):
    with pytest.raises(pt.InputError, match=r"no struct has xState.*settings"):
        pt.read(save(writer({"settings": {"c": np.ones((1, 1))}})))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tVec": [0, 2]}, "trajectory 1: tVec must hold whole numbers from 1"),
        ({"iVec": [4, 4]}, "trajectory 2 ends at step 5, but xState has 4"),
        ({"iVec": [4]}, "tVec has 2 entries, but iVec has 1"),
        ({"xState": np.zeros((2, 4))}, r"shape \(dimension, steps, 2\)"),
        ({"xState": np.full((2, 4, 2), [[[0]], [[np.nan]]])}, "trajectory 1, step 1: .*NaN"),
    ],
)
def test_bad_arrays(change, message):
    with pytest.raises(pt.InputError, match=message):
        pt.from_arrays(**ARRAYS | change)


@pytest.mark.parametrize(
    ("truth", "estimate", "variables", "localisation", "missed"),
    [
        ("truth", "one_track_with_hole", {}, 3, 300),
        ("truth", "empty", {}, 0, 450),
        ("both_v6", "both_v6", {"truth_variable": "X", "estimate_variable": "Y"}, 3, 300),
    ],
)
def test_files_from_octave(data, truth, estimate, variables, localisation, missed):
    pair = pt.read_pair(data / f"matlab/{truth}.mat", data / f"matlab/{estimate}.mat", **variables)
    result = pt.ptgospa(*pair, c=10, p=2, gamma=2)
    found = result.totals.localisation, result.totals.missed, result.value**2
    assert found == pytest.approx((localisation, missed, localisation + missed))


@pytest.mark.parametrize("wrong_type", [0, 14, 200])
def test_damage_that_would_crash_scipy(save, wrong_type):
    doubles = b"\x09\0\0\0\x80\0\0\0"
    content = level5({"X": ARRAYS}).replace(doubles, bytes([wrong_type]) + doubles[1:])
    with pytest.raises(pt.InputError, match="damaged"):
        pt.read(save(content))
