"""Sequences, classes and the rows that are left out."""

import json
import pickle

import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.io import ReadOptions
from ptgospa_cvx.io.reading import open_pair
from tests.io.samples import KITTI, MOT, MOT_TRUTH, steps_of
from tests.io.sources import zipped

VIDEOS = "video,frame,id,x,class\n0001,1,1,0,car\n0001,1,2,5,bus\n0002,1,1,9,car\n"


def ids(sets):
    return [[each.id for each in side.trajectories] for side in sets]


def test_each_sequence_and_class_of_one_parse(save):
    truth, estimate = save(VIDEOS), save("clip,frame,id,x,type\n1,1,7,0,Car\n3,1,7,0,Van\n")
    pair = open_pair(truth, estimate, ReadOptions(cls="each"))
    truth.unlink()
    pair = pickle.loads(pickle.dumps(pair))
    assert (pair.sequences, pair.truth_sequences) == (["0001", "0002", "3"], ["0001", "0002"])
    assert pair.classes == ["Van", "bus", "car"]
    assert ids(pair.sets("0001", "car")) == [[1], [7]]
    assert ids(pair.sets("0002", "car")) == [[1], []]
    assert ids(pair.sets("3", "bus")) == [[], []]
    assert json.loads(json.dumps(pair.describe()))["estimate"]["sequences"] == ["0001", "3"]


def test_scenes_of_two_columns(save):
    path = save(
        "scene,camera,frame,id,x1,y1,x2,y2\na,1,1,1,0,0,1,1\na,2,1,1,0,0,1,1\nb,1,1,1,0,0,1,1\n"
    )
    assert open_pair(path, path).sequences == ["a/1", "a/2", "b/1"]


@pytest.mark.parametrize(
    ("estimate", "options", "message"),
    [
        (VIDEOS, {}, r"2 sequences in column 'video' \(0001, 0002\)"),
        ("frame,id,x\n1,1,0\n", {}, "does not say which its rows belong to"),
        ("video,frame,id,x\nc,1,1,0\n", {}, "but .* has c; name them alike"),
        (VIDEOS, {"columns": "unused=video"}, "id 1 appears twice.*column 'video' differs"),
    ],
)
def test_one_set_is_one_scene(save, estimate, options, message):
    with pytest.raises(pt.InputError, match=message):
        pt.read_pair(save(VIDEOS), save(estimate), **options)


def test_two_single_scenes_of_other_names(save):
    with pytest.warns(pt.PtgospaWarning, match="has the sequences a .* has b"):
        pt.read_pair(*(save(f"video,frame,id,x\n{name},1,1,0\n") for name in "ab"))


def test_an_object_that_passes_between_cameras(save):
    with pytest.warns(pt.PtgospaWarning, match="tracks pass from one value of column 'camera'"):
        tracks = pt.read(save("camera,frame,id,x\na,1,1,0\na,2,1,1\nb,3,1,2\n"))
    assert steps_of(tracks) == [[1, 2, 3]]


def test_joined_files_under_an_unknown_name(save):
    rows = (f"{part},{k},{2 * part + n},{k}\n" for part in (1, 2) for k in (1, 2) for n in (0, 1))
    with pytest.warns(pt.PtgospaWarning, match="'teil' seems to split the rows into scenes"):
        pt.read(save("teil,frame,id,x\n" + "".join(rows)))


def test_each_is_no_one_class(save):
    with pytest.raises(pt.InputError, match="each of the classes Car, Pedestrian"):
        pt.read_pair(save(KITTI), save(KITTI), cls="each")
    with pytest.raises(pt.InputError, match="there is no column of classes"):
        pt.read_pair(save(MOT_TRUTH + "1,5,0,0,2,2,1,3,1\n"), save(MOT), cls="each")


def test_a_class_by_number_or_by_name(save):
    path = save("frame,id,x,class_id,class_name\n1,1,0,0,person\n1,2,5,2,car\n")
    assert ids(pt.read_pair(path, path, truth_cls="car", estimate_cls=2)) == [[2], [2]]


def test_a_tracker_of_one_class_keeps_its_rows(save):
    with pytest.warns(pt.PtgospaWarning, match="column 8 is 0 throughout"):
        pair = pt.read_pair(save(MOT_TRUTH), save(MOT.replace("-1,-1,-1", "0,-1,-1")), cls=1)
    assert ids(pair) == [[1], [1, 2]]


def test_ids_that_start_again_in_each_class(save):
    with pytest.warns(pt.PtgospaWarning, match="start again in each"):
        assert ids([pt.read(save("frame,id,x,class\n1,1,0,car\n1,1,9,bus\n"))]) == [
            ["Bus 1", "Car 1"]
        ]


def test_a_class_that_flickers_needs_no_word(save):
    rows = (f"{k},1,{k},{kind}\n" for k, kind in enumerate(["car", "car", "van", "car"]))
    assert ids([pt.read(save("frame,id,x,class\n" + "".join(rows)))]) == [[1]]


def test_untracked_rows_of_kitti(save):
    with pytest.warns(pt.PtgospaWarning, match="line 4: 1 row with id -1.* is left out"):
        assert ids([pt.read(save(KITTI.replace("1 3 Ped", "1 -1 Ped")))]) == [[0]]


def test_a_written_trajectory_named_minus_one_opens_whole(tmp_path):
    tracks = pt.TrajectorySet.from_dense([[[0.0]], [[5.0]]], ids=[-1, 0])
    pt.write(tracks, tmp_path / "t.csv")
    with pytest.warns(pt.PtgospaWarning, match="-1 is read as one trajectory"):
        assert pt.read(tmp_path / "t.csv") == tracks


def test_an_index_without_a_name():
    dates = pd.date_range("2024-01-01", periods=2, freq="s").repeat(2)
    table = pd.DataFrame({"id": [1, 2, 1, 2], "x": 0.0}, dates)
    assert [len(each.mean) for each in pt.read(table).trajectories] == [2, 2]
    table = table.reset_index(names="time")
    with pytest.warns(pt.PtgospaWarning, match="columns='sequence=outer_index"):
        pt.read(pd.concat([table, table.assign(id=table.id + 2)], keys=["a", "b"]))


def test_rows_without_an_id(save):
    path = save("frame,id,x\n1,1,0\n1,,5\n")
    with pytest.raises(pt.InputError, match="line 3: column 'id' has no value.*columns='id=id'"):
        pt.read(path)
    with pytest.warns(pt.PtgospaWarning, match="1 row with no id"):
        assert ids([pt.read(path, columns="id=id")]) == [[1]]


@pytest.mark.parametrize(("time", "contact"), [(1, 1), (1000, 1), (1000, 1000)])
def test_stale_rows_in_any_unit(time, contact):
    now = 1_700_000_000 + pd.Series([0, 10, 20, 30])
    table = pd.DataFrame({"time": now * time, "id": 1, "x": 5, "last_contact": now[0] * contact})
    assert pt.inspect(table, dt=10 * time).rows["source"] == {"read": 4, "kept": 2, "stale": 2}


def test_stale_rows_by_their_dates():
    now = pd.Series(pd.date_range("2024-01-01", periods=4, freq="10s"))
    table = pd.DataFrame({"time": now, "id": 1, "x": 5, "last_contact": now[0]})
    assert pt.inspect(table).rows["source"] == {"read": 4, "kept": 2, "stale": 2}


@pytest.mark.parametrize("truth", ["walk/gt/gt.txt", "walk/gt.txt"])
def test_frames_past_the_length_in_an_archive(save, truth):
    info = "walk/seqinfo.ini", "[Sequence]\r\nseqLength = 3\r\n"
    path = save(zipped((truth, MOT_TRUTH), info), "gt.zip") / truth
    with pytest.warns(pt.PtgospaWarning, match="1 step after the seqLength of 3"):
        pt.read_pair(path, save(MOT))
