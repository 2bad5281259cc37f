import json

import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.io.load.formats import scalabel
from tests.io.samples import MOT_SET
from tests.io.sources import FRAMES, SCALABEL, label

ROWS = [["a", 0, 7, 10, 20, 40, 40, "car"], ["a", 2, 7, 12, 20, 38, 40, "car"]]


def load(document):
    sheet = scalabel.load(document, "file")
    return sheet.frame.set_axis(sheet.header, axis=1)


def one(*labels):
    return [FRAMES[1], FRAMES[0] | {"labels": list(labels)}]


@pytest.mark.parametrize(
    "document",
    [
        FRAMES,
        {"frames": FRAMES, "config": {"categories": [{"name": "car"}]}, "groups": None},
        [FRAMES[0], FRAMES[1] | {"labels": None}, FRAMES[2]],
        json.loads(SCALABEL.replace("frameIndex", "index").replace("videoName", "video_name")),
    ],
)
def test_forms(document):
    assert scalabel.matches(document)
    table = load(document)
    assert " ".join(table) == "sequence step id box_left box_top box_width box_height class"
    assert table.to_numpy().tolist() == ROWS


def test_own_json_is_left_alone():
    named = MOT_SET.model_dump_json().replace('"id":1', '"id":"box2d"')
    assert not any(map(scalabel.matches, [json.loads(named), [], [{"frameIndex": 0, "id": 1}]]))


def test_submission_with_names_alone():
    frames = [{key: each[key] for key in ("name", "labels") if key in each} for each in FRAMES]
    with pytest.warns(pt.PtgospaWarning, match="a-0000001.jpg is frame 0"):
        assert load(frames).to_numpy().tolist() == ROWS


def test_videos_scores_and_crowds():
    marks = [
        {"crowd": True},
        {"Crowd": True},
        {"ignored": True},
        {"crowd": False, "occluded": True},
    ]
    labels = [label(id, 0, attributes=each, score=id / 4) for id, each in enumerate(marks)]
    frames = [*one(*labels[:2]), FRAMES[0] | {"videoName": "b", "labels": labels[2:]}]
    table = load(frames)
    assert table[["sequence", "score", "ignore"]].to_numpy().tolist() == [
        ["a", 0, 1], ["a", 0.25, 1], ["b", 0.5, 1], ["b", 0.75, 0],
    ]  # fmt: skip
    assert scalabel.load(frames, "file").where(3) == "frames[2].labels[1]"


def test_locations_in_space():
    table = load(one({"id": "007", "box3d": {"location": [1, 2, 3.5]}}))
    assert table[["id", "x", "y", "z"]].to_numpy().tolist() == [["007", 1, 2, 3.5]]


def test_no_labels():
    assert len(load([FRAMES[1]])) == len(load({"frames": []})) == 0


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (one(label(1, 0), {"id": 2, "poly2d": []}), r'frames\[1\].labels\[1\]: expected a "box2d"'),
        (one(label(1, "left")), r'frames\[1\].labels\[0\]: expected a "box2d"'),
        (one(label(None, 0)), '"id" must be'),
        (one(label(1, 0, score="high")), 'a number for "score"'),
        (one(label(1, 0, attributes={"crowd": "false"})), "true or false"),
        ([FRAMES[0] | {"frameIndex": 0.5}], r'frames\[0\]: "frameIndex" must be a whole number'),
        ([{"name": "cat.jpg", "labels": [label(1, 0)]}], '"frameIndex" must be'),
        ([FRAMES[0], 3], r"frames\[1\]: expected an object"),
        (FRAMES[0], "expected a list of frames"),
    ],
)
def test_faults_name_their_place(document, message):
    with pytest.raises(pt.InputError, match=message):
        load(document)


def test_bdd100k(data):
    truth, tracker = (
        load(json.loads((data / f"bdd100k/{name}.json").read_text()))
        for name in ("truth", "tracker")
    )
    assert (len(truth), truth["id"].nunique(), truth["ignore"].sum()) == (3241, 144, 132)
    assert (len(tracker), tracker["id"].nunique()) == (2301, 121)
    assert tracker["score"].between(0, 1).all()
