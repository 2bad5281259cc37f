import csv
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import ptgospa_cvx as pt
from ptgospa_cvx.files.csv_text import to_csv

STORED = Path(__file__).parents[1] / "stored"
TEXTS = ["=1+1", "+1", "-a", "@a", "[red]", "$x$", "7", "007", "1e3", "1,5", "'=a", "'a", "'",
         "NA", "nan", 'a,"b"', "a;b", "#1", "é", "a b"]  # fmt: skip
GRIDS = [
    None,
    pt.TimeGrid(dt=0.1),
    pt.TimeGrid(dt=1 / 30),
    pt.TimeGrid(dt=2, origin=-7.5),
    pt.TimeGrid(dt=0.04, origin=1710417600.25, dates=True),
]
A, B = pt.Trajectory(id=1, start=0, mean=[[0.5]]), pt.Trajectory(id=2, start=3, mean=[[7]])
EXPECTED = {
    "set": pt.TrajectorySet(
        dims=("x", "y"),
        grid=pt.TimeGrid(dt=0.5, origin=10),
        trajectories=[
            pt.Trajectory(
                id="=1+1",
                start=1,
                mean=[[1, 2], None, [3, 4]],
                cov=[[[2, 0.5], [0.5, 1]], None, [[1, 0], [0, 1]]],
                existence=[0.9, None, 0.8],
                box=[[0, 0, 2, 4], None, [2, 2, 2, 4]],
            )
        ],
    ),
    "mixture": pt.Mixture(
        hypotheses=[
            pt.Hypothesis(weight=0.5, trajectories=[A, B]),
            pt.Hypothesis(weight=0.25, trajectories=[A]),
            pt.Hypothesis(weight=0.25, trajectories=[]),
        ]
    ),
}


def single(id=1, **fields):
    return pt.TrajectorySet(trajectories=[pt.Trajectory(id=id, start=1, mean=[[0.0]])], **fields)


@pytest.mark.parametrize("name", ["set.json", "set.csv", "mixture.json", "mixture.csv"])
def test_stored_samples(tmp_path, name):
    expected = EXPECTED[Path(name).stem]
    assert pt.read(STORED / name) == expected
    pt.write(expected, tmp_path / name)
    assert (tmp_path / name).read_text() == (STORED / name).read_text()


@st.composite
def collections(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**16)))
    dims = draw(st.sampled_from([None, ("x", "y"), ("y", "v_x", "x"), ("range",)]))
    size = len(dims or "abcd")
    fields = draw(st.sets(st.sampled_from(["cov", "existence", "box"])))
    labels = st.sampled_from(TEXTS) | st.integers(0, 2**70)
    ids = draw(st.lists(labels, min_size=1, max_size=4, unique_by=str))
    trajectories = []
    for id in sorted(ids, key=lambda id: (isinstance(id, str), id)):
        root = random.normal(size=(5, size, size))
        arrays = {
            "mean": random.normal(size=(5, size)) * 10.0 ** random.integers(-9, 9),
            "cov": root @ root.swapaxes(1, 2) + 1e-12 * root * random.integers(2),
            "existence": random.random(5),
            "box": random.random((5, 4)),
        }
        holes = random.choice(5, size=random.integers(4))
        for array in arrays.values():
            array[holes] = np.nan
        given = {name: arrays[name] for name in ("mean", *fields)}
        trajectories.append(pt.Trajectory(id=id, start=int(random.integers(-3, 400)), **given))
    space = {"dims": dims, "grid": draw(st.sampled_from(GRIDS))}
    if draw(st.booleans()):
        return pt.TrajectorySet(trajectories=trajectories, **space)
    parts = (trajectories, trajectories[1:], trajectories[:1])
    hypotheses = [pt.Hypothesis(weight=1 / 3, trajectories=part) for part in parts]
    return pt.Mixture(hypotheses=hypotheses, **space)


@settings(suppress_health_check=list(HealthCheck))
@given(collections())
def test_round_trip(tmp_path, tracks):
    for suffix in ("json", "csv", "tsv"):
        pt.write(tracks, tmp_path / f"out.{suffix}", overwrite=True)
        assert pt.read(tmp_path / f"out.{suffix}", dims="all") == tracks


@settings(suppress_health_check=list(HealthCheck))
@given(collections())
def test_frame_round_trip(tracks):
    assert pt.read(pt.to_frame(tracks), dims="all") == tracks


@pytest.mark.parametrize("id", TEXTS)
def test_text_stays_text(tmp_path, id):
    pt.write(single(id), tmp_path / "t.csv")
    cell = list(csv.reader((tmp_path / "t.csv").read_text("utf-8").splitlines()))[1][1]
    assert cell.endswith(id)
    assert cell[0] not in "=+-@0123456789"
    assert pt.read(tmp_path / "t.csv").trajectories[0].id == id


def test_any_frame_as_csv():
    frame = pd.DataFrame({"=a": ["@b", -1, None], "c": pd.Categorical(["-c"] * 3), "d": -0.5})
    assert to_csv(frame).splitlines() == ["'=a,c,d", "'@b,'-c,-0.5", "-1,'-c,-0.5", ",'-c,-0.5"]
    assert frame.iloc[0, 0] == "@b"


def test_certain_points_among_gaussians(tmp_path):
    spread = pt.Trajectory(id=3, start=0, mean=[[1]], cov=[[[2]]], existence=[0.5])
    holes = pt.Trajectory(id=4, start=0, mean=[None, None])
    tracks = pt.TrajectorySet(trajectories=[A, spread, holes])
    pt.write(tracks, tmp_path / "t.csv")
    back = pt.read(tmp_path / "t.csv")
    assert pt.ptgospa(tracks, back, c=1, gamma=1).value == 0
    assert [(each.id, each.end) for each in back.trajectories] == [(1, 0), (3, 0), (4, 1)]


@pytest.mark.parametrize("suffix", ["csv", "tsv"])
@pytest.mark.parametrize(
    "dims",
    [
        ("x", "y", "Höhe"),
        ("X", "Y"),
        ("Range (m)", "Bearing [deg]"),
        ("Ширина", "高度", "Δx"),
        ("East Offset", " a", "#c"),
        ("-X", "=Y", "Größe, roh"),
    ],
)
def test_coordinates_keep_their_spelling(tmp_path, dims, suffix):
    rng, size = np.random.default_rng(0), len(dims)
    root = rng.integers(5, size=(2, size, size))
    track = pt.Trajectory(id=1, start=0, mean=rng.random((2, size)), cov=root @ root.mT)
    tracks, path = pt.TrajectorySet(trajectories=[track], dims=dims), tmp_path / f"t.{suffix}"
    pt.write(tracks, path)
    assert pt.read(path, dims="all") == tracks
    assert pt.read(path, dims=[dims[1].lower()]).dims == dims[1:2]


def test_names_between_apostrophes_are_still_tidied(tmp_path):
    (tmp_path / "t.csv").write_text("'Frame','ID','X','Y'\n1,1,2,3\n")
    assert pt.read(tmp_path / "t.csv").dims == ("'x'", "'y'")


@pytest.mark.parametrize("dims", [None, ("x", "y", "vx")])
def test_empty_set(tmp_path, dims):
    pt.write(pt.TrajectorySet(trajectories=[], dims=dims), tmp_path / "t.csv")
    back = pt.read(tmp_path / "t.csv", dims="all")
    assert (back.trajectories, back.dims) == ((), dims)


@pytest.mark.parametrize(
    ("tracks", "loss"),
    [
        (single(" a"), "spelling of the id ' a'"),
        (single("a\rb"), "spelling of the id"),
        (single(dims=("a\rB",)), "coordinates a"),
        (single(-1), "read as detections"),
        (single(dims=("r",)), "coordinates r, which would be read back as none"),
        (single(dims=("X'",)), "coordinates X', which would be read back as"),
        (single(dims=("x ",)), "coordinates x , which would be read back as x"),
        (single(grid=pt.TimeGrid(dt=0.1)), "the exact time grid"),
    ],
)
def test_loss_is_refused_unless_accepted(tmp_path, tracks, loss):
    with pytest.raises(pt.InputError, match=f"{loss}.*lossy=True"):
        pt.write(tracks, tmp_path / "t.csv")
    assert not list(tmp_path.iterdir())
    with pytest.warns(pt.PtgospaWarning, match=loss):
        pt.write(tracks, tmp_path / "t.csv", lossy=True)
    pt.write(tracks, tmp_path / "t.json")
    assert pt.read(tmp_path / "t.json") == tracks


def test_format_and_overwriting(tmp_path):
    with pytest.raises(pt.InputError, match="cannot write the format 'txt'"):
        pt.write(single(), tmp_path / "t.txt")
    pt.write(single(), tmp_path / "t.txt", format="json")
    with pytest.raises(pt.InputError, match="exists already"):
        pt.write(single(2), tmp_path / "t.txt", format="table")
    assert pt.read(tmp_path / "t.txt") == single()
