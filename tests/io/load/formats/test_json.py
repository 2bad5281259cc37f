import json
from pathlib import Path

import jsonschema
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.io.load.formats.schema import json_schema

STORED = Path(__file__).parents[2] / "stored"
DOCS = Path(__file__).parents[4] / "docs"
FIRST, PUBLISHED = (json.loads((DOCS / f"ptgospa-{n}.schema.json").read_text()) for n in (1, 2))
ONE = {"id": 7, "start": 1, "mean": [[1.0], None], "cov": [[[1.0]], None], "existence": [0.9, None]}


def test_published_schema_is_current():
    renew = "python -m ptgospa_cvx.io.load.formats.schema > docs/ptgospa-2.schema.json"
    assert json_schema() == PUBLISHED, renew
    jsonschema.Draft202012Validator.check_schema(PUBLISHED)


@pytest.mark.parametrize(
    "document",
    [
        {"format": "ptgospa/1", "trajectories": [ONE]},
        {"$schema": "ptgospa-1.schema.json", "trajectories": []},
        {"hypotheses": [{"weight": 1, "trajectories": [ONE]}]},
        *(json.loads(path.read_text()) for path in sorted(STORED.glob("*.json"))),
    ],
)
def test_schema_and_reader_accept(save, document):
    jsonschema.validate(document, PUBLISHED)
    first = document.get("format") != "ptgospa/2"
    assert jsonschema.Draft202012Validator(FIRST).is_valid(document) == first
    kind = pt.Mixture if "hypotheses" in document else pt.TrajectorySet
    assert isinstance(pt.read(save(json.dumps(document))), kind)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"format": "ptgospa/3", "trajectories": []}, "this release reads 'ptgospa/1'"),
        ({"trajectories": [ONE | {"cuboid": [[1.0] * 6, None]}]}, "cuboid must have shape"),
        ({"tracks": 7}, 'with "trajectories" or "hypotheses"'),
        ([ONE], "expected a JSON object"),
        ({"trajectories": [ONE | {"covariance": []}]}, "covariance"),
        ({"trajectories": [ONE | {"existence": [2, None]}]}, "trajectory 7, step 1: existence"),
        ({"trajectories": [ONE | {"mean": [["1"], None]}]}, "trajectory 7: mean must hold numbers"),
        ({"pool": [ONE], "hypotheses": [{"weight": 1, "trajectories": [-1]}]}, "entry -1"),
    ],
)
def test_schema_and_reader_refuse(save, document, message):
    assert not jsonschema.Draft202012Validator(PUBLISHED).is_valid(document)
    with pytest.raises(pt.InputError, match=f"bad.json: .*{message}"):
        pt.read(save(json.dumps(document), "bad.json"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not valid JSON"),
        # From Python 3.13 the parser points at the comma, and no longer at what follows it.
        ('{"trajectories": [],\n}', "line (1, column 20|2, column 1): not valid JSON"),
        ('{"trajectories": [], "trajectories": []}', "'trajectories' appears twice"),
        ('{"trajectories": [{"id": 1, "start": 1, "mean": [[Infinity]]}]}', "step 1: .*infinity"),
    ],
)
def test_bad_text(save, text, message):
    with pytest.raises(pt.InputError, match=message):
        pt.read(save(text, "bad.json"))


def test_brackets_in_an_id_are_not_nesting(save):
    id = '"[{' * 100
    text = json.dumps({"trajectories": [ONE | {"id": id}]})
    assert pt.read(save(text)).trajectories[0].id == id


def test_shared_trajectories_are_written_once(tmp_path):
    pool = [pt.Trajectory(id=i, start=0, mean=[[i]] * 20) for i in range(300)]
    hypotheses = [pt.Hypothesis(weight=0.01, trajectories=pool[i:]) for i in range(100)]
    mixture = pt.Mixture(hypotheses=hypotheses)
    pt.write(mixture, tmp_path / "m.json")
    assert (tmp_path / "m.json").read_text().count('"mean"') == 300
    assert pt.read(tmp_path / "m.json") == mixture


def test_json_under_a_comment_is_not_taken_for_a_table(save):
    with pytest.raises(pt.InputError, match="line 1, column 1: not valid JSON"):
        pt.read(save('// run 3\n{"trajectories": []}'))
