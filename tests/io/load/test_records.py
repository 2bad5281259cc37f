"""JSON of records as a table of cells."""

import json

import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.io.load.source import open_source

ROWS = [{"frame": k, "id": i, "x": 10.0 * i + k, "y": 5.5} for k in (1, 2, 4) for i in (7, 8)]
TABLE = pd.DataFrame(ROWS)


def by(name):
    """The rows under each value of a field, without that field."""
    return {int(key): own.drop(columns=name).to_dict("records") for key, own in TABLE.groupby(name)}


def lines(records):
    return "\n".join(map(json.dumps, records)) + "\n"


FRAMES = [{"frame": k, "objects": own} for k, own in by("frame").items()]
SHAPES = {
    "a list": ROWS,
    "a list beside remarks": {"date": "2024-03-14", "fps": 30, "width": 640, "data": ROWS},
    "lines": lines(ROWS),
    "one after another": "".join(json.dumps(row, indent=1) for row in ROWS),
    "frames": [*FRAMES, {"frame": 5, "objects": []}, {"frame": 6}],
    "frames on lines": lines(FRAMES),
    "frames with ids": {"frames": [{"id": k, "objects": own} for k, own in by("frame").items()]},
    "tracks": {"tracks": [{"id": i, "points": own} for i, own in by("id").items()]},
    "trajectories": {"trajectories": [{"id": i, "states": own} for i, own in by("id").items()]},
    "lists side by side": [
        {"id": i, "frames": [1, 2, 4], "positions": [[row["x"], row["y"]] for row in own]}
        for i, own in by("id").items()
    ],
    "objects in objects": [
        {"header": {"frame": k}, "id": i, "pose": {"position": {"x": x, "y": y}}}
        for k, i, x, y in TABLE.itertuples(index=False)
    ],
    "GeoJSON": {
        "type": "FeatureCollection",
        "features": [
            {"geometry": {"coordinates": [x, y]}, "properties": {"frame": k, "id": i}}
            for k, i, x, y in TABLE.itertuples(index=False)
        ],
    },
    "columns": TABLE.to_dict("list"),
    **{f"pandas' {each}": TABLE.to_json(orient=each) for each in ("columns", "split", "table")},
}


@pytest.fixture
def saved(save):
    return lambda each, name=None: save(each if isinstance(each, str) else json.dumps(each), name)


@pytest.fixture
def load(saved):
    return lambda each, variable=None: open_source(saved(each), None, None, variable).sheet


def states(tracks):
    return {each.id: (each.start, each.mean[each.present].tolist()) for each in tracks.trajectories}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_tracks(saved, shape):
    assert states(pt.read(saved(SHAPES[shape]))) == states(pt.read(TABLE))


def test_a_list_of_one_may_be_written_as_that_one(load):
    sheet = load([{"t": 1, "objects": {"id": 1, "x": 2}}, {"t": 2, "objects": by("frame")[2]}])
    assert sheet.column(sheet.header.index("id")).tolist() == [1, 7, 8]


def test_long_ids_beside_a_null_keep_every_digit(load):
    sheet = load([{"t": 1, "id": id, "x": 0} for id in (2**60 + 1, None, 2**70)])
    assert sheet.column(1).tolist() == [2**60 + 1, None, 2**70]


def test_a_frames_own_size_and_place_are_not_its_objects(load):
    sheet = load({"frames": [each | {"width": 640, "x": 0} for each in FRAMES]})
    assert sheet.header == ["frame", "frame.width", "frame.x", "id", "x", "y"]


@pytest.mark.parametrize("document", [[], [{"frame": 1, "objects": []}], {"1": [], "2": []}])
def test_a_tracker_that_saw_nothing(saved, document):
    assert open_source(saved(document), None, None, None).kind == "blank"


def test_a_list_that_is_passed_over_is_named(load):
    document = {"fps": 3, "detections": [{"frame": 1, "x": 1}], "tracks": ROWS}
    with pytest.warns(pt.PtgospaWarning, match="'tracks' is read.*'detections'") as caught:
        assert len(load(document)) == 6
    assert caught[0].message.finding.remedies == [{"variable": "tracks"}]
    assert [len(load(document, name)) for name in ("tracks", "detections")] == [6, 1]


def test_two_lists_that_are_as_likely_need_a_name(load):
    document = [{"frame": 1, "cars": by("frame")[1], "people": by("frame")[2][:1]}]
    for variable in (None, "bikes"):
        with pytest.raises(pt.InputError, match="choose among 'cars', 'people'"):
            load(document, variable)
    assert len(load(document, "people")) == 1


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ([ROWS[0], 3], r"\[1\]: expected an object"),
        ([FRAMES[0], {"frame": 2, "objects": "none"}], r"\[1\]: expected a list of objects"),
        ({"frames": [{"t": 1, "all": [{"id": 1, "x": 0}, {"id": 2, "x": "left"}]}]},
         r"frames\[0\].all\[1\]: column 'x': 'left' is not a number"),
        (lines(ROWS[:1]) + "\n" + lines([ROWS[1] | {"y": "?"}]), "line 3: column 'y'"),
        (lines(ROWS)[:-9], "line 6, column .*: not valid JSON"),
        ({"t": [1, 2, 3], "id": [1, 1, 1], "x": [0, 0], "y": [1, 2, 3]}, "'x' and 't' differ"),
        ({"version": 1}, "a record for each state"),
        ([{f"key{at}": at, "t": 1} for at in range(3000)], "columns is past the limit"),
    ],
)  # fmt: skip
def test_faults_name_their_place(saved, document, message):
    with pytest.raises(pt.InputError, match=message):
        pt.read(saved(document))
