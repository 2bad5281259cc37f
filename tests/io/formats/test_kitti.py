import pandas as pd
import pytest

import ptgospa_cvx as pt
from tests.io.samples import KITTI, KITTI_SET


def test_locations_and_boxes(save):
    assert pt.read(save(KITTI), role="truth") == KITTI_SET


def test_scores(save):
    tracks = pt.read(save(KITTI.replace("\n", " 0.5 \n")), scores="probability")
    assert tracks.trajectories[0].existence.tolist() == [0.5, 0.5]


def test_class_in_any_case(save):
    assert pt.read(save(KITTI), cls="car").trajectories == KITTI_SET.trajectories[:1]
    assert pt.read(save(KITTI.replace("Car", "car", 1))) == KITTI_SET


def test_class_that_is_absent(save):
    with pytest.warns(pt.PtgospaWarning, match="no row has the class 'Tram'"):
        assert pt.read(save(KITTI), cls="Tram").trajectories == ()
    with pytest.raises(pt.InputError, match=r"'Cars'; there are Car, .*Pedestrian"):
        pt.read(save(KITTI), cls="Cars")


def test_class_that_only_the_truth_has(save):
    cars = save("".join(KITTI.splitlines(keepends=True)[1:3]))
    with pytest.warns(pt.PtgospaWarning, match="no row has the class 'Pedestrian'; there are Car"):
        truth, estimate = pt.read_pair(save(KITTI), cars, cls="Pedestrian")
    assert (len(truth.trajectories), len(estimate.trajectories)) == (1, 0)


def test_ids_repeat_across_classes(save):
    tracks = pt.read(save(KITTI.replace("1 3 Ped", "1 0 Ped")))
    assert [each.id for each in tracks.trajectories] == ["Car 0", "Pedestrian 0"]


def test_ground_plane(save):
    tracks = pt.read(save(KITTI), dims="x,z")
    assert (tracks.dims, tracks.trajectories[1].mean.tolist()) == (("x", "z"), [[2, 8]])


def test_tracker_of_boxes_alone(save):
    flat = save("1 3 Pedestrian -1 -1 -10 100 90 110 110 -1 -1 -1 -1000 -1000 -1000 -10 1\n")
    with pytest.warns(pt.PtgospaWarning, match="only the overlap of boxes.*base='iou'"):
        pair = pt.read_pair(save(KITTI), flat, cls="Pedestrian")
    assert pt.ptgospa(*pair, c=1, p=1, gamma=1, base="iou").value == pytest.approx(0.5)


@pytest.mark.parametrize("index", range(8))
def test_reference_values(data, index):
    table = pd.read_csv(data.parent / "reference" / "real.csv")
    row = table[table.truth.str.startswith("kitti")].iloc[index]
    pair = pt.read_pair(data / row.truth, data / row.estimate, cls=row["class"], scores=row.scores)
    value = pt.ptgospa(*pair, c=row.c, p=row.p, gamma=row.gamma).value
    assert value == pytest.approx(row.exact, rel=1e-7)
