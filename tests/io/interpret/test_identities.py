"""Tracks without a column of ids: links to a parent, one object, and recordings in turn."""

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from tests.io.scenes import METRIC, clean_pair, outcome, value_of

NODES = pd.DataFrame(
    {
        "id": [1, 2, 3, 4, 5, 6, 7],
        "parent_id": [-1, 1, 2, 2, 3, 4, -1],
        "t": [0, 1, 2, 2, 3, 4, 1],
        "x": [10, 11, 12, 22, 13, 23, 50],
    }
)
TRACKS = [[10, 11], [12, 13], [22, 23], [50]]


def tracks(source, **options):
    found = pt.read(source, **options).trajectories
    return sorted(each.mean[each.present, 0].tolist() for each in found)


@pytest.mark.parametrize(
    "change",
    [
        lambda nodes: nodes,
        lambda nodes: nodes[::-1],
        lambda nodes: nodes.assign(parent_id=[[each] * (each > 0) for each in nodes.parent_id]),
        lambda nodes: nodes.replace({"parent_id": {-1: 0}}),
        lambda nodes: nodes.replace({"parent_id": {-1: np.nan}}),
        lambda nodes: nodes.assign(parent_id=nodes.parent_id.where(nodes.parent_id > 0, nodes.id)),
        lambda nodes: nodes.rename(columns={"id": "node_id", "parent_id": "Predecessor"}),
        lambda nodes: nodes.rename(columns={"id": "cell_id", "parent_id": "prev_cell_id"}),
        lambda n: n.assign(
            id="n" + n.id.astype(str),
            parent_id=("n" + n.parent_id.astype(str)).where(n.parent_id > 0),
        ),
    ],
)
def test_links_make_the_tracks(save, change):
    assert tracks(change(NODES)) == tracks(save(change(NODES).to_csv())) == TRACKS


def test_links_by_their_values_or_by_the_users_word(save):
    nodes = NODES.rename(columns={"parent_id": "von"})
    with pytest.warns(pt.PtgospaWarning, match="by its values.*'von'.*4 tracks"):
        assert tracks(nodes) == TRACKS
    bare = save(nodes.to_csv(index=False, header=False))
    assert tracks(bare, columns="id=1,parent=2,step=3,x=4") == TRACKS


def test_a_track_id_wins_over_links():
    nodes = NODES.assign(track_id=[1, 1, 1, 2, 1, 2, 3], parent_track_id=[-1, -1, -1, 1, -1, 1, -1])
    assert tracks(nodes) == [[10, 11, 12, 13], [22, 23], [50]]


def test_links_stay_within_their_sequence():
    nodes = pd.concat([NODES.assign(video="a"), NODES.assign(video="b", parent_id=-1)])
    assert [each["trajectories"] for each in pt.inspect(nodes).readings.values()] == [4 + 7]


def test_broken_links():
    with pytest.warns(pt.PtgospaWarning, match="parent that no row has, in 1 row"):
        assert tracks(NODES[NODES.id != 3]) == [[10, 11, 22, 23], [13], [50]]
    with pytest.raises(pt.InputError, match="row 1: .* no earlier than this row"):
        pt.read(NODES.replace({"parent_id": {1: 5}}))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,x,y\n1,5,0\n2,6,0\n4,7,0\n", {}),
        ("frame;x;y;vx;class\n1;5;0;1;car\n2;6;0;1;car\n4;7;0;2;car\n", {}),
        ("time,x,satellites\n1,5,7\n2,6,7\n3,7,8\n4,,8\n", {}),
        ("frame,xmin,ymin,xmax,ymax\n1,4,0,6,2\n2,5,0,7,2\n4,6,0,8,2\n", {}),
        ("0.5 5 0 0 0 0 0 1\n1.0 6 0 0 0 0 0 1\n1.5 7 0 0 0 0 0 1\n", {}),
        ("1 5 0\n2 6 0\n4 7 0\n", {"columns": "step=1,x=2,y=3"}),
        ("1 5 0 9 9 9\n2 6 0 9 9 9\n4 7 0 9 9 9\n", {"columns": "step=1,x=2,y=3"}),
    ],
)
def test_one_object_needs_no_id(save, text, options):
    assert tracks(save(text), **options) == [[5, 6, 7]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,x,y\n1,5,0\n1,6,0\n", "no id among"),
        ("time,x,y,nflId\n1,5,0,7\n2,6,0,8\n", "no id among.*id=nflid"),
        ("time,x1,y1,x2,y2\n1,0,0,5,5\n2,1,1,6,6\n", "wide table"),
        ("time,a_x,a_y,b_x,b_y\n1,0,0,5,5\n2,1,1,6,6\n", "wide table"),
    ],
)
def test_several_objects_do(save, text, message):
    with pytest.raises(pt.InputError, match=message):
        pt.read(save(text))


def test_one_object_in_each_sequence(save):
    report = pt.inspect(save("run,time,x\na,1,5\na,2,6\nb,1,7\nb,2,8\n"))
    assert (report.warnings, [each["trajectories"] for each in report.readings.values()]) == (
        [],
        [2],
    )


@pytest.mark.parametrize(
    "joined",
    [
        lambda a, b: [a, b],
        lambda a, b: [each.sort_values(["id", "frame"]) for each in (a, b)],
        lambda a, b: [a.assign(bag="p"), b.assign(bag="q")],
        lambda a, b: [
            e.assign(frame=e.frame / 10).rename(columns={"frame": "time"}) for e in (a, b)
        ],
    ],
    ids=["the same ids", "sorted by id", "named", "in seconds"],
)
def test_a_clock_that_starts_again_starts_a_sequence(save, joined):
    """The tracker has put each scene's objects in the other, which one scene would forgive."""
    (a, near_a), (b, near_b) = ([e.iloc[:, :4] for e in clean_pair(seed)] for seed in (1, 2))
    sides = (pd.concat(joined(*each)) for each in ((a, b), (near_b, near_a)))
    paths = [save(each.to_csv(index=False)) for each in sides]
    found = outcome(*paths)
    assert found.value == pytest.approx(np.hypot(value_of(a, near_b), value_of(b, near_a)))
    assert "the clock starts again, so the rows are read as 2 sequences" in found.messages


def test_blocks_with_ids_of_their_own_are_one_scene_until_told():
    (a, near_a), (b, near_b) = ([e.iloc[:, :4] for e in clean_pair(seed)] for seed in (1, 2))
    truth, estimate = (
        pd.concat([p, q.assign(id=q.id + 50)]) for p, q in ((a, b), (near_b, near_a))
    )
    found = outcome(truth, estimate)
    assert found.value == pytest.approx(value_of(truth, estimate))
    assert "--columns recording=frame scores them apart" in found.messages
    found = outcome(truth, estimate, columns="recording=frame")
    assert found.value == pytest.approx(np.hypot(value_of(a, near_b), value_of(b, near_a)))
    assert "clock" not in found.messages
    assert "joined-recordings" in outcome(a, estimate).messages
    assert "joined-recordings" not in outcome(truth.sort_values("frame"), estimate).messages


def test_whole_numbers_in_turn_may_be_ids(save):
    with pytest.warns(pt.PtgospaWarning, match="'spur' may tell several apart"):
        pt.read(save("time,x,spur\n1,0,1\n2,1,1\n3,2,2\n4,3,2\n"))


@pytest.mark.parametrize("order", [["id", "frame"], ["kind", "frame"], ["x"]])
def test_one_scene_in_another_order_is_one_scene(order):
    truth, estimate = (e.iloc[:, :4].assign(kind=e.id % 2) for e in clean_pair(1))
    sides = (e.sort_values(order).rename(columns={"kind": "class"}) for e in (truth, estimate))
    assert pt.ptgospa(
        *pt.read_pair(*sides, allow="id-in-two-classes"), **METRIC
    ).value == pytest.approx(value_of(truth, estimate))


def test_a_tracker_that_was_run_twice_is_refused():
    truth, estimate = (each.iloc[:, :4] for each in clean_pair(1))
    with pytest.raises(pt.InputError, match="appears twice.*two runs"):
        pt.read_pair(truth, pd.concat([estimate, estimate]))


def test_a_column_twice_is_once_if_its_cells_agree(save):
    assert tracks(save("time,id,x,x,time\n1,1,5,5.0,1\n2,1,6,6,2\n")) == [[5, 6]]
    with pytest.raises(pt.InputError, match="two columns are named 'id'"):
        pt.read(save("id,time,x,id\n1,1,5,1\n1,2,6,2\n"))
    with pytest.raises(pt.InputError, match="two columns are named 'id'"):
        pt.read(save("id,time,x,id\na,1,5,1\nb,2,6,c\n"))
