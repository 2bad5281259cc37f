import pickle

import numpy as np
import pytest

import ptgospa_cvx as pt
from tests.io.samples import MOT, MOT_SET, MOT_TRUTH, steps_of


@pytest.mark.parametrize("columns", range(6, 11))
def test_six_to_ten_columns(save, columns):
    text = "".join(",".join(line.split(",")[:columns]) + "\n" for line in MOT.splitlines())
    assert pt.read(save(text)) == MOT_SET


def test_header_may_name_corners_in_any_order(save):
    tracks = pt.read(save("id,frame,x1,y1,x2,y2\n2,1,100,200.25,150,260.25\n"))
    assert tracks.trajectories == MOT_SET.trajectories[1:]


def test_x_and_y_over_a_box_are_its_corner_unless_told(save):
    path = save("frame,id,x,y,w,h\n1,1,10,20,4,6\n")
    with pytest.warns(pt.PtgospaWarning, match="top left corner; .*format='table'"):
        assert pt.read(path).trajectories[0].mean.tolist() == [[12, 23]]
    assert pt.read(path, format="table").trajectories[0].mean.tolist() == [[10, 20]]


@pytest.mark.parametrize("empty", ["", "\n\n", "\ufeff", "frame,id,left,top,width,height\n"])
def test_empty_tracker_misses_everything(save, empty):
    with pytest.warns(pt.PtgospaWarning, match="the estimate has no rows"):
        pair = pt.read_pair(save(MOT_TRUTH), save(empty), scores="probability")
    assert pt.ptgospa(*pair, c=10, gamma=2).value == pytest.approx((3 * 50) ** 0.5)


def test_empty_truth_is_suspect(save):
    with pytest.warns(pt.PtgospaWarning, match="the truth has no rows"):
        pt.read_pair(save(""), save(MOT))


def test_frame_without_rows_has_no_estimates(save):
    result = pt.ptgospa(*pt.read_pair(save(MOT_TRUTH), save(MOT)), c=10, gamma=2)
    assert (result.totals.missed, result.totals.false) == pytest.approx((50, 100))


@pytest.mark.parametrize(
    "ids", [(0, 1), (2**63 + 1, 2**63 + 2), (-5, -1), ("007", "NA"), ("007", "07"), (7, "a")]
)
def test_any_ids_and_a_late_start(save, ids):
    tracks = pt.read(save("".join(f"372,{id},0,0,2,2,1,-1,-1,-1\n\n" for id in ids)))
    assert [(each.id, each.start) for each in tracks.trajectories] == [(id, 372) for id in ids]


@pytest.mark.parametrize("ids", [[2**53, 2**53 + 1], ["1.1", "1.10"], [2**64, 2**64 + 1]])
def test_odd_ids_far_down_a_file(save, ids):
    rows = [f"1,{id},0,0,2,2\n\n" for id in [*range(100), *ids]]
    assert [each.id for each in pt.read(save("".join(rows))).trajectories[100:]] == ids


def test_ids_that_a_spreadsheet_rounded(save):
    with pytest.warns(pt.PtgospaWarning, match="rounded, so ids may be merged"):
        pt.read(save("1,1.23457E+17,0,0,2,2\n"))


def test_repeated_id_names_both_lines(save):
    with pytest.raises(pt.InputError, match="line 2 and line 7: id 1 appears twice in frame 1"):
        pt.read(save(f"A title\n{MOT}\n{MOT}"))


def test_detections(save):
    with pytest.raises(pt.InputError, match="every id is -1, as in a detections file"):
        pt.read(save("1,-1,0,0,2,2,0.5,-1,-1,-1\n1,-1,5,5,2,2,0.5,-1,-1,-1\n"))


def test_scores(save, notes):
    path = save(MOT)
    assert pt.read(path).trajectories[0].existence is None
    assert "scores are ignored, so existence is 1; scores='probability'" in notes.text
    existence = pt.read(path, scores="probability").trajectories[0].probability
    assert existence.tolist() == [0.9, 0.75, 0, 0.25]
    clipped = pt.read(save(MOT.replace("0.9", "38").replace("0.75", "-2")), scores="clip")
    assert clipped.trajectories[0].probability.tolist() == [1, 0, 0, 0.25]


def test_placeholder_scores_get_no_note(save, notes):
    path = save("1,1,0,0,2,2,-1,-1,-1,-1\n")
    pt.read(path)
    assert "scores=" not in notes.text
    with pytest.warns(pt.PtgospaWarning, match="no score is above 0"):
        pt.read(path, scores="clip")


def test_scores_that_are_not_there(save):
    with pytest.warns(pt.PtgospaWarning, match="there are no scores"):
        pt.read(save("1,1,0,0,2,2\n"), scores="probability")


@pytest.mark.parametrize(
    ("file", "found"),
    [("mot15/tracker/TUD-Campus.txt", "-1 to -1"), ("kitti/ciwt/0019.txt", "to 3")],
)
def test_scores_that_are_no_probabilities(data, file, found):
    with pytest.raises(pt.InputError, match=f"{found}.*scores='clip'.*scores='ignore'"):
        pt.read(data / file, scores="probability")


def test_truth_flags(save):
    assert steps_of(pt.read(save(MOT_TRUTH), role="truth")) == [[1, 2, 3]]
    assert steps_of(pt.read(save("1,1,0,0,2,2,-1,-1,-1,-1\n"), role="truth")) == [[1]]
    with pytest.raises(pt.InputError, match="every row has 0 in column 7"):
        pt.read(save("1,1,0,0,2,2,0,1,1\n"), role="truth")


def test_flagged_rows_need_a_role(save):
    with pytest.raises(pt.InputError, match="role='truth'"):
        pt.read(save(MOT_TRUTH))


def test_swapped_files(save):
    with pytest.warns(pt.PtgospaWarning, match="swapped") as caught:
        pt.read_pair(save(MOT), save(MOT_TRUTH))
    assert [each.filename for each in caught] == [__file__] * 2


def test_estimate_from_frame_0(save):
    truth = save(MOT_TRUTH)
    early = save("".join(f"{k},1,{10.5 + k},{20 + k},30,40\n" for k in range(3)))
    with pytest.warns(pt.PtgospaWarning, match="starts at frame 0.*shift=1"):
        pt.read_pair(truth, early)
    assert pt.ptgospa(*pt.read_pair(truth, early, shift=1), c=10, gamma=2).value == 0
    assert pt.read_pair(truth, early, shift=0)[1].steps == range(3)


def test_other_units_warn_with_the_nearest_distance(save):
    pair = pt.read_pair(save("1,1,300,400,0,0\n"), save("1,1,0,0,0,0\n"))
    with pytest.warns(pt.PtgospaWarning, match="500"):
        assert pt.ptgospa(*pair, c=10, gamma=2).value == pytest.approx(10)


def test_index_column_without_a_header(save):
    with pytest.warns(pt.PtgospaWarning, match="is the first column an index"):
        pt.read(save("".join(f"{k},{k + 1},1,10,20,30,40\n" for k in range(4))))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("5,1,nan,0,2,2", "trajectory 1, step 5: .*NaN"),
        ("5,1,inf,0,-inf,2", "trajectory 1, step 5"),
        ("5,1,0,0,-2,2", "trajectory 1, step 5: .*negative width"),
        ("5,1,nan,nan,nan,nan", "the state is NaN"),
        ("5.5,1,0,0,2,2", "column 1 must hold whole frame numbers"),
    ],
)
def test_bad_rows(save, row, message):
    with pytest.raises(pt.InputError, match=f"line 2: {message}"):
        pt.read(save(f"1,1,0,0,2,2\n{row}\n"))


def test_class_of_a_truth(save, notes):
    truth = save(MOT_TRUTH + "1,5,0,0,2,2,1,3,1\n")
    with pytest.warns(pt.PtgospaWarning, match="the class was picked from .* alone"):
        first, second = pt.read_pair(truth, save(MOT), cls="3")
    assert ([each.id for each in first.trajectories], second) == ([5], MOT_SET)
    assert "has no classes" in notes.text
    with pytest.raises(pt.InputError, match="no column of classes"):
        pt.read(save(MOT), cls=1)


def test_set_survives_a_pickle(save):
    assert pickle.loads(pickle.dumps(pt.read(save(MOT)))) == MOT_SET


def test_states_cannot_be_changed(save):
    with pytest.raises(ValueError, match="read-only"):
        pt.read(save(MOT)).trajectories[0].mean[0] = np.zeros(2)


@pytest.mark.parametrize(
    "options", [{"scores": "yes"}, {"format": "xml"}, {"role": "gt"}, {"dt": 0}, {"dims": []}]
)
def test_bad_options(save, options):
    with pytest.raises(pt.InputError, match=next(iter(options))):
        pt.read(save(MOT), **options)
