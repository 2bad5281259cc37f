"""JSON of records as a table of cells."""

import json
import warnings

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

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


@pytest.mark.parametrize(
    "document", [[], {"fps": 3, "tracks": []}, [{"frame": 1, "objects": []}], {"1": [], "2": []}]
)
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


def test_lists_that_are_named_together_are_classes(saved):
    frames = [{"frame": k, "cars": own[:1], "people": own[1:]} for k, own in by("frame").items()]
    path, options = saved(frames), {"variable": "cars,people"}
    with pytest.raises(pt.InputError, match="variable='cars,people' reads them all"):
        pt.read(path)
    assert states(pt.read(path, **options)) == states(pt.read(TABLE))
    assert list(states(pt.read(path, cls="people", **options))) == [8]
    frames[2]["people"][0]["x"] = "left"
    with pytest.raises(pt.InputError, match=r"\[2\].people\[0\]: column 'x'"):
        pt.read(saved(frames), **options)


NODES = [{"id": id, "t": t, "x": id, "y": 0} for id, t in enumerate([0, 1, 2, 2, 3])]
EDGES = [(0, 1), (1, 2), (1, 3), (3, 4)]


@pytest.mark.parametrize(
    "edges",
    [
        {"links": [{"weight": 1, "source": a, "target": b} for a, b in EDGES]},
        {"edges": [{"data": {"source_id": str(b), "target_id": str(a)}} for a, b in EDGES]},
        {"edges": EDGES},
    ],
)
def test_a_graphs_edges_link_its_nodes_forward_in_time(saved, edges):
    tracks = pt.read(saved({"nodes": NODES, **edges}))
    assert states(tracks) == {0: (0, [[0, 0], [1, 0]]), 2: (2, [[2, 0]]), 3: (2, [[3, 0], [4, 0]])}


@pytest.mark.parametrize(
    ("edge", "message"), [((2, 4), r"nodes\[4\]: several edges"), ((4, 9), "leads to no node")]
)
def test_edges_that_make_no_tracks_are_refused(saved, edge, message):
    with pytest.raises(pt.InputError, match=message):
        pt.read(saved({"nodes": NODES, "edges": [*EDGES, edge]}))


@pytest.mark.parametrize(("field", "kind"), [("kept", bool), ("solution", int)])
def test_candidate_edges_are_not_taken_for_chosen_ones(saved, field, kind):
    edges = [{"source": a, "target": b, field: kind(n > 0)} for n, (a, b) in enumerate(EDGES)]
    with pytest.raises(pt.InputError, match=f"'{field}' marks only some of the edges"):
        pt.read(saved({"nodes": NODES, "edges": edges}))


@pytest.mark.parametrize(
    "track",
    [
        {"start_frame": 2, "points": [{"x": 1, "y": 2}, None, {"x": 3, "y": 4}]},
        {"firstFrame": 2, "positions": [[1, 2], None, [3, 4]]},
        {"start": 2, "x": [1, None, 3], "y": [2, None, 4]},
        {"points": [None, None, {"x": 1, "y": 2}, None, {"x": 3, "y": 4}]},
        {"positions": [None, None, [1, 2], None, [3, 4]], "areas": [None, None, 5, None, 5]},
        {"bboxes": [None, None, [0, 1, 2, 2], None, [2, 3, 2, 2]], "category_id": 1},
    ],
)
def test_a_tracks_list_without_times_has_a_state_for_each_step(saved, track):
    with pytest.warns(pt.PtgospaWarning, match="implied-step"):
        tracks = pt.read(
            saved({"annotations": [{"id": id, **track} for id in (7, 8)]}),
            allow="guessed-box-point",
        )
    assert states(tracks) == dict.fromkeys((7, 8), (2, [[1, 2], [3, 4]]))
    assert tracks.steps == range(2, 5)


def test_places_in_a_list_yield_to_any_word_on_time(saved):
    tracks = [{"id": i, "points": [{"Zeit": i + k, "x": k} for k in range(3)]} for i in (7, 8)]
    assert pt.read(saved(tracks), columns="step=Zeit").steps == range(7, 11)
    with pytest.raises(pt.InputError, match="no time among"):
        pt.read(saved([{"id": 1, "start_time": 0.5, "points": [{"x": 0}, {"x": 1}]}]))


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
        ([{"t": k, "id": 1, "n": k, "position": [x, 0]} for k, x in enumerate(["n/a", 1])],
         r"\[0\]: column 'position' must hold numbers"),
        ({"version": 1}, "a record for each state"),
        ([{f"key{at}": at, "t": 1} for at in range(3000)], "columns is past the limit"),
    ],
)  # fmt: skip
def test_faults_name_their_place(saved, document, message):
    with pytest.raises(pt.InputError, match=message):
        pt.read(saved(document))


def points(own):
    return {row["id"]: {"x": row["x"], "y": row["y"]} for row in own}


KEYED = {
    "by frame": by("frame"),
    "by id": by("id"),
    "by id, which the records repeat": {i: [r for r in ROWS if r["id"] == i] for i in (7, 8)},
    "by row": TABLE.to_json(orient="index"),
    "by frame and id": {"frames": {k: points(own) for k, own in by("frame").items()}},
    "by id in each frame": [{"t": k, "objects": points(own)} for k, own in by("frame").items()],
    "by id, side by side": {i: pd.DataFrame(own).to_dict("list") for i, own in by("id").items()},
    "by id and frame": {
        "tracks": {
            i: {row["frame"]: {"x": row["x"], "y": row["y"]} for row in own}
            for i, own in by("id").items()
        }
    },
}


@pytest.mark.parametrize("shape", KEYED)
def test_keys_are_what_the_records_lack(saved, shape):
    assert states(pt.read(saved(KEYED[shape]))) == states(pt.read(TABLE))


def test_keys_may_be_names_or_times(saved):
    named = pt.read(saved({"ann": by("id")[7], "bob": by("id")[8]}))
    assert list(states(named)) == ["ann", "bob"]
    for key in ("{}.5", "2024-03-14T12:00:0{}"):
        timed = pt.read(saved({key.format(k): own for k, own in by("frame").items()}))
        assert timed.grid.dt == 1
        assert timed.trajectories[0].present.tolist() == [True, True, False, True]


def test_tracks_without_ids_are_numbered(saved):
    tracks = pt.read(saved([{"points": own} for own in by("id").values()]))
    assert list(states(tracks).values()) == list(states(pt.read(TABLE)).values())


@pytest.mark.parametrize(
    ("document", "steps"),
    [
        (list(by("frame").values()), range(3)),
        ([{"index": k, "objects": own} for k, own in by("frame").items()], range(1, 5)),
        ([{"id": k, "objects": own} for k, own in by("frame").items()], range(1, 5)),
        ({f"cam1_img{k:04}.jpg": own for k, own in by("frame").items()}, range(1, 5)),
    ],
)
def test_steps_that_are_guessed_get_a_warning(saved, document, steps):
    with pytest.warns(pt.PtgospaWarning, match="implied-step"):
        assert pt.read(saved(document)).steps == steps


def test_keys_that_could_be_either_are_refused(saved):
    path = saved({k: points(own) for k, own in by("frame").items()})
    with pytest.raises(pt.InputError, match="step=outer.key,id=key.*step=key,id=outer.key"):
        pt.read(path)
    assert states(pt.read(path, columns="step=outer.key,id=key")) == states(pt.read(TABLE))


def test_keys_that_are_tokens_give_no_order(saved):
    tokens = dict(zip(["9f3c", "01ab", "c47e"], by("frame").values(), strict=True))
    with pytest.raises(pt.InputError, match="no time or order"):
        pt.read(saved(tokens))


def annotations(images, shift=0):
    return [
        {"image_id": id, "track_id": 1, "category_id": 3, "bbox": [100 + 9 * k + shift, 20, 30, 60]}
        for k, id in enumerate(images)
    ]


def coco(images):
    return {
        "info": {"year": 2024},
        "licenses": [{"id": 1, "name": "none"}],
        "videos": [{"id": 5, "name": "yard", "width": 640}],
        "images": [
            {"id": id, "video_id": 5, "frame_id": k, "width": 640, "height": 480}
            for k, id in enumerate(images)
        ],
        "tracks": [{"id": 1, "category_id": 3}],
        "categories": [{"id": 3, "name": "dog"}],
        "annotations": [
            each | {"id": at, "area": 1800, "iscrowd": 0, "segmentation": [[1, 2] * (3 + at)]}
            for at, each in enumerate(annotations(images))
        ],
    }


def test_a_submission_is_placed_by_the_truths_images(saved):
    images = [40, 12, 977]
    files = saved(coco(images)), saved(annotations(images, shift=3))
    truth, estimate = pt.read_pair(*files, cls="dog")
    assert states(truth) == {1: (0, [[115, 50], [124, 50], [133, 50]])}
    assert states(estimate) == {1: (0, [[118, 50], [127, 50], [136, 50]])}


def test_an_image_that_the_truth_lacks_is_refused(saved):
    with pytest.raises(pt.InputError, match=r"\[1\]: column 'image_id': no record has the id 13"):
        pt.read_pair(saved(coco([40, 12])), saved(annotations([40, 13])))


def test_a_position_and_a_velocity_are_no_objects(saved):
    state = {"position": {"x": 1, "y": 2}, "velocity": {"x": 3, "y": 4}}
    tracks = pt.read(saved({"frames": dict.fromkeys((1, 2), state)}))
    assert [each for _, each in states(tracks).values()] == [[[1, 2], [1, 2]]]


def test_objects_may_be_keyed_by_name_within_keyed_frames(saved):
    frames = {k: {"ann": {"x": k, "y": 0}, "bob": {"x": k, "y": 9}} for k in (1, 2)}
    assert states(pt.read(saved(frames)))["bob"] == (1, [[1, 9], [2, 9]])


def test_a_coco_box_starts_at_its_corner_beside_a_timestamp_too(saved):
    document = coco([40, 12])
    for image in document["images"]:
        image["timestamp"] = image["frame_id"] / 2
    assert states(pt.read(saved(document)))[1][1] == [[115, 50], [124, 50]]


def test_keys_may_say_what_they_are(saved):
    frames = {
        f"frame_{k}": {f"track_{i}": point for i, point in points(own).items()}
        for k, own in by("frame").items()
    }
    tracks = pt.read(saved(frames), allow="implied-step")
    assert states(tracks) == {f"track_{i}": own for i, own in states(pt.read(TABLE)).items()}


@pytest.mark.parametrize("parts", [("sec", "nanosec"), ("secs", "nsecs"), ("seconds", "nanos")])
def test_a_stamp_in_two_parts_is_one_time(saved, parts):
    stamps = [dict(zip(parts, each, strict=True)) for each in ((9, 0), (9, 10**8), (9, 3 * 10**8))]
    messages = [{"header": {"stamp": each, "frame_id": "map"}, "id": 1, "x": 0} for each in stamps]
    assert pt.read(saved(lines(messages))).steps == range(90, 94)


def test_a_states_forecasts_are_not_read_in_its_place(saved):
    rows = [row | {"predictions": [{"frame": row["frame"] + 1, "x": 0, "y": 0}]} for row in ROWS]
    with pytest.warns(pt.PtgospaWarning, match="not the numbers in 'predictions'"):
        assert states(pt.read(saved(rows))) == states(pt.read(TABLE))


def test_a_tracks_own_date_and_length_do_not_make_it_a_state(saved):
    tracks = [{"id": i, "date": 0, "length": 3, "points": own} for i, own in by("id").items()]
    assert states(pt.read(saved(tracks), columns="step=frame")) == states(pt.read(TABLE))


NAMES = st.sampled_from(
    [
        "frame",
        "t",
        "id",
        "x",
        "y",
        "bbox",
        "frames",
        "ids",
        "objects",
        "tracks",
        "images",
        "image_id",
        "name",
        "index",
        "0",
        "1",
        "a1",
        "a2",
    ]
)
PLAIN = st.sampled_from([None, True, 0, 1, 2, 2.5, 10**400, "", "a", "1", [], [1, 2], [1, 2, 3, 4]])
NESTED = st.recursive(
    PLAIN, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(NAMES, inner, max_size=5)
)


@settings(max_examples=2 * settings().max_examples)
@given(st.lists(st.dictionaries(NAMES, NESTED), max_size=3) | st.dictionaries(NAMES, NESTED))
def test_any_json_is_read_or_refused(tmp_path_factory, document):
    path = tmp_path_factory.getbasetemp() / "any.json"
    path.write_text(json.dumps(document))
    report = pt.inspect(path)
    assert report.error or report.readings


@pytest.mark.parametrize(
    "rest",
    [{"x": 2, "y": 3}, {"position": [2, 3]}, {"x": 2, "y": 3, "tags": []}, {"bbox": [1, 2, 2, 2]}],
)
def test_json_lines_with_a_single_record(save, rest):
    first, second = (json.dumps({"frame": 4, "id": id, **rest}) + "\n" for id in (7, 8))
    with warnings.catch_warnings(action="ignore"):
        alone, both = pt.read(save(first)), pt.read(save(first + second))
    assert alone.trajectories == both.trajectories[:1]
    assert alone.trajectories[0].start == 4


@pytest.mark.parametrize("rest", [{"id": 7, "exposure": 0.1}, {"x": 1, "y": 2}])
def test_a_single_frame_without_objects_is_no_record(save, rest):
    frame = {"frame": 4, **rest, "objects": []}
    assert pt.read(save(json.dumps(frame))).trajectories == ()
