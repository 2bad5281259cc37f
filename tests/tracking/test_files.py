import json
from pathlib import Path

import pandas as pd
import pytest

from ptgospa_cvx import InputError, PtgospaWarning, TimeGrid
from ptgospa_cvx.tracking import LinearGaussianModel, Measurements, Pruning
from ptgospa_cvx.tracking.files import read_measurements, read_model
from tests.tracking.scenes import line_model

SAMPLE = Path(__file__).parent / "samples" / "model-1.json"
CLEAN = "time,x,y\n2,1.5,2\n2,3,-4.25\n5,0,1\n"
SCANS = [[[1.5, 2], [3, -4.25]], [], [], [[0, 1]]]


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "input").write_bytes(text.encode(encoding))
        return tmp_path / "input"

    return write


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8"),
        (CLEAN.replace("\n", "\r\n"), "utf-16"),
        ("Radar log\nFrame;Y;X\n5;1;0\n\n2;-4,25;3\n2;2;1,5\n", "utf-8-sig"),
        ("t pos_x pos_y\n2.0 1.5 2\n2.0 3 -4.25\n5.0 0 1\n", "utf-8"),
        (CLEAN + "3,,\n", "utf-8"),
    ],
)
def test_ordinary_files_read_alike(file, text, encoding):
    assert read_measurements(file(text, encoding)) == Measurements(start=2, scans=SCANS)


def test_a_data_frame_reads_as_its_file(file):
    assert read_measurements(pd.read_csv(file(CLEAN))) == Measurements(start=2, scans=SCANS)


def test_empty_scans_at_the_ends(file):
    expected = Measurements(start=1, scans=[[], *SCANS, [], []])
    assert read_measurements(file(CLEAN), first_step=1, last_step=7) == expected
    assert read_measurements(file(CLEAN + "1,,\n7,,\n")) == expected
    assert read_measurements(file("time,x,y\n")) == Measurements(scans=[])
    assert read_measurements(file("time,x,y\n"), last_step=2) == Measurements(scans=[[], []])


def test_times_become_steps_with_dt(file):
    found = read_measurements(file("time,x,y\n0.2,1.5,2\n0.2,3,-4.25\n0.5,0,1\n"), dt=0.1)
    assert found == Measurements(start=2, scans=SCANS, grid=TimeGrid(dt=0.1))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", {}, "no header"),
        ("1,2,3\n4,5,6\n", {}, "no header"),
        ("x,y\n1,2\n", {}, "no column 'time' among x, y"),
        ("time,x,z\n1,2,3\n", {}, "no column 'y' among time, x, z"),
        ("time,x,y\n1,2,3\n2,two,3\n", {}, "line 3: column 'x': 'two' is not a number"),
        ("time,x,y\n1,2,3\n2,,3\n", {}, "line 3: column 'x' has no value"),
        ("time,x,y\n1,2,3\n2,3\n", {}, "line 3: the row ends"),
        ("time,x,y\n1,2,inf\n", {}, "line 2: column 'y' has the value inf"),
        ("time,x,y\n1,2,3\n,2,3\n", {}, "line 3: column 'time' has no value"),
        ("time,x,y\n1,2,3\n1.5,2,3\n", {}, "line 3: time 1.5 is no step number; give dt"),
        ("time,x,y\n2024-01-31 12:00:00,2,3\n", {}, "no step number; give dt"),
        ("time,x,y\n1,2,3\n2,2,3\n2.5,2,3\n", {"dt": 1}, "line 4: time 2.5 is off the steps"),
        ("time,x,y\n1,2,3\n1000000000,2,3\n", {}, "past the limit of 100,000 scans"),
        (CLEAN, {"dt": 0}, "dt must be a positive number"),
        (CLEAN, {"last_step": 4}, "line 4: step 5 is outside"),
    ],
)
def test_malformed_measurements(file, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read_measurements(file(text), **options)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("time,x,y,run\n1,2,3,1\n1,4,5,2\n", "unused columns: run"),
        (CLEAN + "2,1.5,2\n", "line 5 repeats line 2"),
        ("time,x,y\n10,0,0\n20,0,0\n30,0,0\n50,0,0\n", "give dt=10"),
    ],
)
def test_doubtful_measurements_are_read_with_a_warning(file, text, doubt):
    with pytest.warns(PtgospaWarning, match=doubt):
        found = read_measurements(file(text))
    assert sum(map(len, found.scans)) == text.count("\n") - 1


def test_the_stored_model_still_opens():
    assert read_model(SAMPLE) == line_model()


def test_models_and_pruning_survive_json(file):
    paper, open_gate = LinearGaussianModel.paper(), Pruning(gate=None)
    assert read_model(file(paper.model_dump_json(), "utf-16")) == paper
    assert Pruning.model_validate_json(open_gate.model_dump_json()) == open_gate


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": "ptgospa-model/2"}, "the format is 'ptgospa-model/2'"),
        ({"pd": 0.9}, "unknown key 'pd'; a model has .*detection"),
        ({"survival": None}, "survival: field required"),
        ({"detection": 70}, "detection: input should be less than or equal to 1, got 70"),
        ({"detection": True}, "detection: input should be a valid number"),
        ({"clutter_rate": float("nan")}, "clutter_rate: input should be a finite number"),
        ({"transition": [[1, 1], [0]]}, "transition has rows of different lengths"),
        ({"observation": [[1], [0]]}, r"observation must have shape \(1, 2\)"),
        ({"process_noise": [[1, 2], [2, 1]]}, "process_noise is not symmetric positive"),
        ({"measurement_noise": [[0]]}, "measurement_noise must be positive definite"),
        ({"area": [[5, -5]]}, "low < high"),
        ({"dims": ["x", "X"]}, "dims must name each coordinate once"),
        ({"birth": []}, "birth: .*at least 1"),
        ({"birth": [{"weight": 1, "mean": [0], "cov": [[1]]}]}, "birth.0.mean must have shape"),
    ],
)
def test_malformed_models(file, changes, cause):
    fields = json.loads(SAMPLE.read_text()) | changes
    text = json.dumps({key: value for key, value in fields.items() if value is not None})
    with pytest.raises(InputError, match=f"input: .*{cause}"):
        read_model(file(text))


@pytest.mark.parametrize(("text", "cause"), [("{", "not valid JSON"), ("[1]", "a JSON object")])
def test_a_model_file_that_is_no_object(file, text, cause):
    with pytest.raises(InputError, match=cause):
        read_model(file(text))
