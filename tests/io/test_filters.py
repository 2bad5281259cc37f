"""`where`, `inside` and `outside` give what filtering the table beforehand gives."""

import json
import sys

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.path import Path as Outline

import ptgospa_cvx as pt

SQUARE = "POLYGON((0 0, 10 0, 10 10, 0 10, 0 0))"
MOT = "1,1,0,0,10,20,1,1,0.9\n1,2,50,50,10,40,1,1,0.2\n1,3,90,90,10,10,0,8,1\n"


@pytest.fixture
def table():
    random = np.random.default_rng(0)
    frame, id = np.divmod(np.arange(120), 6)
    place = random.uniform(-15, 15, (6, 2))[id] + random.normal(0, 1, (120, 2))
    columns = {"frame": frame, "id": id, "x": place[:, 0], "y": place[:, 1]}
    colour = np.array(["red", "Dark blue", "green"])[id % 3]
    return pd.DataFrame({**columns, "colour": colour, "points": random.integers(0, 9, 120)})


def states(tracks):
    return {(t.id, t.start + int(k)) for t in tracks.distinct for k in np.flatnonzero(t.present)}


def codes(*sources, **options):
    return [f.code for f in pt.inspect(*sources, **options).findings if f.severity != "note"]


@pytest.mark.parametrize(
    ("where", "query"),
    [
        ("points>=4", "points >= 4"),
        (["x < 1e1", "Y>-5"], "x < 10 and y > -5"),
        ("id = 3", "id == 3"),
        ("id in 1, 4", "id in (1, 4)"),
        ("id not in (1,4)", "id not in (1, 4)"),
        ("colour != RED", "colour != 'red'"),
        ("colour=='dark blue'", "colour == 'Dark blue'"),
        ("colour in [\"red\", 'green']", "colour != 'Dark blue'"),
        ("6<=2", "points <= 2"),
        ("range<12", "x**2 + y**2 < 144"),
        (["step>=5", "step!=7"], "frame >= 5 and frame != 7"),
    ],
)
def test_a_comparison_keeps_what_pandas_keeps(table, tmp_path, where, query):
    table.to_csv(tmp_path / "a.csv", index=False)
    wanted = table.query(query)
    assert 0 < len(wanted) < len(table)
    for source in (table, tmp_path / "a.csv"):
        assert states(pt.read(source, where=where)) == {*zip(wanted.id, wanted.frame, strict=True)}
    counts = {"read": 120, "kept": len(wanted), "where": 120 - len(wanted)}
    assert pt.inspect(table, where=where).rows == {"source": counts}


@pytest.mark.parametrize(
    "where",
    ["x", "x<", "<3", "1<x<3", "x<1 and y<2", "colour==red or blue", "colour==a|b", "x=>3",
     "id==1,2", "__import__('os').getcwd()"],
)  # fmt: skip
def test_anything_but_one_comparison_is_refused(table, where):
    with pytest.raises(pt.InputError, match="one comparison"):
        pt.read(table, where=where)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("x<y", "x holds numbers"),
        ("x<1+2", "x holds numbers"),
        ("x!=nan", "x holds numbers"),
        ("step<end", "step holds numbers"),
        ("colour<3", "colour holds text"),
        ("speed<3", "no single column goes by 'speed'; it has frame, id, x, y, colour"),
    ],
)
def test_a_comparison_that_does_not_fit_is_refused(table, where, message):
    with pytest.raises(pt.InputError, match=message):
        pt.read(table, where=where)


def test_values_are_compared_as_they_are_stored(table):
    table = table.assign(
        gain=np.float32(0.7), stamp=2**60 + table.id, seen=table.id < 2, n=table.id.astype("Int64")
    )
    assert len(states(pt.read(table, where="gain>=0.7"))) == 120
    for where in (f"stamp<={2**60 + 1}", "seen==true", "seen!=0", "n<2"):
        assert {id for id, _ in states(pt.read(table, where=where))} == {0, 1}


@pytest.mark.parametrize("where", ["points<99", "points!=99", "colour not in red"])
def test_an_empty_cell_meets_no_comparison_and_is_told(table, where):
    table.loc[7, ["points", "colour"]] = None
    with pytest.warns(pt.PtgospaWarning, match="empty cell in 1 row"):
        kept = states(pt.read(table, where=where))
    assert (1, 1) not in kept
    assert (1, 2) in kept


@pytest.mark.parametrize("where", ["colour!=rde", "colour in red,gren", "colour not in red green"])
def test_text_that_neither_side_has_is_told(table, where):
    assert codes(table, table, where=where) == ["absent-value"]
    assert codes(table, table.query("colour != 'red'"), where="colour!=red") == []


def test_each_side_has_its_own_comparisons_too(table):
    bare = table.drop(columns="points")
    with pytest.raises(pt.InputError, match="truth_where='points>3' is for the other side alone"):
        pt.read_pair(table, bare, where="points>3")
    truth, estimate = pt.read_pair(table, bare, where="id<5", truth_where="id>0")
    assert [[t.id for t in s.distinct] for s in (truth, estimate)] == [
        [1, 2, 3, 4],
        [0, 1, 2, 3, 4],
    ]


@pytest.mark.parametrize("where", ["visibility>0.5", "height<30", "bb_left<5", "track_id==1"])
def test_a_format_without_a_header_lends_its_names(tmp_path, where):
    (tmp_path / "gt.txt").write_text(MOT)
    assert states(pt.read(tmp_path / "gt.txt", role="truth", where=where)) == {(1, 1)}


def test_a_protocol_sees_the_rows_before_a_filter_does(tmp_path):
    (tmp_path / "gt.txt").write_text(MOT)
    (tmp_path / "e.txt").write_text("1,5,0,0,10,20,1,-1,-1,-1\n1,6,90,90,10,10,1,-1,-1,-1\n")
    options = {"distractors": "mot17", "truth_where": "left<60"}
    assert states(pt.read_pair(tmp_path / "gt.txt", tmp_path / "e.txt", **options)[1]) == {(5, 1)}


def test_the_step_is_the_one_that_is_scored(table):
    late = table.assign(frame=table.frame + 3)
    truth, estimate = pt.read_pair(table, late, shift=-3, where="step<5")
    assert truth == estimate
    assert truth.steps == range(5)


def test_a_filter_renumbers_no_step(table):
    dates = pd.Timestamp("2024-01-01") + pd.to_timedelta(table.pop("frame"), "s")
    table = table.assign(time=dates, late=(dates.dt.second >= 4) & (dates.dt.second % 2 == 0))
    tracks = pt.read_pair(table, table, where=["late==true", "step<9"])[0]
    assert {step for _, step in states(tracks)} == {4, 6, 8}
    assert tracks.grid == pt.read_pair(table, table)[0].grid
    assert pt.read_pair(table, table, where=["late==1", "time<2024-01-01T01:00:09+01"])[0] == tracks


@pytest.mark.parametrize("stored", [False, True])
def test_a_step_that_a_filter_empties_is_still_one_of_the_truth(stored):
    truth = pd.DataFrame({"frame": [0, 2], "id": 1, "x": [0, 50], "y": 0})
    estimate = pd.DataFrame({"frame": [0, 1, 2], "id": 1, "x": 0, "y": 0})
    sets = pt.read_pair(pt.read(truth) if stored else truth, estimate, steps="truth", where="x<9")
    assert [*map(states, sets)] == [{(1, 0)}, {(1, 0), (1, 2)}]


def test_steps_that_a_filter_empties_are_no_sign_of_a_partial_truth(table):
    assert codes(table, table, truth_where="frame<6") == []
    assert codes(table[table.frame < 8], table, truth_where="frame<6") == ["partial-truth"]


def test_a_comparison_can_pick_a_sequence(table):
    both = pd.concat([table.assign(video="a"), table.assign(video="b", x=0.0)], ignore_index=True)
    assert pt.read(both, where="video==a") == pt.read(table)
    assert "filtered-out" in codes(both, both, where="video==c")


@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.parametrize(
    ("option", "there"),
    [
        ({"where": "range<0"}, "range runs from"),
        ({"where": "step>99"}, "step runs from 0 to 19"),
        ({"inside": "POLYGON((90 90, 99 90, 99 99, 90 90))"}, "x runs from .* and y runs from"),
    ],
)
def test_a_filter_that_leaves_nothing_says_what_there_was(table, stored, option, there):
    source = pt.read(table) if stored else table
    with pytest.warns(pt.PtgospaWarning, match=f"no state is left.*{there}"):
        assert not pt.read(source, **option).distinct
    assert {*codes(source, source, **option)} == {"filtered-out"}


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_a_mixture_keeps_its_hypotheses_and_all_of_a_state(tmp_path, suffix):
    def track(id, *xs):
        mean, size = [[x, 1, 2, 3] for x in xs], len(xs)
        return pt.Trajectory(
            id=id, start=3, mean=mean, cov=[np.eye(4)] * size, existence=[0.5] * size
        )

    def mixture(*sets):
        hypotheses = [pt.Hypothesis(weight=1 / 3, trajectories=each) for each in sets]
        return pt.Mixture(hypotheses=hypotheses, dims=("x", "y", "vx", "vy"))

    near, far, path = track(1, 1, 2, 30), track(2, 40), tmp_path / f"a.{suffix}"
    pt.write(mixture([near, far], [far], [near]), path)
    wanted = mixture([track(1, 1, 2)], [], [track(1, 1, 2)])
    for code, value in (("where", "range<9"), ("inside", SQUARE)):
        assert pt.read(path, dims="all", **{code: value}) == wanted
        assert pt.inspect(path, **{code: value}).rows["source"] == {"read": 8, "kept": 4, code: 4}


def test_an_area_in_any_form_keeps_what_matplotlib_finds_in_it(table, tmp_path):
    shell = [(-14, -14), (14, -14), (14, 2), (0, 14), (-14, 2), (-14, -14)]
    hole = [(-13, -13), (-13, 0), (3, 0), (3, -13), (-13, -13)]
    island = [(5, 11), (16, 11), (16, 16), (5, 16), (5, 11)]
    within = [Outline(each).contains_points(table[["x", "y"]]) for each in (shell, hole, island)]
    wanted = table[within[0] & ~within[1] | within[2]]
    assert (within[0] & within[1]).any()
    parts = [{"type": "Polygon", "coordinates": rings} for rings in ([shell, hole], [island])]
    features = [{"type": "Feature", "properties": {}, "geometry": each} for each in parts]
    geojson = {"type": "FeatureCollection", "features": features}
    shape = shapely.MultiPolygon([(shell, [hole]), (island, [])])
    (tmp_path / "a.geojson").write_text(json.dumps(geojson))
    (tmp_path / "a.wkt").write_text(shape.wkt)
    kept = {*zip(wanted.id, wanted.frame, strict=True)}
    for area in (shape, shape.wkt, geojson, parts, tmp_path / "a.geojson", str(tmp_path / "a.wkt")):
        assert states(pt.read(table, inside=area)) == kept
        assert states(pt.read(table, outside=area)) == states(pt.read(table)) - kept


def test_an_edge_is_inside():
    table = pd.DataFrame({"frame": 0, "id": [1, 2], "y": [10, 11], "x": [3, 3]})
    assert states(pt.read(table, inside=SQUARE)) == {(1, 0)}
    assert states(pt.read(table, outside=SQUARE, dims="all")) == {(2, 0)}


@pytest.mark.parametrize(
    ("area", "message"),
    [
        ("POLYGON((0 0, 1 0, 1 1", "broken WKT"),
        ("POLYGON((0 0, 1 0, 1 1, 0 1))", "broken WKT"),
        ("POLYGON((0 0, 1 1, 1 0, 0 1, 0 0))", "Self-intersection"),
        ("LINESTRING(0 0, 1 1)", "made of polygons"),
        ("POLYGON EMPTY", "made of polygons"),
        ('{"type": "Polygon"}', "broken GeoJSON"),
        ('{"type": "FeatureCollection", "features": []}', "made of polygons"),
        ("missing.geojson", "is no file"),
    ],
)
def test_a_broken_area_is_refused(table, area, message):
    with pytest.raises(pt.InputError, match=message):
        pt.read(table, inside=area)


def test_without_shapely_the_extra_is_named(table, monkeypatch):
    monkeypatch.setitem(sys.modules, "shapely", None)
    assert pt.read(table, where="x>0").distinct
    with pytest.raises(pt.InputError, match=r"ptgospa-cvx\[shapely\]"):
        pt.read(table, inside=SQUARE)


@pytest.mark.parametrize("geodetic", [False, True])
def test_on_the_earth_longitude_comes_first(geodetic):
    table = pd.DataFrame({"frame": 0, "id": [1, 2], "lat": [50, 5], "lon": [5, 50], "alt": 900})
    area = "POLYGON((0 45, 10 45, 10 55, 0 55, 0 45))"
    assert states(pt.read(table, inside=area, geodetic=geodetic, allow="degrees")) == {(1, 0)}
    with pytest.raises(pt.InputError, match="a range needs"):
        pt.read(table, where="range<9", geodetic=geodetic, allow="degrees")


def test_a_box_is_where_its_centre_is(tmp_path):
    (tmp_path / "gt.txt").write_text(MOT)
    area = shapely.box(54, 69, 56, 71)
    assert states(pt.read(tmp_path / "gt.txt", role="truth", inside=area)) == {(2, 1)}
    assert codes(tmp_path / "gt.txt", role="truth", where="range<50") == ["doubtful-place"]


def test_coordinates_without_names_must_be_picked():
    tracks = pt.TrajectorySet(trajectories=[pt.Trajectory(id=1, start=0, mean=[[1, 99, 1, 99]])])
    assert codes(tracks, inside=SQUARE) == codes(tracks, where="range<2") == ["no-place"]
    assert states(pt.read(tracks, inside=SQUARE, where="range<2", dims=[0, 2])) == {(1, 0)}


def test_kitti_is_filtered_on_the_ground_and_by_the_names_of_its_devkit(data):
    path = data / "kitti/label_02/0000.txt"
    rows = pd.read_csv(path, sep=" ", header=None).add_prefix("c").query("c2 == 'Car'")
    ahead = shapely.box(-5, 0, 5, 20)
    for option, query in (
        ({"inside": ahead}, "-5 <= c13 <= 5 and 0 <= c15 <= 20"),
        ({"where": "range<20"}, "c13**2 + c14**2 + c15**2 < 400"),
        ({"where": ["occluded<2", "box_height>40", "type==car"]}, "c4 < 2 and c9 - c7 > 40"),
    ):
        wanted = rows.query(query)
        assert 0 < len(wanted) < len(rows)
        assert states(pt.read(path, cls="Car", **option)) == {
            *zip(wanted.c1, wanted.c0, strict=True)
        }
    stored = pt.read(path)
    truth, estimate = pt.read_pair(path, stored, inside=ahead)
    assert truth == estimate
    assert "doubtful-place" in codes(stored, inside=ahead)


FAR_SQUARE = "POLYGON((900 900, 910 900, 910 910, 900 910, 900 900))"


@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.parametrize(
    "areas",
    [{"outside": FAR_SQUARE}, {"outside": [SQUARE, FAR_SQUARE]}, {"inside": [SQUARE, FAR_SQUARE]}],
)
def test_an_area_that_meets_no_state_is_told(areas, stored):
    table = pd.DataFrame({"time": 1, "id": [1, 2], "x": [5, 50], "y": 5})
    source = pt.read(table) if stored else table
    with pytest.warns(
        pt.PtgospaWarning, match="area POLYGON..900 900.*x runs from 5 to 50"
    ) as told:
        pt.read_pair(source, source, **areas)
    assert len(told) == 1


def test_an_area_need_meet_only_one_side():
    table = pd.DataFrame({"time": 1, "id": [1, 2], "x": [5, 50], "y": 5})
    assert pt.read_pair(table[1:], table, outside=SQUARE)[1] == pt.read(table[1:])
