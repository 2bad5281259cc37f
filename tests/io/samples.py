"""Small files of each format, beside the sets that they stand for, written out by hand."""

import io

import h5py
import numpy as np
from scipy.io import savemat

from ptgospa_cvx import Trajectory, TrajectorySet

MOT = """\
1,1,10.5,20,30,40,0.9,-1,-1,-1
1,2,100,200.25,50,60,0.5,-1,-1,-1
2,1,11.5,21,30,40,0.75,-1,-1,-1
4,1,13.5,23,30,40,0.25,-1,-1,-1
"""
MOT_SET = TrajectorySet(
    dims=("x", "y"),
    trajectories=[
        Trajectory(
            id=1,
            start=1,
            mean=[[25.5, 40], [26.5, 41], None, [28.5, 43]],
            box=[[10.5, 20, 30, 40], [11.5, 21, 30, 40], None, [13.5, 23, 30, 40]],
        ),
        Trajectory(id=2, start=1, mean=[[125, 230.25]], box=[[100, 200.25, 50, 60]]),
    ],
)

MOT_TRUTH = """\
1,1,10.5,20,30,40,1,1,1
2,1,11.5,21,30,40,1,1,0.5
3,1,12.5,22,30,40,1,1,1
1,9,500,500,10,10,0,7,1
"""

TABLE = """\
time,id,x,y,existence,cov_x_x,cov_x_y,cov_y_y
1,7,0.5,-2,0.9,2,0.25,1
2,7,1.5,-3,0.8,2,-0.25,1
2,car,1200.5,10,1,1,0,1
"""
TABLE_SET = TrajectorySet(
    dims=("x", "y"),
    trajectories=[
        Trajectory(
            id=7,
            start=1,
            mean=[[0.5, -2], [1.5, -3]],
            existence=[0.9, 0.8],
            cov=[[[2, 0.25], [0.25, 1]], [[2, -0.25], [-0.25, 1]]],
        ),
        Trajectory(id="car", start=2, mean=[[1200.5, 10]], existence=[1], cov=[np.eye(2)]),
    ],
)

KITTI = """\
0 -1 DontCare -1 -1 -10 5 5 9 9 -1000 -1000 -1000 -10 -1 -1 -1
0 0 Car 0 0 -1.5 10 20 40 60 1.5 1.6 4 -4.5 1.75 13 -2.25
1 0 Car 0 0 -1.5 12 20 42 60 1.5 1.6 4 -4.25 1.75 14 -2.25
1 3 Pedestrian 0 1 0.5 100 90 110 130 1.8 0.5 0.5 2 1.5 8 0.5
"""
KITTI_SET = TrajectorySet(
    dims=("x", "y", "z"),
    trajectories=[
        Trajectory(
            id=0,
            start=0,
            mean=[[-4.5, 1.75, 13], [-4.25, 1.75, 14]],
            box=[[10, 20, 30, 40], [12, 20, 30, 40]],
            cuboid=[[-4.5, 13, -1, 4, 1.6, 1.5, 2.25], [-4.25, 14, -1, 4, 1.6, 1.5, 2.25]],
        ),
        Trajectory(
            id=3,
            start=1,
            mean=[[2, 1.5, 8]],
            box=[[100, 90, 10, 40]],
            cuboid=[[2, 8, -0.6, 0.5, 0.5, 1.8, -0.5]],
        ),
    ],
)

ARRAYS = {
    "xState": np.array(
        [[[0, 0], [1, 5], [np.nan, 0], [3, 0]], [[0, 0], [2, 6], [np.nan, 0], [4, 0]]]
    ),
    "tVec": np.array([[1.0], [2.0]]),
    "iVec": np.array([[4.0], [2.0]]),
}
ARRAYS_SET = TrajectorySet(
    trajectories=[
        Trajectory(id=1, start=1, mean=[[0, 0], [1, 2], None, [3, 4]]),
        Trajectory(id=2, start=2, mean=[[5, 6], [0, 0]]),
    ]
)


def level5(variables, compress=False):
    buffer = io.BytesIO()
    savemat(buffer, variables, do_compression=compress)
    return b"MATLAB 5.0 MAT-file".ljust(116) + buffer.getvalue()[116:]


def version73(structs):
    """HDF5 as MATLAB lays it out: a header in front, axes reversed, empty arrays as shapes."""
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=512) as file:
        for name, fields in structs.items():
            group = file.create_group(name)
            group.attrs["MATLAB_class"] = np.bytes_("struct")
            for field, array in fields.items():
                if isinstance(array, tuple):
                    group.create_dataset(field, shape=array, dtype=float, chunks=True)
                elif array.size:
                    group[field] = array.T
                else:
                    group[field] = np.array(array.shape, np.uint64)
                    group[field].attrs["MATLAB_empty"] = np.uint8(1)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + buffer.getvalue()[128:]


def track(times, id=1, column="time"):
    """A table of one track whose x counts its rows."""
    return f"{column},id,x\n" + "".join(f"{time},{id},{x}\n" for x, time in enumerate(times))


def steps_of(tracks):
    return [(each.start + np.flatnonzero(each.present)).tolist() for each in tracks.distinct]
