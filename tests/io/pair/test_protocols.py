"""Each benchmark's rule, against the benchmark's own code or a count of pixels."""

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.io.pair import protocols
from ptgospa_cvx.io.pair.protocols import Boxes
from tests.marks import slow


def kept_by_trackeval(folder, truth, tracker, frames):
    from trackeval.datasets import Kitti2DBox

    for source, target in ((truth, "gt/label_02/0000.txt"), (tracker, "trackers/t/data/0000.txt")):
        (folder / target).parent.mkdir(parents=True)
        (folder / target).write_bytes(source.read_bytes())
    (folder / "gt/evaluate_tracking.seqmap.training").write_text(f"0000 empty 000000 {frames}\n")
    folders = {"GT_FOLDER": str(folder / "gt"), "TRACKERS_FOLDER": str(folder / "trackers")}
    dataset = Kitti2DBox(folders | {"PRINT_CONFIG": False})
    raw = dataset.get_raw_seq_data("t", "0000")
    for cls in ("Car", "Pedestrian"):
        kept = dataset.get_preprocessed_seq_data(raw, cls.lower())
        sides = kept["gt_dets"], kept["tracker_dets"]
        yield cls, [[(k, *box) for k, frame in enumerate(side) for box in frame] for side in sides]


def check_kitti(folder, *paths):
    tables = [pd.read_csv(p, sep=r"\s+", header=None) for p in paths]
    sides = [
        Boxes(t[0].values, np.c_[t[6], t[7], t[8] - t[6], t[9] - t[7]], t[2].values, t[1].values)
        for t in tables
    ]
    levels, masks = (tables[0][3].values, tables[0][4].values), []
    for cls, expected in kept_by_trackeval(folder, *paths, max(t[0].max() for t in tables) + 1):
        masks.append(protocols.kitti(*sides, cls, *levels))
        for table, keep, boxes in zip(tables, masks[-1], expected, strict=True):
            kept = sorted(map(tuple, table.loc[keep, [0, 6, 7, 8, 9]].values))
            assert len(kept) == len(boxes)
            assert np.allclose(kept, sorted(boxes), rtol=1e-14, atol=0)
    for both, cars, people in zip(protocols.kitti(*sides, None, *levels), *masks, strict=True):
        assert 0 < both.sum() < len(both)
        assert np.array_equal(both, cars | people)


@pytest.mark.parametrize("sequence", ["0000", "0012", *slow("0013", "0019")])
def test_kitti(data, tmp_path, sequence):
    check_kitti(tmp_path, *(data / f"kitti/{side}/{sequence}.txt" for side in ("label_02", "ciwt")))


def test_kitti_on_crowds_with_ties(tmp_path):
    random = np.random.default_rng(0)
    frame, id = np.indices((100, 12)).reshape(2, -1)
    for name, regions in (("gt.txt", ["DontCare"]), ("tracker.txt", [])):
        cls = random.choice(["Car", "car", "Van", "Pedestrian", "Person", "Tram", *regions], 1200)
        levels = random.choice([0, 0, 0.5, 1], 1200), random.integers(0, 4, 1200)
        corner, size = 5 * random.integers(0, 5, (2, 1200)), 5 * random.integers(4, 9, (2, 1200))
        columns = frame, id - 1, cls, *levels, id, *corner, *(corner + size), *np.ones((7, 1200))
        pd.DataFrame(dict(enumerate(columns))).to_csv(
            tmp_path / name, sep=" ", header=False, index=False
        )
    check_kitti(tmp_path, tmp_path / "gt.txt", tmp_path / "tracker.txt")


def test_kitti_has_two_classes():
    side = Boxes(np.zeros(1, int), np.ones((1, 4)), np.array(["Tram"]))
    with pytest.raises(pt.InputError, match="Car and Pedestrian, not for 'Tram'"):
        protocols.kitti(side, side, "Tram", np.zeros(1), np.zeros(1))


def test_mot():
    box = np.array([[0.0, 0, 10, 10], [50, 0, 10, 10], [90, 0, 10, 10]])
    truth, estimate = Boxes(np.ones(3, int), box, np.array([1, 7, 6])), Boxes(np.ones(3, int), box)
    assert np.array_equal(protocols.mot(truth, estimate, "mot17"), [[1, 0, 0], [1, 0, 1]])
    assert np.array_equal(protocols.mot(truth, estimate, "mot20"), [[1, 0, 0], [1, 0, 0]])


def test_visdrone_against_sets_of_pixels():
    def pixels(box, first):
        x, y, w, h = (max(1, int(each + 0.5)) for each in box)
        return {(i, j) for i in range(x + first, x + w + 1) for j in range(y + first, y + h + 1)}

    random = np.random.default_rng(0)
    truth, estimate = (
        Boxes(
            random.integers(1, last, 400),
            np.c_[random.integers(-6, 40, (400, 2)), random.integers(1, 24, (400, 2))] / 2,
            random.choice([0, 1, 4, 4, 11], 400),
        )
        for last in (25, 28)
    )
    for side, keep in zip((truth, estimate), protocols.visdrone(truth, estimate), strict=True):
        expected = []
        for step, box, cls in zip(side.step, side.box, side.cls, strict=True):
            regions = truth.box[(truth.step == step) & np.isin(truth.cls, (0, 11))]
            own, covered = pixels(box, 1), set().union(*(pixels(each, 0) for each in regions))
            expected.append(cls in (1, 4) and 2 * len(own & covered) < len(own) and step < 25)
        assert keep.tolist() == expected
        assert 50 < sum(expected) < np.isin(side.cls, (1, 4)).sum() - 30
