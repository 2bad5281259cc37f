"""Cuboids that are read have the corners that each format's own documents give them."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation

import ptgospa_cvx as pt

SIGNS = np.array([*product((-0.5, 0.5), repeat=3)])
METRIC = {"c": 1, "p": 1, "gamma": 1}


def corners(centre, sizes, rotation):
    return np.asarray(centre, float) + rotation.apply(SIGNS * np.asarray(sizes, float))


def assert_corners(cuboid, wanted):
    found = corners(cuboid[:3], cuboid[3:6], Rotation.from_euler("z", cuboid[6]))
    assert cdist(found, wanted).min(axis=0).max() < 1e-9


def codes(*sources, **options):
    return [f.code for f in pt.inspect(*sources, **options).findings if f.severity != "note"]


def kitti(path, alpha=0.2, sizes="1.5 2 4", place="3 1.6 20", turn=0.5):
    path.write_text(f"0 1 Car 0 0 {alpha} 10 10 50 40 {sizes} {place} {turn}\n")
    return path


def cars(**columns):
    """Two that drive straight, each along its heading."""
    frame, id = np.divmod(np.arange(24), 2)
    turn = np.array([0.2, 1.4])[id]
    place = {"x": frame * np.cos(turn) + 9 * id, "y": frame * np.sin(turn), "z": 1.0}
    table = pd.DataFrame(
        {"frame": frame, "id": id, **place, "length": 4, "width": 2, "height": 1.5}
    )
    return table.assign(**{name: make(turn) for name, make in columns.items()})


def test_kitti_stands_on_its_location_and_turns_about_y(data):
    """Its devkit puts the length along x, the width along z, and the top at y = -height."""
    path = data / "kitti/label_02/0000.txt"
    tracks = {each.id: each for each in pt.read(path).distinct}
    rows = pd.read_csv(path, sep=" ", header=None)
    for row in rows[rows[2] != "DontCare"].iloc[::20].to_numpy():
        height, width, length, x, y, z, turn = row[10:]
        own = corners(
            [x, y - height / 2, z], [length, height, width], Rotation.from_euler("y", turn)
        )
        track = tracks[row[1]]
        assert_corners(track.cuboid[row[0] - track.start], own[:, [0, 2, 1]] * [1, 1, -1])
        assert track.mean[row[0] - track.start].tolist() == [x, y, z]


def test_argoverse_turns_about_its_centre_by_a_quaternion(data):
    path = data / "argoverse2/annotations.feather"
    tracks = {each.id: each for each in pt.read(path, strict=True).distinct}
    for row in pd.read_feather(path).drop_duplicates("track_uuid").itertuples():
        turn = Rotation.from_quat([row.qx, row.qy, row.qz, row.qw])
        sizes = [row.length_m, row.width_m, row.height_m]
        wanted = corners([row.tx_m, row.ty_m, row.tz_m], sizes, turn)
        assert_corners(tracks[row.track_uuid].cuboid[0], wanted)


def test_a_tall_cuboid_on_the_same_ground_holds_a_short_one(tmp_path):
    pair = kitti(tmp_path / "a.txt", sizes="1 2 4"), kitti(tmp_path / "b.txt", sizes="4 2 4")
    sets = pt.read_pair(*pair)
    assert pt.ptgospa(*sets, base="iou-3d", **METRIC).value == pytest.approx(0.75)
    assert pt.ptgospa(*sets, base="iou-bev", **METRIC).value == 0


def test_an_unknown_rotation_comes_from_alpha_as_it_does_in_the_labels(data, tmp_path):
    path = data / "kitti/label_02/0012.txt"
    rows = pd.read_csv(path, sep=" ", header=None)
    rows[16] = -10
    rows.to_csv(tmp_path / "a.txt", sep=" ", header=False, index=False)
    with pytest.warns(pt.PtgospaWarning, match="guessed-heading"):
        sets = pt.read_pair(path, tmp_path / "a.txt", base="iou-3d")
    assert 0 < pt.ptgospa(*sets, base="iou-3d", **METRIC).value < 0.01 * 249


@pytest.mark.parametrize("base", ["iou-bev", "iou-3d"])
def test_a_guess_is_told_when_it_comes_to_matter(data, tmp_path, base):
    pair = data / "kitti/label_02/0000.txt", data / "kitti/ciwt/0000.txt"
    with pytest.warns(pt.PtgospaWarning, match="guessed-heading"):
        told = pt.read_pair(*pair, cls="Car", base=base)
    truth, estimate = pt.read_pair(*pair, cls="Car", strict=True)
    pt.write(estimate, tmp_path / "a.csv")
    with pytest.warns(pt.PtgospaWarning, match="doubtful-headings"):
        value = pt.ptgospa(truth, pt.read(tmp_path / "a.csv"), base=base, **METRIC).value
    assert value == pytest.approx(pt.ptgospa(*told, base=base, **METRIC).value)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"sizes": "-1 -1 -1"}, "line 1: its length is -1,"),
        ({"sizes": "0 2 4"}, "its height is 0,"),
        ({"alpha": -10, "turn": -10}, "its rotation_y is -10,"),
        ({"alpha": -10, "turn": -1000}, "its rotation_y is -1000,"),
        ({"place": "-1000 -1000 -1000"}, "padding"),
    ],
)
def test_a_placeholder_is_no_cuboid(tmp_path, fields, message):
    pair = kitti(tmp_path / "a.txt"), kitti(tmp_path / "b.txt", **fields)
    with pytest.raises(pt.InputError, match=message):
        pt.read_pair(*pair, base="iou-3d")
    assert pt.read_pair(*pair, base="iou")[1].distinct[0].cuboid is None


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (cars(yaw=np.array), {}),
        (cars(heading_deg=np.degrees), {}),
        (cars(**{"Heading (deg)": np.degrees}), {}),
        (cars(yaw=np.array).rename(columns={"length": "l", "width": "w", "height": "h"}), {}),
        (cars(psi_rad=lambda turn: turn + 6 * np.pi), {}),
        (
            cars(
                qw=lambda t: 2 * np.cos(t / 2),
                qx=np.zeros_like,
                qy=np.zeros_like,
                qz=lambda t: 2 * np.sin(t / 2),
            ),
            {},
        ),
        (cars(kurs=np.degrees), {"columns": "cuboid_heading_deg=kurs"}),
        (cars(yaw=np.array), {"dims": "x,y"}),
        (cars(ego_yaw=np.zeros_like, rotation_y=np.zeros_like, rotation_z=np.array), {}),
    ],
)
def test_a_table_gives_cuboids_by_its_names(table, options):
    first, second = pt.read_pair(table, table, base="iou-3d", strict=True, **options)[0].distinct
    assert first.cuboid[0] == pytest.approx([0, 0, 1, 4, 2, 1.5, 0.2])
    assert second.cuboid[0] == pytest.approx([9, 0, 1, 4, 2, 1.5, 1.4])


def test_a_table_in_the_plane_has_footprints_alone():
    table = cars(yaw=np.array).drop(columns="z")
    sets = pt.read_pair(table, table.assign(length=2), base="iou-bev")
    assert pt.ptgospa(*sets, base="iou-bev", **METRIC).value == pytest.approx(12)
    with pytest.raises(pt.InputError, match="needs heights"):
        pt.ptgospa(*sets, base="iou-3d", **METRIC)


@pytest.mark.parametrize(
    ("table", "code"),
    [
        (cars(yaw=np.degrees), "guessed-degrees"),
        (cars(heading_deg=lambda turn: 90 - np.degrees(turn)), "other-heading"),
        (
            cars(yaw=np.zeros_like).assign(
                y=lambda t: t.id / 9, z=lambda t: t.frame, x=lambda t: t.id
            ),
            "not-upright",
        ),
        (cars(qw=np.ones_like, qx=np.ones_like, qy=np.zeros_like, qz=np.zeros_like), "not-upright"),
        (cars(yaw=lambda turn: np.where(turn > 1, np.nan, turn)), "unknown-cuboid"),
        (cars(yaw=lambda turn: 0 * turn - 999), "unknown-cuboid"),
        (
            cars(rotation_y=np.zeros_like).assign(y=lambda t: t.frame, z=lambda t: t.id / 9),
            "not-upright",
        ),
        (cars(yaw=np.array).assign(qw=1, qx=0, qy=0, qz=0), "rival-heading"),
        (cars(), "no-cuboids"),
        (
            cars(yaw=np.array).rename(columns={"length": "length_m", "width": "width_cm"}),
            "no-cuboids",
        ),
    ],
)
def test_a_doubt_is_told_under_the_bases_that_it_matters_to(table, code):
    found = pt.inspect(table, table, base="iou-bev").findings
    found = [each for each in found if each.severity != "note"]
    assert {each.code for each in found} == {code}
    for remedy in found[0].remedies:
        assert code not in codes(table, table, base="iou-bev", **remedy)
    assert codes(table, table) == []


@pytest.mark.parametrize(
    ("truth", "options"),
    [
        (cars(rotation_y=np.array), {}),
        (cars(yaw=np.array), {"truth_dims": "x,y", "estimate_dims": "y,x"}),
    ],
)
def test_cuboids_on_other_axes_are_not_compared(truth, options):
    assert "other-ground" in codes(truth, cars(yaw=np.array), base="iou-3d", **options)
    sets = pt.read_pair(
        truth, cars(yaw=np.array), allow=codes(truth, cars(yaw=np.array), **options), **options
    )
    with pytest.raises(pt.InputError, match="the estimate has none"):
        pt.ptgospa(*sets, base="iou-3d", **METRIC)


def test_a_heading_is_interpolated_the_short_way():
    truth = cars(yaw=np.array).head(2).assign(frame=[0, 2], id=1, yaw=[3, -3], length=[4, 6])
    found = pt.read_pair(truth, truth.head(1).assign(frame=1), interpolate=True)[0]
    assert found.distinct[0].cuboid[0, [3, 6]] == pytest.approx([5, np.pi])


@pytest.mark.parametrize("turn", [7.5, -9, 90])
def test_kitti_has_radians_however_large(tmp_path, turn):
    path = kitti(tmp_path / "car.txt", turn=turn)
    truth, _ = pt.read_pair(path, path, base="iou-3d")
    assert np.exp(1j * truth.trajectories[0].cuboid[0, 6]) == pytest.approx(np.exp(-1j * turn))


@pytest.mark.parametrize("scalar_first", [True, False])
@pytest.mark.parametrize("size", [[4, 2, 1.5], [2, 4, 1.5]])
def test_the_advice_for_vectors_gives_the_cuboids(size, scalar_first):
    rotation = np.roll(Rotation.from_euler("z", 0.4).as_quat(), int(scalar_first))
    table = pd.DataFrame(
        {
            "frame": [1],
            "id": [1],
            "translation": [[3, 4, 1]],
            "size": [size],
            "rotation": [rotation],
        }
    )
    with pytest.raises(pt.InputError, match="likely order") as refusal:
        pt.read_pair(table, table, base="iou-3d")
    (remedy,) = refusal.value.finding.remedies
    for side in pt.read_pair(table, table, base="iou-3d", **remedy):
        assert side.trajectories[0].cuboid[0] == pytest.approx([3, 4, 1, 4, 2, 1.5, 0.4])


@pytest.mark.parametrize(
    "roles", ["cuboid_heading=q0", "cuboid_qw=q0", "cuboid_qw=q0,cuboid_qz=q3"]
)
def test_a_part_of_a_quaternion_is_no_heading(roles):
    row = {"frame": 1, "id": 1, "x": 0, "y": 0, "length": 4, "width": 2}
    table = pd.DataFrame([row | {"q0": 0.8, "q1": 0, "q2": 0, "q3": 0.6}])
    with pytest.raises(pt.InputError, match="cuboid_qw=q0,cuboid_qx=q1,cuboid_qy=q2,cuboid_qz=q3"):
        pt.read_pair(table, table, base="iou-bev", columns=roles)


def test_boxes_that_are_padding_are_named(tmp_path):
    path = tmp_path / "cars.txt"
    path.write_text("0 1 Car 0 0 0.2 -1 -1 -1 -1 1.5 2 4 3 1.6 20 0.5\n")
    with pytest.warns(pt.PtgospaWarning, match="line 1: 1 row with the placeholder -1 for the box"):
        pt.read_pair(path, path, base="iou")
    pt.read_pair(path, path, base="iou-3d")
