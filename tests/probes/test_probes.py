"""The probes name a disguise, and keep quiet about trackers that are merely bad."""

import re

import numpy as np
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.errors import worded, worded_for
from ptgospa_cvx.findings import Caller
from ptgospa_cvx.probes import probe_pair, probe_wraps, unprobed
from ptgospa_cvx.probes.pair import inherit
from ptgospa_cvx.read_options import KEYWORDS
from tests.metrics.cases import CASES
from tests.probes.scenes import DISGUISES, as_set, bad_tracker, only, walk

pytestmark = pytest.mark.filterwarnings("error")


def good_pair(seed=0, objects=5, steps=30):
    rng = np.random.default_rng(seed)
    x = walk(rng, objects, steps)
    return x, x + rng.normal(0, 0.5, x.shape)


def said(truth, estimate):
    """What the probes find, as the terminal words it."""
    labels = [side.dims or [*map(str, range(side.dimension or 0))] for side in (truth, estimate)]
    with worded_for(Caller([*KEYWORDS, "periodic", "truth_file"], flags=True)):
        return "\n".join(
            map(worded, probe_pair(truth, estimate, None, labels) + probe_wraps(truth, estimate))
        )


@pytest.mark.parametrize("name", DISGUISES)
def test_a_disguise_is_named_once(name):
    disguise, cause = DISGUISES[name]
    for seed, objects in enumerate([4, 5, 20]):
        sides = disguise(*good_pair(seed, objects))
        with pytest.warns(pt.PtgospaWarning, match=cause.split("--")[0] + ".") as caught:
            pt.ptgospa(*sides, c=20, gamma=5)
        (message,) = said(*sides).splitlines()
        assert len(caught) == 1
        assert re.search(cause, message)
        assert "--" not in str(caught[0].message)


def test_the_advice_undoes_the_disguise():
    x, y = good_pair()
    late = as_set(y, start=4)
    ((remedy,),) = (each.remedies for each in probe_pair(as_set(x), late))
    assert late.shift(remedy["shift"]) == as_set(y)


@pytest.mark.parametrize("kind", ["good", "bad", "unrelated"])
def test_no_wolf_is_cried(kind):
    for seed in range(80):
        rng = np.random.default_rng(seed)
        objects, steps = rng.choice([1, 2, 3, 5, 12]), rng.choice([1, 3, 8, 20, 60])
        x = walk(rng, objects, steps, rng.integers(1, 4))
        y = {
            "good": x + rng.normal(size=x.shape) + rng.normal(0, 2, x.shape[2]),
            "bad": bad_tracker(rng, x),
            "unrelated": walk(rng, objects + 1, *x.shape[1:]),
        }[kind]
        assert (seed, said(as_set(x), as_set(y))) == (seed, "")


def test_no_worked_example_is_suspected():
    for name, case in CASES.items():
        sides = (pt.TrajectorySet.model_validate(case[side]) for side in ("truth", "estimate"))
        assert (name, said(*sides)) == (name, "")


def boxes(corner, size):
    box = np.concatenate([corner, np.broadcast_to(size, corner.shape)], axis=2)
    tracks = [
        pt.Trajectory(id=n, start=1, mean=each[:, :2] + each[:, 2:] / 2, box=each)
        for n, each in enumerate(box)
    ]
    return pt.TrajectorySet(trajectories=tracks, dims=("x", "y"))


@pytest.mark.parametrize("objects", [1, 6])
def test_another_point_of_a_box(objects):
    (x, y), size = good_pair(1, objects, 10), np.array([40, 90])
    truth = boxes(x, size)
    assert said(truth, boxes(y, size)) == ""
    assert "estimate seems to give a box's top left corner" in said(truth, as_set(y))
    assert "bottom edge" in said(truth, as_set(y + size * (0.5, 1)))
    assert "estimate seems to give a box's centre" in said(truth, boxes(y + size / 2, size))
    assert said(truth, boxes(y, y + size)).count("box_right") == 1
    assert said(boxes(x, x + size), boxes(y, y + size)).count("box_right") == 2
    with pytest.warns(pt.PtgospaWarning, match="box's centre"):
        pt.ptgospa(truth, boxes(y + size / 2, size), c=0.5, gamma=1, base="iou")


def test_three_states_can_show_a_renumbered_half():
    x = np.array([[[10.0 * k, 300] for k in range(6)]])
    assert "steps 4 to 6 of the truth's 1 to 6" in said(as_set(x), as_set(x[:, 3:] + 0.5))


def test_one_object_over_a_part_of_the_time():
    x, y = good_pair(objects=1, steps=80)
    truth, faint = as_set(only(x, slice(40))), np.repeat([0.99, 0.01], 40)
    assert "truth covers only steps 1 to 40" in said(truth, as_set(y))
    assert said(truth, as_set(y, existence=faint)) == ""
    assert said(as_set(x), as_set(only(y, slice(40)))) == ""


def test_key_frames_at_no_fixed_rate():
    x, y = good_pair()
    assert "only at 5 of its steps" in said(as_set(only(x, [0, 4, 13, 15, 29])), as_set(y))


@pytest.mark.parametrize(
    ("ids", "alike"),
    [
        (["Ship-1", "ship_1"], True),
        (["Queen Mary", "QUEENMARY."], True),
        (["car 7", "Car7"], True),
        (["1_11", "11_1"], False),
        (["1.1", "11"], False),
        (["-1", "1"], False),
    ],
)
def test_ids_spelt_in_two_ways(ids, alike):
    x, y = good_pair(objects=1)
    broken = np.concatenate([only(y, slice(15)), only(y, slice(15, None))])
    assert ("only in case or punctuation" in said(as_set(x), as_set(broken, ids=ids))) == alike
    x, y = good_pair(objects=2)
    assert said(as_set(x), as_set(y, ids=ids)) == ""


@pytest.mark.parametrize(
    ("name", "turn", "advice"),
    [
        ("bearing_deg", 360, "bearing_deg=360"),
        ("yaw", 2 * np.pi, "yaw=6.2831"),
        (None, 360, "0=360"),
    ],
)
def test_an_angle_that_wraps_at_one_step_in_many(name, turn, advice):
    angle = np.linspace(0.1, 0.9, 999)[None, :, None]
    sides = [
        pt.TrajectorySet.from_dense(((angle + error + 0.5) % 1 - 0.5) * turn, dims=name and [name])
        for error in (-4e-4, 4e-4)
    ]
    assert probe_pair(*sides, {0: turn}) == probe_wraps(*sides, {0: turn}) == []
    with pytest.warns(pt.PtgospaWarning, match=f"wraps.*periodic='{advice}"):
        pt.gospa(*sides, c=turn / 10)
    assert pt.gospa(*sides, c=turn / 10, periodic={0: turn}).totals.missed == 0


def test_two_conventions_for_an_angle_are_no_offset():
    x = walk(np.random.default_rng(0), 4, 10, 1) / 10 - 150
    sides = as_set(x, dims=["heading"]), as_set(x + 360, dims=["heading"])
    assert probe_pair(*sides) == []
    assert probe_wraps(*sides)[0].remedies == [{"periodic": "heading=360"}]


def test_a_pair_that_was_probed_is_not_warned_of_again():
    truth, late = DISGUISES["late"][0](*good_pair())
    with unprobed():
        pt.ptgospa(truth, late, c=20, gamma=5)
    assert probe_pair(truth, late)
    pt.compare(truth, late, c=20, gamma=5)
    derived, other = late.point_estimate(), late.point_estimate()
    inherit((truth, late), (truth, derived))
    pt.ptgospa(truth, derived, c=20, gamma=5)
    with pytest.warns(pt.PtgospaWarning, match="1 step late"):
        pt.ptgospa(truth, other, c=20, gamma=5)


def test_a_cut_off_shows_an_offset_that_two_tracks_alone_do_not():
    x, y = good_pair(objects=2)
    sides = as_set(x), as_set(y + 30)
    assert said(*sides) == ""
    with pytest.warns(pt.PtgospaWarning, match="no pair of states .* constant offset"):
        pt.ptgospa(*sides, c=20, gamma=5)


def test_far_from_the_origin_an_offset_is_no_other_unit():
    x, _ = good_pair(objects=1)
    far = x + np.array([4e5, 5.5e6])
    assert said(as_set(far), as_set(far + np.array([4e4, 5e4]))) == ""


def test_a_mixture_is_probed_by_its_heaviest_hypothesis():
    x, y = good_pair()
    hypotheses = [(0.1, y), (0.9, y[..., ::-1])]
    estimate = pt.Mixture(
        hypotheses=[{"weight": w, "trajectories": as_set(z).trajectories} for w, z in hypotheses]
    )
    assert "swapped" in said(as_set(x), estimate)


def test_a_metric_of_single_steps_does_not_mind_the_ids():
    assert pt.gospa(*DISGUISES["detections"][0](*good_pair()), c=20).totals.missed == 0


def real_pairs(data):
    for path in sorted(data.glob("[md][oa]*/*/*.txt")):
        yield pt.read_pair(path.parents[1] / "gt" / path.stem / "gt" / "gt.txt", path)
    for path in sorted(data.glob("kitti/ciwt/*.txt")):
        for cls in ("Car", "Pedestrian"):
            yield pt.read_pair(data / "kitti" / "label_02" / path.name, path, cls=cls)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_no_real_pair_is_suspected(data):
    messages = [said(*sides) for sides in real_pairs(data)]
    assert messages == [""] * 54


def test_real_pairs_in_disguise(data):
    root = data / "mot17"
    truth, estimate = pt.read_pair(root / "gt/MOT17-09/gt/gt.txt", root / "bytetrack/MOT17-09.txt")
    assert "--shift -1 " in said(truth, estimate.shift(1))
    assert "--truth-file" in said(truth, estimate.window(264, None).shift(-263))
    assert "swapped" in said(truth, estimate.select([1, 0]).model_copy(update={"dims": None}))
