"""The metric inside TrackEval's own `Evaluator`, against our reader and against sums by hand."""

import importlib
import multiprocessing
import sys
from functools import partial

import highspy
import numpy as np
import pandas as pd
import pytest
from pycocotools import mask
from trackeval import Evaluator, datasets, metrics, utils
from trackeval.cli.modify_with_cmd_line import modify_with_cmd_line

import ptgospa_cvx as pt
from ptgospa_cvx.examples import integrality_gap
from ptgospa_cvx.trackeval import PTGOSPA

QUIET = {"PRINT_CONFIG": False}
KEYWORDS = {"base": "iou", "c": 0.5, "p": 1, "gamma": 1}
TERMS = ["PT_Loc", "PT_Exist", "PT_Miss", "PT_False", "PT_Switch"]
COUNTS = ["PT_TP", "PT_FN", "PT_FP", "PT_IDSW"]
USUAL = {"HOTA": "HOTA", "MOTA": "CLEAR", "IDF1": "Identity"}


def evaluate(kind, out, config, *, parallel=False, **more):
    """Every metric's result for one tracker, by sequence and class."""
    config = {"OUTPUT_FOLDER": str(out), "TRACKER_SUB_FOLDER": "", **QUIET, **config}
    how = {"USE_PARALLEL": parallel, "NUM_PARALLEL_CORES": 2, "LOG_ON_ERROR": None}
    evaluator = Evaluator(how | {"PLOT_CURVES": False, "TIME_PROGRESS": False, **QUIET})
    usual = [getattr(metrics, name)(dict(QUIET)) for name in USUAL.values()]
    dataset = kind(config)
    results, _ = evaluator.evaluate([dataset], [PTGOSPA(QUIET | more), *usual])
    return results[dataset.get_name()][config["TRACKERS_TO_EVAL"][0]]


def mot_layout(folder, tracker, lengths):
    folders = {"GT_FOLDER": str(folder / "gt"), "TRACKERS_FOLDER": str(folder)}
    return folders | {"TRACKERS_TO_EVAL": [tracker], "SEQ_INFO": lengths, "SKIP_SPLIT_FOL": True}


def assert_same(theirs, row):
    """One row of `score_folders`, with `beside`, is what the `Evaluator` gives."""
    ours = row[["value", *pt.Terms._fields]].tolist()
    assert [theirs["PTGOSPA"][name] for name in ("PTGOSPA", *TERMS)] == pytest.approx(ours)
    for name, metric in USUAL.items():
        assert row[name] == pytest.approx(np.mean(theirs[metric][name]), abs=1e-12)


@pytest.mark.slow
def test_mot17_equals_our_own_protocol(data, tmp_path):
    folder, lengths = data / "mot17", {"MOT17-09": 525, "MOT17-10": 654}
    found = evaluate(datasets.MotChallenge2DBox, tmp_path, mot_layout(folder, "bytetrack", lengths))
    assert found["MOT17-10"]["pedestrian"]["PTGOSPA"]["PTGOSPA"] == pytest.approx(
        3149.201625, abs=1e-6
    )
    more = {"distractors": "mot17", "sequences": list(lengths), "beside": True, "jobs": 1}
    table = pt.score_folders(folder / "gt", folder / "bytetrack", **more, **KEYWORDS)
    for name, (_, row) in zip([*lengths, "COMBINED_SEQ"], table.iterrows(), strict=True):
        assert_same(found[name]["pedestrian"], row)
    expected = [0.506841, 0.726303, 0.614951]
    assert table.loc[1, list(USUAL)].tolist() == pytest.approx(expected, abs=5e-7)


@pytest.mark.filterwarnings("ignore::ptgospa_cvx.PtgospaWarning")
@pytest.mark.slow
def test_kitti_equals_our_own_protocol(data, tmp_path):
    folder, lengths = data / "kitti", {"0000": 154, "0012": 78, "0013": 340}
    (tmp_path / "label_02").symlink_to(folder / "label_02")
    lines = (f"{name} empty 000000 {frames:06}\n" for name, frames in lengths.items())
    (tmp_path / "evaluate_tracking.seqmap.training").write_text("".join(lines))
    config = {"GT_FOLDER": tmp_path, "TRACKERS_FOLDER": folder, "TRACKERS_TO_EVAL": ["ciwt"]}
    found = evaluate(datasets.Kitti2DBox, tmp_path, config)
    more = {"distractors": "kitti", "sequences": list(lengths), "beside": True, "jobs": 1}
    for cls in ("Car", "Pedestrian"):
        table = pt.score_folders(folder / "label_02", folder / "ciwt", cls=cls, **more, **KEYWORDS)
        for name, (_, row) in zip([*lengths, "COMBINED_SEQ"], table.iterrows(), strict=True):
            assert_same(found[name][cls.lower()], row)


def write_masks(path, rows):
    """Rows of frame, id, class and a stretch of pixels, as a MOTS file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w") as file:
        for frame, id, cls, start, stop in rows:
            pixels = np.zeros(64, np.uint8)
            pixels[start:stop] = 1
            counts = mask.encode(np.asfortranarray(pixels.reshape(8, 8)))["counts"].decode()
            print(frame, id, cls, 8, 8, counts, file=file)


@pytest.mark.parametrize("parallel", [False, True])
def test_masks(tmp_path, capsys, parallel):
    """Overlaps of 1, 0.8 and 0.75; a switch, a miss, a false mask and one in an ignored region."""
    truth = [*((frame, 1, 2, 0, 20) for frame in range(1, 5)), (1, 10000, 10, 50, 64)]
    tracker = [(1, 5, 2, 0, 20), (2, 5, 2, 4, 20), (3, 6, 2, 0, 15)]
    tracker += [(1, 7, 2, 52, 60), (5, 8, 2, 30, 40)]
    for name in "ab":
        write_masks(tmp_path / f"gt/{name}/gt/gt.txt", truth)
        write_masks(tmp_path / f"mine/{name}.txt", tracker)
    config, out = mot_layout(tmp_path, "mine", {"a": 6, "b": 6}), tmp_path / "out"
    found = evaluate(datasets.MOTSChallenge, out, config, parallel=parallel, P=2, GAMMA=0.25)

    terms = [0.2**2 + 0.25**2, 0, 0.125, 0.125, 0.25**2]
    for name, times in (("a", 1), ("COMBINED_SEQ", 2)):
        fields = found[name]["pedestrian"]["PTGOSPA"]
        assert [fields[term] / times for term in TERMS] == pytest.approx(terms)
        assert [fields[count] / times for count in COUNTS] == [3, 1, 1, 1]
        values = [fields[value] for value in ("PTGOSPA", "PT_Relax", "PT_Lower")]
        assert values == pytest.approx([(times * sum(terms)) ** 0.5] * 3)
    combined = next(line for line in capsys.readouterr().out.splitlines() if "COMBINED" in line)
    summary = pd.read_csv(out / "mine/pedestrian_summary.txt", sep=" ").iloc[0]
    detailed = pd.read_csv(out / "mine/pedestrian_detailed.csv").iloc[-1]
    for shown in (combined.split()[1:], summary[list(fields)], detailed[list(fields)]):
        assert list(map(float, shown)) == pytest.approx(list(fields.values()))


def sequence(*steps):
    matrices = [np.array(step, float, ndmin=2) for step in steps]
    ids = [[np.arange(matrix.shape[axis]) for matrix in matrices] for axis in (0, 1)]
    return {"gt_ids": ids[0], "tracker_ids": ids[1], "similarity_scores": matrices}


def sequence_with_a_gap():
    """The example whose exact value is 43 and whose relaxed one is 42, in units of 100."""
    truth, estimate, keywords = integrality_gap()
    frames = (pt.to_frame(side).pivot(index="time", columns="id") for side in (truth, estimate))
    steps = range(1, max(truth.steps.stop, estimate.steps.stop))
    x, y = (frame.reindex(steps).to_numpy()[..., None] for frame in frames)  # States are 1-D.
    distance = np.linalg.norm(x[:, :, None] - y[:, None], axis=3)
    steps = [d[~np.isnan(d).all(axis=1)][:, ~np.isnan(d).all(axis=0)] for d in distance]
    ids = [[np.flatnonzero(~np.isnan(states[:, 0])) for states in side] for side in (x, y)]
    similarity = [(1 - step / 100).clip(min=0) for step in steps]
    config = {"C": keywords["c"] / 100, "P": keywords["p"], "GAMMA": keywords["gamma"] / 100}
    return config | QUIET, {
        "gt_ids": ids[0],
        "tracker_ids": ids[1],
        "similarity_scores": similarity,
    }


def test_the_relaxed_value_is_its_own():
    config, data = sequence_with_a_gap()
    fields = PTGOSPA(config).eval_sequence(data)
    assert [fields[name] for name in ("PTGOSPA", "PT_Relax")] == pytest.approx([0.43, 0.42])


def test_a_worker_that_is_forked_after_a_solve_on_many_threads_does_not_hang():
    config, data = sequence_with_a_gap()
    highspy.Highs.resetGlobalScheduler(True)
    highs = highspy.Highs()
    highs.setOptionValue("threads", 4)  # The default on eight cores.
    highs.addVar(0, 1)
    highs.run()
    with multiprocessing.Pool(1) as pool:
        fields = pool.apply_async(PTGOSPA(config).eval_sequence, [data]).get(60)
    assert fields["PTGOSPA"] == pytest.approx(0.43)


def test_a_value_that_is_not_proved_is_marked(capsys):
    config, data = sequence_with_a_gap()
    metric = PTGOSPA(config | {"TIME_LIMIT": 1e-9})
    with pytest.warns(pt.PtgospaWarning, match="not proved optimal"):
        rows = {"hard": metric.eval_sequence(data), "easy": metric.eval_sequence(sequence([1]))}
    rows["COMBINED_SEQ"] = metric.combine_sequences(rows)
    assert [row["PT_Proved"] for row in rows.values()] == [0, 1, 0]
    assert rows["hard"]["PT_Lower"] < 0.43 <= rows["hard"]["PTGOSPA"] + 1e-12
    metric.print_table(rows, "mine", "car")
    assert "an upper bound: hard, COMBINED_SEQ" in capsys.readouterr().out


def test_classes_combine():
    metric = PTGOSPA({"P": 2, **QUIET})
    steps = {"car": [0.7], "bus": [0.6], "tram": np.zeros((0, 0))}
    classes = {name: metric.eval_sequence(sequence(step)) for name, step in steps.items()}
    for combined, number in (
        (metric.combine_classes_det_averaged(classes), 1),
        (metric.combine_classes_class_averaged(classes, ignore_empty_classes=True), 2),
        (metric.combine_classes_class_averaged(classes), 3),
    ):
        assert combined["PTGOSPA"] == pytest.approx(0.5 / number**0.5)
        assert (combined["PT_Loc"], combined["PT_TP"]) == pytest.approx((0.25 / number, 2))


def test_a_similarity_may_pass_1_by_rounding_alone():
    assert PTGOSPA(QUIET).eval_sequence(sequence([1 + 1e-15]))["PTGOSPA"] == 0
    with pytest.raises(pt.InputError, match="is negative"):
        PTGOSPA(QUIET).eval_sequence(sequence([1.5]))


def test_the_configuration_is_checked():
    for config, message in (({"gamma": 2}, "no setting 'gamma'"), ({"C": -1}, "greater than 0")):
        with pytest.raises(pt.InputError, match=message):
            PTGOSPA(config)
    for config, message in (({"GAMA": 2}, "no setting 'GAMA'"), ({"C": 50}, "0.5 is usual")):
        with pytest.warns(pt.PtgospaWarning, match=message):
            PTGOSPA(config)
    shared = {"METRICS": ["HOTA"], "THRESHOLD": 0.5}
    assert PTGOSPA(shared).config["C"] == 0.5
    assert "C" not in shared


@pytest.mark.parametrize("parse", [utils.update_config, partial(modify_with_cmd_line, args=None)])
def test_every_setting_can_be_given_to_a_script(monkeypatch, parse):
    def metric(line):
        monkeypatch.setattr(sys, "argv", ["run.py", *line.split()])
        config = Evaluator.get_default_eval_config() | PTGOSPA.get_default_config()
        parse(config)
        return PTGOSPA({key: config[key] for key in PTGOSPA.get_default_config()})

    wanted = {"C": 0.4, "P": 1.5, "GAMMA": 0.05, "RHO": 0.25, "SOLVER": "SCIPY", "TIME_LIMIT": 10}
    given = metric(" ".join(f"--{key} {value}" for key, value in (wanted | QUIET).items()))
    assert given.config == wanted | QUIET
    fields = given.eval_sequence(sequence([0.9, 0], [0, 1]))
    assert fields["PTGOSPA"] ** 1.5 == pytest.approx(0.1**1.5 + 0.05**1.5 + 2 * 0.25 * 0.4**1.5)
    assert metric("--TIME_LIMIT None").config == PTGOSPA.get_default_config()
    for line in ("--TIME_LIMIT 1 2", "--GAMMA much", "--P None"):
        with pytest.raises(pt.InputError, match="takes one number"):
            metric(line)


def test_without_trackeval_the_extra_is_named(monkeypatch):
    monkeypatch.delitem(sys.modules, "ptgospa_cvx.trackeval")
    monkeypatch.setitem(sys.modules, "trackeval", None)
    with pytest.raises(ImportError, match=r"ptgospa-cvx\[trackeval\]"):
        importlib.import_module("ptgospa_cvx.trackeval")
