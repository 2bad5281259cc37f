"""Cells that hold a vector or a matrix."""

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt

COV = np.array([[[2, 0.5], [0.5, 1]], [[3, 0], [0, 4]]])
MEAN = np.array([[1.0, 2], [3, 4]])
EXPECTED = pt.Trajectory(id=1, start=1, mean=MEAN, cov=COV)


def table(**columns):
    return pd.DataFrame({"time": [1, 2], "id": 1} | {k: list(v) for k, v in columns.items()})


@pytest.mark.parametrize("name", ["P", "cov", "covariance"])
@pytest.mark.parametrize("cells", [COV, COV.tolist(), COV.reshape(2, 4)])
def test_a_matrix_is_the_covariance(name, cells):
    assert pt.read(table(x=MEAN[:, 0], y=MEAN[:, 1], **{name: cells})).trajectories == (EXPECTED,)


@pytest.mark.parametrize("name", ["position", "mean", "state", "x"])
@pytest.mark.parametrize("cells", [MEAN, MEAN[:, :, None]])
def test_a_vector_is_the_state(name, cells):
    assert pt.read(table(**{name: cells}, P=COV)).trajectories == (EXPECTED,)


def test_arrays_survive_csv_and_parquet(tmp_path):
    table(position=MEAN, P=COV).to_csv(tmp_path / "t.csv")
    table(position=MEAN.tolist(), P=COV.tolist()).to_parquet(tmp_path / "t.parquet")
    assert [pt.read(path).trajectories for path in tmp_path.iterdir()] == [(EXPECTED,)] * 2


def test_the_positions_take_their_part_of_a_larger_matrix():
    whole = np.zeros((2, 4, 4))
    whole[:, ::2, ::2], whole[:, 1::2, 1::2] = COV, 9 * np.eye(2)
    frame = table(x=MEAN[:, 0], vx=[0, 0], y=MEAN[:, 1], vy=[0, 0], P=whole)
    assert pt.read(frame).trajectories == (EXPECTED,)


def test_a_matrix_that_is_not_plainly_the_covariance():
    frame = table(x=MEAN[:, 0], y=MEAN[:, 1], M=COV)
    with pytest.warns(pt.PtgospaWarning, match="'m' is unused.*columns='cov=m'"):
        assert pt.read(frame).trajectories[0].cov is None
    assert pt.read(frame, columns="cov=M").trajectories == (EXPECTED,)
    with pytest.warns(pt.PtgospaWarning, match="the covariance of y, x, in that order"):
        pt.read(table(y=MEAN[:, 1], x=MEAN[:, 0], P=COV))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([np.eye(4)] * 2, r"shape \(4, 4\), but the coordinates are x, y"),
        ([np.eye(2), np.eye(3)], r"row 1: column 'p' must hold numbers of shape \(2, 2\)"),
        ([np.eye(2), None], "row 1: .*cov has NaN"),
    ],
)
def test_matrices_that_do_not_fit(cells, message):
    with pytest.raises(pt.InputError, match=message):
        pt.read(table(x=MEAN[:, 0], y=MEAN[:, 1], P=cells))


def test_boxes_and_outlines():
    frame = table(xyxy=[[0, 0, 2, 4], [2, 2, 4, 6]], outline=[[1, 2], [1, 2, 3]])
    assert pt.read(frame).trajectories[0].mean.tolist() == MEAN.tolist()
