"""Small files that are no text tables, and writers for more of them."""

import io
import json
import string
import warnings
import zipfile

import h5py
import numpy as np
import openpyxl
import pandas as pd

from ptgospa_cvx import Trajectory, TrajectorySet
from tests.io.samples import TABLE

FRAME = pd.read_csv(io.StringIO(TABLE), dtype={"id": str})
ROWS = [list(FRAME.columns), *FRAME.to_numpy().tolist()]

ISBI = """\
<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<root>
<TrackContestISBI2012 SNR="4" density="low" scenario="VIRUS">
<particle>
<detection t="0" x="1.5" y="2" z="3"/>
<detection t="2" x="2.125" y="2" z="4"/>
</particle>
<particle>
<detection t="1" x="7" y="8" z="9"/>
</particle>
</TrackContestISBI2012>
</root>
"""


def label(id, x1, **more):
    return {"id": id, "category": "car", "box2d": {"x1": x1, "y1": 20, "x2": 50, "y2": 60}, **more}


FRAMES = [
    {"name": "a-0000001.jpg", "videoName": "a", "frameIndex": 0, "labels": [label("7", 10)]},
    {"name": "a-0000002.jpg", "videoName": "a", "frameIndex": 1},
    {"name": "a-0000003.jpg", "videoName": "a", "frameIndex": 2, "labels": [label("7", 12)]},
]
SCALABEL = json.dumps(FRAMES, indent=1)


def zipped(*files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive, warnings.catch_warnings(action="ignore"):
        for name, content in files:
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return buffer.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return [(name, archive.read(name)) for name in archive.namelist()]


def feather(frame, **options):
    buffer = io.BytesIO()
    frame.to_feather(buffer, **options)
    return buffer.getvalue()


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def cell(*entries):
    """A MATLAB cell array of one column."""
    cells = np.empty((len(entries), 1), object)
    for index, entry in enumerate(entries):
        array = entry if isinstance(entry, np.ndarray) else np.array(entry, float)
        cells[index, 0] = array.reshape(0, 0) if array.shape == (0,) else array
    return cells


def cells73(variables):
    """A version 7.3 file, in which a cell array holds references into the group #refs#."""
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=512) as file:
        refs = file.create_group("#refs#")
        letters = iter(["X", "L", *string.ascii_lowercase, *map(str, range(999))])

        def put(group, name, value):
            if isinstance(value, dict):
                struct = group.create_group(name)
                for field, each in value.items():
                    put(struct, field, each)
            elif value.dtype == object:
                links = [[put(refs, next(letters), each).ref for each in row] for row in value.T]
                group.create_dataset(name, data=links, dtype=h5py.ref_dtype)
            else:
                group[name] = value.T if value.size else np.array(value.shape, np.uint64)
                if not value.size:
                    group[name].attrs["MATLAB_empty"] = np.uint8(1)
            return group[name]

        for name, value in variables.items():
            put(file, name, value)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + buffer.getvalue()[128:]


RUN = {
    "truth": {
        "X": cell([], [[1], [2]], [[2, 8], [3, 9]], [[7], [8]]),
        "N": np.array([[0.0], [1], [2], [1]]),
        "L": cell([], [], [], []),
        "track_list": cell([], [[1]], [[1, 2]], [[2]]),
    },
    "meas": {"K": np.array([[4.0]]), "Z": cell([], [[1], [2]], [], [])},
    "est": {
        "X": cell(np.zeros((2, 0)), [[1.5], [2]], np.zeros((2, 0)), [[7, 3], [8.5, 4]]),
        "N": np.array([[0.0], [1], [0], [2]]),
        "L": cell(np.zeros((2, 0)), [[2], [1]], np.zeros((2, 0)), [[3, 2], [1, 1]]),
    },
}
RUN_SETS = [
    TrajectorySet(
        trajectories=[
            Trajectory(id=1, start=2, mean=[[1, 2], [2, 3]]),
            Trajectory(id=2, start=3, mean=[[8, 9], [7, 8]]),
        ]
    ),
    TrajectorySet(
        trajectories=[
            Trajectory(id="(2, 1)", start=2, mean=[[1.5, 2], None, [3, 4]]),
            Trajectory(id="(3, 1)", start=4, mean=[[7, 8.5]]),
        ]
    ),
]
