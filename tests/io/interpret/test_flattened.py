"""Covariances in numbered columns."""

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt

SPREAD = np.array([[4.0, 1, 0.5], [1, 9, 2], [0.5, 2, 1.5]])


def table(coordinates, names, values):
    cells = {name: 10.5 + at for at, name in enumerate(coordinates.split())}
    return pd.DataFrame({"time": [1, 2], "id": 1, **cells, **dict(zip(names, values, strict=True))})


def numbered(stem, count, first=0):
    return [f"{stem}{number}" for number in range(first, first + count)]


def cov(source, **options):
    found = pt.read(source, **options).trajectories[0].cov
    return None if found is None else found[0].tolist()


@pytest.mark.parametrize(
    ("names", "values"),
    [
        (numbered("cov_", 9), SPREAD.ravel()),
        (numbered("StateCovariance_", 9, 1), SPREAD.ravel()),
        (numbered("P", 6, 1), SPREAD[np.triu_indices(3)]),
        (numbered("covariance.", 6), SPREAD[np.tril_indices(3)]),
        ([f"P{i}{j}" for i in "123" for j in "123"], SPREAD.ravel()),
        ([f"cov_{i}_{j}" for i, j in np.argwhere(np.tri(3))], SPREAD[np.tril_indices(3)]),
        ([f"cov[{i}][{j}]" for i, j in np.argwhere(np.tri(3).T)], SPREAD[np.triu_indices(3)]),
    ],
)
def test_whole_or_as_a_triangle(save, names, values):
    frame = table("x y z", names, values)
    assert cov(frame) == cov(save(frame.to_csv())) == SPREAD.tolist()
    assert cov(frame[sorted(frame)[::-1]][[*frame][:5] + sorted(names)[::-1]]) == SPREAD.tolist()
    assert cov(frame, dims="z,x") == [[1.5, 0.5], [0.5, 4]]
    assert cov(frame, columns={"unused": names[0]}) is None


def test_the_marginal_of_a_whole_state():
    frame = table("x vx y vy", numbered("cov", 16), np.diag([4.0, 1, 9, 2]).ravel())
    assert cov(frame) == [[4, 0], [0, 9]]


def test_numbered_coordinates_go_by_their_numbers():
    frame = table("state_1 state_2", numbered("cov", 4), [4, 1, 1, 9])
    assert cov(frame.iloc[:, ::-1], dims="state_1,state_2") == [[4, 1], [1, 9]]


def test_a_pose_has_its_position_first_and_a_twist_its_own():
    pose = [f"pose.position.{a}" for a in "xyz"] + [f"pose.orientation.{a}" for a in "xyzw"]
    frame = table(
        " ".join(pose), numbered("pose.covariance", 36), np.diag([1.0, 2, 3, 4, 5, 6]).ravel()
    )
    twist = " ".join(f"twist.{kind}.{a}" for kind in ("linear", "angular") for a in "xyz")
    more = table(twist, numbered("twist.covariance", 36), 7 * np.eye(6).ravel())
    whole = pd.concat([frame, more.iloc[:, 2:]], axis=1).drop(columns="id")
    assert cov(whole) == np.diag([1, 2, 3]).tolist()


@pytest.mark.parametrize(
    ("coordinates", "names", "values", "expected"),
    [
        ("x y", numbered("c", 4), [4, 1, 1, 9], [[4, 1], [1, 9]]),
        *(
            ("x y", names, [4, 1, 1, 9], [[4, 1], [1, 9]])
            for names in (numbered("S", 4), numbered("Var", 4, 5), ["m00", "m01", "m10", "m11"])
        ),
        ("x y", numbered("unc_", 3), [4, 1, 9], [[4, 1], [1, 9]]),
        ("x y", numbered("cov", 3), [4, 9, 1], [[4, 1], [1, 9]]),
        ("x y", numbered("cov", 16), np.diag([4, 1, 9, 2]).ravel(), [[4, 0], [0, 1]]),
        ("x y vx vy", numbered("cov", 3), [4, 1, 9], [[4, 1], [1, 9]]),
        ("x y z", numbered("cov", 6), [9, 1, 2, 3, 1, 7], [[9, 1, 2], [1, 3, 1], [2, 1, 7]]),
    ],
)
def test_a_guess_is_never_silent(coordinates, names, values, expected):
    with pytest.warns(pt.PtgospaWarning, match="guessed-covariance"):
        assert cov(table(coordinates, names, values)) == expected


@pytest.mark.parametrize(
    ("stem", "values"),
    [
        ("size_", [4, 2, 1.5]),
        ("feature", [1, 0, 0, 1]),
        ("c", [1, 2, 3, 4]),
        ("c", [0, 0, 0]),
        ("rotation_", [0.8, 0, 0, 0.6]),
        ("q", [0.8, 0, 0, 0.6]),
        ("c", [5, 5, 5, 5]),
        ("v", [4, 1, 9]),
        ("R", [1, 0, 0, 1]),
    ],
)
def test_other_numbered_columns_are_left_alone(stem, values):
    assert cov(table("x y", numbered(stem, len(values)), values)) is None


@pytest.mark.parametrize("names", [numbered("StateCovariance_", 4), numbered("pose.covariance", 5)])
def test_dims_does_not_excuse_what_is_no_covariance(names):
    frame = table("a b", names, range(len(names)))
    with pytest.warns(pt.PtgospaWarning, match="unused-covariance"):
        assert cov(frame, dims="a,b") is None


def test_beside_a_box_it_is_not_dropped_in_silence():
    with pytest.warns(pt.PtgospaWarning, match="'p0' is unused, but looks like a covariance"):
        assert cov(table("left top width height", numbered("P", 4), [4, 1, 1, 9])) is None


@pytest.mark.parametrize("stem", ["innovation_cov_", "extent_cov", "velocity_covariance"])
def test_that_of_another_thing_is_not_the_states(stem):
    assert cov(table("x y vx vy", numbered(stem, 4), [4, 1, 1, 9])) is None


def test_an_unknown_word_leaves_it_unused_and_a_plain_name_wins():
    names = numbered("inv_cov", 4)
    with pytest.warns(pt.PtgospaWarning, match="unused-covariance"):
        assert cov(table("x y", names, [4, 1, 1, 9])) is None
    assert cov(table("x y", names + numbered("cov", 4), [4, 1, 1, 9, 2, 0, 0, 3])) == [
        [2, 0],
        [0, 3],
    ]


def test_one_bad_row_does_not_drop_it_in_silence():
    with pytest.warns(pt.PtgospaWarning, match="unused-covariance"):
        assert cov(table("x y", numbered("P_", 4), [[4, -1], 1, 1, 9])) is None


def test_three_variances_are_no_triangle():
    for names in (numbered("var_", 3), ["P11", "P22", "P33"], numbered("cov_", 3)):
        with pytest.raises(pt.InputError, match="looks like a covariance"):
            pt.read(table("x y z", names, [4, 1, 9]))


def test_a_vector_in_each_cell():
    frame = table("x y z", [], []).assign(covariance=[[*SPREAD[np.triu_indices(3)]]] * 2)
    assert cov(frame) == cov(frame, columns="cov=covariance") == SPREAD.tolist()
