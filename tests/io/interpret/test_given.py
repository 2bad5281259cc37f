"""The user's word on columns."""

import pytest

import ptgospa_cvx as pt
from tests.io.samples import MOT, MOT_SET, MOT_TRUTH, TABLE, TABLE_SET, steps_of

GERMAN = "Bild;Spur;u;v;p;Suu;Suv;Svv\n" + TABLE.replace(",", ";").split("\n", 1)[1]
ROLES = {"time": "Bild", "id": "Spur", "x": "u", "y": "v", "existence": "p"}
ROLES |= {"cov_x_x": "Suu", "cov_x_y": "Suv", "var_y": "Svv"}


@pytest.mark.parametrize(
    "columns",
    [
        ROLES,
        ", ".join(f"{role} = {name.upper()}" for role, name in ROLES.items()),
        {role: at + 1 for at, role in enumerate(ROLES)},
        ",".join(f"{role}={at + 1}" for at, role in enumerate(ROLES)),
    ],
)
def test_by_name_or_position(save, columns):
    assert pt.read(save(GERMAN), columns=columns) == TABLE_SET


@pytest.mark.parametrize("keyword", ["columns", "estimate_columns"])
def test_a_side_that_needs_no_word_keeps_its_names(save, keyword):
    assert pt.read_pair(save(TABLE), save(GERMAN), **{keyword: ROLES}) == (TABLE_SET, TABLE_SET)
    assert pt.read_pair(TABLE_SET, save(GERMAN), **{keyword: ROLES}) == (TABLE_SET, TABLE_SET)


def test_the_word_wins_over_names(save):
    path = save("frame,t,id,who,x,y,u,v,var_u,var_v\n9,1,5,a,0,0,3,4,1,2\n")
    (track,) = pt.read(path, columns="time=t,id=who,x=u,y=v").trajectories
    assert (track.id, track.start, track.mean.tolist()) == ("a", 1, [[3, 4]])
    assert track.cov.tolist() == [[[1, 0], [0, 2]]]


def test_positions_count_the_index_of_pandas(save):
    tracks = pt.read(save(",a,b,c\n0,4,1,2.5\n"), columns="step=2,id=3,x=4")
    assert (steps_of(tracks), tracks.trajectories[0].mean.tolist()) == ([[4]], [[2.5]])


def test_a_word_that_agrees_with_a_layout_keeps_its_flags(save):
    box = "step=1,id=2,box_left=3,box_top=4,box_width=5,box_height=6"
    assert steps_of(pt.read(save(MOT_TRUTH), role="truth", columns=box)) == [[1, 2, 3]]
    assert len(pt.read(save(MOT_TRUTH), role="truth", columns="unused=7").trajectories) == 2
    assert pt.read(save(MOT), columns=box) == MOT_SET


def test_world_positions_beside_boxes(save):
    path = save("1,1,10,20,4,6,1,2.5,3.5,0\n1,2,10,20,4,6,0,4.5,3.5,0\n")
    (track,) = pt.read(path, role="truth", columns="x=8,y=9").trajectories
    assert (track.mean.tolist(), track.box.tolist()) == ([[2.5, 3.5]], [[10, 20, 4, 6]])


def test_an_id_of_two_columns_and_rows_to_ignore(save):
    path = save("frame,team,shirt,x,off\n1,a,7,0,no\n1,b,7,5,no\n1,b,8,9,yes\n")
    tracks = pt.read(path, columns={"id": ["team", "shirt"], "ignore": "off"})
    assert [each.id for each in tracks.trajectories] == ["a 7", "b 7"]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("time", "columns must be given as time=Bild"),
        ({"time": None}, "'time' needs a name or a position"),
        ("time=Zeit", "no single column by 'Zeit'; it has the columns bild, spur"),
        ("time=0", "positions run from 1 to 8"),
        ("Bild=time", "role comes first, as in time=Bild"),
        ("time=Bild,time=Spur", "two columns the role 'time'"),
        ("time=Bild", "no id among .*columns='id=NAME'"),
        ("time=Bild,id=Spur,box_left=u,box_top=v", "box_left, box_top make no box"),
    ],
)
def test_bad_words(save, columns, message):
    with pytest.raises(pt.InputError, match=message):
        pt.read(save(GERMAN), columns=columns)


def test_a_mistyped_role(save):
    with pytest.warns(pt.PtgospaWarning, match="is it meant to be 'existence'"):
        pt.read(save("time,id,x,q\n1,1,0,0.5\n"), columns="existance=q")


def test_a_set_has_no_columns(save):
    with pytest.raises(pt.InputError, match="has no columns to name"):
        pt.read_pair(TABLE_SET, save(TABLE), truth_columns="x=1")
