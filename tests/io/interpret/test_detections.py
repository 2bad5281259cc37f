"""GOSPA needs no ids, so a table without them is read for it."""

import pandas as pd
import pytest

import ptgospa_cvx as pt
from tests.io.scenes import clean_pair

TRUTH, ESTIMATE = (side[["frame", "id", "x", "y"]] for side in clean_pair(0))
VALUE = pt.gospa(*pt.read_pair(TRUTH, ESTIMATE), c=10).value


def without_ids(table, mark):
    return table.drop(columns="id") if mark == "absent" else table.assign(id=mark)


@pytest.mark.parametrize("mark", [-1, 0, None, "absent"])
def test_either_side_may_lack_ids(mark):
    bare = without_ids(TRUTH, mark), without_ids(ESTIMATE, mark)
    for pair in (bare, (TRUTH, bare[1]), (bare[0], ESTIMATE)):
        sets = pt.read_pair(*pair, metric="gospa")
        assert pt.gospa(*sets, c=10).value == pytest.approx(VALUE)


def test_sequences_and_classes_are_kept_apart(save):
    def scenes(table):
        both = pd.concat([table.assign(video="a"), table.assign(video="b")])
        return save(both.assign(id=-1).to_csv(index=False))

    table = pt.score_folders(scenes(TRUTH), scenes(ESTIMATE), c=10, metric="gospa")
    assert table["value"].tolist()[:2] == pytest.approx([VALUE] * 2)


def test_a_trajectory_metric_is_refused_or_warns():
    detections = ESTIMATE.assign(id=-1)
    with pytest.raises(pt.InputError, match=r"every id is -1.*metric='gospa'"):
        pt.read_pair(TRUTH, detections)
    sets = pt.read_pair(TRUTH, detections, metric="gospa")
    with pytest.warns(pt.PtgospaWarning, match="one step"):
        pt.ptgospa(*sets, c=10, gamma=2)


def test_a_truth_without_ids_is_not_interpolated():
    with pytest.raises(pt.InputError, match=r"every id is -1.*can be interpolated$"):
        pt.read_pair(TRUTH.assign(id=-1), ESTIMATE, metric="gospa", interpolate=True)


@pytest.mark.parametrize("mark", [-1, "absent"])
def test_joined_recordings_are_noticed_without_ids(mark):
    pair = [without_ids(pd.concat([s.sort_values("frame")] * 2), mark) for s in (TRUTH, ESTIMATE)]
    found = pt.inspect(*pair, metric="gospa").findings
    remedy = next(each for each in found if each.code == "joined-recordings").remedies[0]
    table = pt.score_folders(*pair, c=10, metric="gospa", **remedy)
    assert table["value"].tolist()[:2] == pytest.approx([VALUE] * 2)


@pytest.mark.parametrize("order", [["id", "frame"], "x"])
def test_another_order_of_rows_makes_no_recordings(order):
    pair = [side.sort_values(order).assign(id=-1) for side in (TRUTH, ESTIMATE)]
    assert pt.inspect(*pair, metric="gospa").warnings == []


def test_one_object_s_error_is_no_other_origin_for_being_detected_often():
    truth = pd.DataFrame({"frame": range(60), "id": -1, "x": [k / 5 for k in range(60)], "y": 0.0})
    estimate = truth.assign(y=[2 + k % 3 / 20 for k in range(60)])
    assert pt.inspect(truth, estimate, metric="gospa").warnings == []


def test_another_origin_is_still_noticed():
    pair = TRUTH.assign(id=-1), ESTIMATE.assign(id=-1, x=ESTIMATE["x"] + 5000)
    assert "other-origin" in [each.code for each in pt.inspect(*pair, metric="gospa").findings]
