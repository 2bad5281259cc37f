"""The structs that the demos of Vo's toolbox leave in the workspace."""

import struct

import numpy as np
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.io.load.formats import matlab
from tests.io.samples import ARRAYS, ARRAYS_SET, level5
from tests.io.sources import RUN, RUN_SETS, cell, cells73

WRITERS = pytest.mark.parametrize("writer", [level5, cells73])
PAIR = cell([[1, 2], [3, 4]], [[5], [6]])


def load(content, variable=None, role=None):
    return matlab.loads(content, "run.mat", variable, role)


def ids(tracks):
    return [(each.id, each.start, each.mean.tolist()) for each in tracks.trajectories]


@WRITERS
def test_both_sides_by_role(writer):
    content = writer(RUN)
    assert [load(content, role=role) for role in ("truth", "estimate")] == RUN_SETS
    assert load(content, "est", "truth") == RUN_SETS[1]
    assert load(writer(RUN["est"])) == RUN_SETS[1]  # From `save -struct`.
    with pytest.raises(pt.InputError, match="choose among ('truth', 'est'|'est', 'truth')"):
        load(content)


@WRITERS
def test_two_filters_are_not_chosen_between(writer):
    content = writer(RUN | {"est_lmb": RUN["est"]})
    assert load(content, role="truth") == RUN_SETS[0]
    with pytest.raises(pt.InputError, match="several sets"):
        load(content, role="estimate")


def test_three_arrays_beside_a_run_are_still_read():
    with pytest.warns(pt.PtgospaWarning, match="the set 'Y' is read.*'truth', 'est'"):
        assert load(level5(RUN | {"Y": ARRAYS}), role="estimate") == ARRAYS_SET


@WRITERS
@pytest.mark.parametrize(
    ("labels", "names"),
    [
        (cell([[1, 1], [1, 2]], [[1], [2]]), ["(1, 1)", "(1, 2)"]),
        (cell([[1, 1], [1, 2]], [[1, 2]]), ["(1, 1)", "(1, 2)"]),
        (cell([[7], [9]], [[9]]), [7, 9]),
        (
            cell(cell([[1], [1]], [[1], [1], [2], [1]]), cell([[1], [1], [2], [1]])),
            ["(1, 1)", "(1, 1, 2, 1)"],
        ),
    ],
)
def test_forms_of_labels(writer, labels, names):
    found = ids(load(writer({"est": {"X": PAIR, "L": labels}})))
    assert found == [(names[0], 1, [[1, 3]]), (names[1], 1, [[2, 4], [5, 6]])]


@WRITERS
def test_unlabelled_filters(writer):
    with pytest.warns(pt.PtgospaWarning, match="est.X has no labels.*gospa"):
        phd = load(writer({"est": {"X": PAIR, "L": cell([], [])}}))
    assert ids(phd) == [("(1, 1)", 1, [[1, 3]]), ("(1, 2)", 1, [[2, 4]]), ("(2, 1)", 2, [[5, 6]])]
    with pytest.warns(pt.PtgospaWarning, match="read as one trajectory"):
        single = load(writer({"est": {"X": cell([], [[1]], [[2]]), "L": cell([], [], [])}}))
    assert ids(single) == [(1, 2, [[1], [2]])]
    assert ids(load(writer({"est": {"X": cell([], []), "L": cell([], [])}}))) == []


@WRITERS
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"L": cell([[1, 1]], [[1]])}, r"est.L\{1\} has the label 1 twice"),
        ({"L": cell([[1, 2]], [])}, r"est.L\{2\} has 0 labels, but X has 1"),
        ({"L": cell([[1, 2]])}, "est.L has 1 steps, but X has 2"),
        ({"L": cell([[1, np.nan]], [[1]])}, r"est.L\{1\} has a label that is empty, NaN"),
        ({"X": cell([[1, 2], [3, 4]], [[5, 6]])}, r"est.X\{2\} has 1 rows"),
        ({"X": cell([[1, 2], [3, 4]], [[5], [np.inf]])}, "est.X: trajectory 2, step 2"),
        ({"X": np.hstack([PAIR, PAIR])}, "est.X is 2 by 2"),
    ],
)
def test_bad_structs(writer, change, message):
    with pytest.raises(pt.InputError, match=f"run.mat: {message}"):
        load(writer({"est": {"X": PAIR, "L": cell([[1, 2]], [[2]])} | change}))


def without_fields(count):
    """The variable `s = repmat(struct(), 1, count)`, which SciPy cannot write."""
    body = struct.pack("<4I4I", 6, 8, 2, 0, 5, 8, 1, count) + b"\1\0\1\0s\0\0\0"
    body += struct.pack("<HHI", 5, 4, 1) + struct.pack("<II", 1, 0)
    return struct.pack("<II", 14, len(body)) + body


def test_struct_array_without_fields(save):
    assert pt.read(save(level5({"X": ARRAYS}) + without_fields(500))) == ARRAYS_SET
    with pytest.raises(pt.InputError, match="without fields is past the limit"):
        pt.read(save(level5({"X": ARRAYS}) + without_fields(2_000_000_000)))
