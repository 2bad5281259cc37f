"""Sets as a newcomer writes them."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

import ptgospa_cvx as pt

MEAN = [[0, 0], None, [2, 1], [3, 1]]
A, B = (pt.Trajectory(id=id, start=1, mean=MEAN) for id in ("a", 7))
SET = pt.TrajectorySet(trajectories=[A, B])
ONLY = pt.Hypothesis(weight=1, trajectories=[A, B])


@pytest.mark.parametrize(
    ("cov", "matrix"),
    [([[2, 1], [1, 3]], [[2, 1], [1, 3]]), ([2, 3], [[2, 0], [0, 3]]), (4, [[4, 0], [0, 4]])],
)
def test_one_cov_and_one_existence_serve_all_steps(cov, matrix):
    short = pt.Trajectory(id=1, start=1, mean=MEAN, cov=cov, existence=0.9)
    covs, existence = [matrix, None, matrix, matrix], [0.9, None, 0.9, 0.9]
    assert short == pt.Trajectory(id=1, start=1, mean=MEAN, cov=covs, existence=existence)
    assert pt.Trajectory.model_validate_json(short.model_dump_json()) == short
    assert not short.cov.flags.writeable
    assert not short.existence.flags.writeable


@pytest.mark.parametrize("field", [{"cov": [[1]]}, {"existence": 0.5}])
@pytest.mark.parametrize("pooled", [False, True])
def test_a_file_spells_out_every_step(tmp_path, field, pooled):
    listed = [{"id": 1, "start": 1, "mean": [[0], [1]], **field}]
    mixture = {"pool": listed, "hypotheses": [{"weight": 1, "trajectories": [0]}]}
    (tmp_path / "a.json").write_text(json.dumps(mixture if pooled else {"trajectories": listed}))
    with pytest.raises(pt.InputError, match="must have shape"):
        pt.read(tmp_path / "a.json")


def recorded(existence):
    log = pt.Recorder()
    log.add(1, [1], [[0]], existence=existence)
    return log.to_set()


def with_distances(existence):
    distances = pt.Distances()
    distances.add(1, [1], [1], [[0]], estimate_existence=existence)
    return distances.estimate


WAYS = [
    lambda r: pt.TrajectorySet(
        trajectories=pt.Trajectory(id=1, start=1, mean=[[0]], existence=[r])
    ),
    lambda r: pt.TrajectorySet.from_dense([[[0]]], existence=r),
    lambda r: pt.read(pd.DataFrame({"time": [1], "id": 1, "x": 0, "existence": r})),
    recorded,
    with_distances,
]


@pytest.mark.filterwarnings("ignore:.*nothing-left")
@pytest.mark.parametrize("make", WAYS)
def test_round_off_is_forgiven_and_nothing_more(make):
    for given, meant in ((1 + 2e-16, 1), (1 + 1.2e-7, 1), (-1e-17, 0), (1e-30, 1e-30)):
        assert make(given).trajectories[0].probability.tolist() == [meant]
    for given in (1.001, -0.001):
        with pytest.raises(ValueError, match=r"must lie in \[0, 1\]"):
            make(given)


def test_a_weight_just_below_zero_is_zero():
    assert pt.Hypothesis(weight=1 - 0.9 - 0.1, trajectories=[]).weight == 0
    with pytest.raises(ValidationError):
        pt.Hypothesis(weight=-0.01, trajectories=[])


def test_one_stands_for_a_list_of_one_and_a_set_for_its_trajectories():
    assert pt.TrajectorySet(trajectories=A).trajectories == (A,)
    assert pt.TrajectorySet(trajectories=SET) == SET
    assert pt.Hypothesis(weight=1, trajectories=SET) == ONLY
    assert pt.Mixture(hypotheses=ONLY).hypotheses == (ONLY,)


@pytest.mark.parametrize(
    ("model", "fields", "message"),
    [
        (pt.TrajectorySet, {"trajectories": [SET, SET]}, "give its .trajectories"),
        (pt.TrajectorySet, {"trajectories": pt.Mixture(hypotheses=ONLY)}, "got a Mixture"),
        (pt.TrajectorySet, {"trajectories": np.zeros((3, 4, 2))}, "from_dense"),
        (pt.TrajectorySet, {"trajectories": SET.model_copy(update={"dims": [*"xy"]})}, "be lost"),
        (pt.Mixture, {"hypotheses": SET}, r"Hypothesis\(weight="),
        (pt.Mixture, {"hypotheses": [SET, SET]}, r"Hypothesis\(weight="),
        (pt.Mixture, {"hypotheses": [A, B]}, "got a Trajectory"),
    ],
)
def test_any_other_slip_gets_one_error(model, fields, message):
    with pytest.raises(ValidationError, match=message) as refusal:
        model(**fields)
    assert refusal.value.error_count() == 1


@pytest.mark.parametrize("given", [A, [A, B]])
@pytest.mark.parametrize(
    "call",
    [
        lambda given: pt.ptgospa(SET, given, c=1, gamma=1),
        lambda given: pt.gospa(given, given, c=1),
        lambda given: pt.gospa(SET, given, c=1),
        lambda given: pt.write(given, "never.json"),
        pt.to_frame,
        pt.read,
    ],
)
def test_trajectories_in_place_of_a_set_are_told_how_to_make_one(call, given):
    with pytest.raises(pt.InputError, match=r"TrajectorySet\(trajectories=...\)"):
        call(given)


def test_counting_and_picking():
    assert (len(SET), SET.ids) == (2, ["a", 7])
    assert SET.trajectory("a") is A
    assert SET.trajectory(7) is SET.trajectory("7") is SET.trajectory(np.float64(7)) is B
    with pytest.raises(pt.InputError, match=r"no trajectory has the id 0; the set has 'a'.* 7"):
        SET.trajectory(0)


def test_a_set_is_still_no_sequence():
    empty = pt.TrajectorySet(trajectories=[])
    assert bool(empty)
    assert [name for name, _ in SET] == [*dict(SET)] == ["format", "dims", "grid", "trajectories"]
    assert np.array([SET, SET]).shape == (2,)
    assert pd.DataFrame({"tracks": [SET, empty]})["tracks"][0] is SET


@pytest.mark.slow
def test_a_type_checker_takes_lists_and_refuses_a_misspelt_field(tmp_path):
    api = pytest.importorskip("mypy.api")
    (tmp_path / "use.py").write_text(
        "import ptgospa_cvx as pt\n"
        "a = pt.Trajectory(id=1, start=1, mean=[[1.0], None], cov=[[[0.2]], None], existence=0.9)\n"
        "pt.TrajectorySet(trajectories=[a], dims=['x'])\n"
        "pt.Mixture(hypotheses=[pt.Hypothesis(weight=1, trajectories=[a])])\n"
        "print(a.mean.shape)\n"
        "pt.Trajectory(id=1, start=1, mean=[[1.0]], covariance=1)\n"
    )
    out, _, _ = api.run([str(tmp_path / "use.py"), "--follow-imports=silent"])
    assert re.findall(r"use.py:(\d+): error", out) == ["6"], out
