"""The removal of distractors, against the benchmark's own evaluation code."""

import numpy as np
import pytest

import ptgospa_cvx as pt
from tests.io.samples import KITTI, MOT, MOT_TRUTH
from tests.marks import slow


def boxes(tracks):
    return sorted(
        (each.start + int(k), *each.box[k])
        for each in tracks.trajectories
        for k in np.flatnonzero(each.present)
    )


def kept_by_trackeval(folder, truth, tracker, benchmark):
    from trackeval.datasets import MotChallenge2DBox

    for source, target in ((truth, "gt/s/gt/gt.txt"), (tracker, "trackers/t/data/s.txt")):
        (folder / target).parent.mkdir(parents=True)
        (folder / target).write_bytes(source.read_bytes())
    frames = max(int(np.loadtxt(path, delimiter=",")[:, 0].max()) for path in (truth, tracker))
    dataset = MotChallenge2DBox(
        {
            "GT_FOLDER": str(folder / "gt"),
            "TRACKERS_FOLDER": str(folder / "trackers"),
            "BENCHMARK": benchmark.upper(),
            "SEQ_INFO": {"s": frames},
            "SKIP_SPLIT_FOL": True,
            "PRINT_CONFIG": False,
        }
    )
    kept = dataset.get_preprocessed_seq_data(dataset.get_raw_seq_data("t", "s"), "pedestrian")
    return [
        sorted((k + 1, *box) for k, frame in enumerate(kept[side]) for box in frame)
        for side in ("gt_dets", "tracker_dets")
    ]


def check(folder, truth, tracker, benchmark):
    pair = pt.read_pair(truth, tracker, distractors=benchmark)
    assert [boxes(side) for side in pair] == kept_by_trackeval(folder, truth, tracker, benchmark)
    return len(boxes(pt.read(tracker))) - len(boxes(pair[1]))


@pytest.mark.parametrize(
    "number",
    [
        "05",
        *slow("02", "04", "09", "10", "11", "13"),
    ],
)
def test_mot17(data, tmp_path, number):
    truth = data / f"mot17/gt/MOT17-{number}/gt/gt.txt"
    removed = check(tmp_path, truth, data / f"mot17/bytetrack/MOT17-{number}.txt", "mot17")
    assert removed > 0 or number in ("09", "13")


@pytest.mark.parametrize("benchmark", ["mot17", "mot20"])
def test_crowds_of_every_class(tmp_path, benchmark):
    random = np.random.default_rng(0)
    frame, id = np.indices((40, 12)).reshape(2, -1) + 1
    for name, tail in (
        ("gt.txt", [random.integers(0, 2, 480), random.choice([1, 1, 2, 3, 6, 7, 8, 12], 480)]),
        ("tracker.txt", [np.ones(480), -np.ones(480)]),
    ):
        box = [*random.uniform(0, 25, (2, 480)), *random.uniform(20, 30, (2, 480))]
        np.savetxt(tmp_path / name, np.c_[frame, id, *box, *tail, np.ones(480)], delimiter=",")
    assert check(tmp_path, tmp_path / "gt.txt", tmp_path / "tracker.txt", benchmark) > 50


def test_shift_comes_first(save):
    pair = save(MOT_TRUTH), save("0,4,500,500,10,10\n")
    with pytest.warns(pt.PtgospaWarning, match="no state is left.* protocol"):
        assert pt.read_pair(*pair, distractors="mot17", shift=1)[1].trajectories == ()
    assert len(pt.read_pair(*pair, distractors="mot17", shift=0)[1].trajectories) == 1


def test_truth_without_classes(save):
    with pytest.raises(pt.InputError, match="classes in column 8"):
        pt.read_pair(save("1,1,0,0,2,2,1,-1,-1,-1\n"), save(MOT), distractors="mot17")


def with_box(text, box, rows):
    lines = [line.split() for line in text.splitlines()[1:]]
    for line in lines[rows]:
        line[6:10] = box.split()
    return "\n".join(map(" ".join, lines))


@pytest.mark.parametrize("box", ["-1 -1 -1 -1", "0 0 0 0", "-1000 -1000 -1000 -1000"])
def test_a_protocol_cannot_judge_padding(save, box):
    padded = save(with_box(KITTI, box, slice(None)))
    for pair in ((save(KITTI), padded), (padded, save(KITTI))):
        with pytest.raises(pt.InputError, match="every box of .* is padding.*distractors='keep'"):
            pt.read_pair(*pair, distractors="kitti")


def test_one_box_for_all_is_padding_too(save):
    padded = save(with_box(KITTI, "0 0 50 50", slice(None)))
    with pytest.warns(pt.PtgospaWarning, match="cannot judge 3 rows"):
        pt.read_pair(save(KITTI), padded, distractors="kitti")
    with pytest.raises(pt.InputError, match="every box of .* is padding"):
        pt.read_pair(padded, save(KITTI), distractors="kitti")


def test_a_few_padded_boxes_are_not_excused_as_small(save):
    estimate = save(with_box(KITTI, "-1 -1 -1 -1", slice(2, None)))
    with pytest.warns(pt.PtgospaWarning, match="cannot judge 1 row"):
        pair = pt.read_pair(save(KITTI), estimate, distractors="kitti", allow="moving-sizes")
    assert len(pair[1].trajectories) == 2
