import pickle

import numpy as np
import pytest
from pydantic import ValidationError

import ptgospa_cvx as pt
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.settings import Settings
from tests.metrics.cases import CASES

EYE = np.eye(2).tolist()


def track(**fields):
    return pt.Trajectory(**{"id": 7, "start": 3, "mean": [[0, 1], [2, 3]]} | fields)


@pytest.mark.parametrize("side", ["truth", "estimate"])
def test_json_is_lossless(side):
    for case in CASES.values():
        tracks = pt.TrajectorySet.model_validate(case[side])
        assert tracks.model_dump(mode="json") == case[side]
        assert pt.TrajectorySet.model_validate_json(tracks.model_dump_json()) == tracks


def test_none_and_nan_are_the_same_hole():
    listed = track(mean=[[0, 1], None], cov=[EYE, None], existence=[0.5, None])
    nan = np.nan
    assert listed == track(
        mean=[[0, 1], [nan, nan]], cov=[EYE, np.full((2, 2), nan)], existence=[0.5, nan]
    )
    assert listed.probability.tolist() == [0.5, 0]
    assert listed != track(mean=[[0, 1], None], cov=[EYE, None], existence=[0.6, None])


def test_a_trajectory_cannot_be_changed():
    mean = np.zeros((2, 2))
    made = track(mean=mean)
    mean[0] = 9
    assert not made.mean.any()
    with pytest.raises(ValueError, match="read-only"):
        made.mean[0] = 1
    with pytest.raises(ValidationError, match="frozen"):
        made.start = 0


def test_reprs_are_short():
    tracks = pt.TrajectorySet(trajectories=[track(mean=np.zeros((1000, 2)))])
    assert repr(tracks) == "TrajectorySet(1 trajectory, steps 3 to 1002, 2-D)"
    assert repr(tracks.trajectories[0]) == "Trajectory(id=7, steps 3 to 1002, 2-D point)"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"mean": [1, 2]}, "trajectory 7: mean must have shape"),
        ({"mean": []}, "at least one step"),
        ({"mean": [[1], [1, 2]]}, "different lengths"),
        ({"mean": [["1", "2"]]}, "numbers only"),
        ({"mean": [[0, 0], [0, np.nan]]}, "trajectory 7, step 4: mean has NaN"),
        ({"mean": [[np.inf, 0]]}, "step 3: mean has .*infinity"),
        ({"existence": [1, 1.2]}, r"step 4: existence must lie in \[0, 1\], got 1.2"),
        ({"existence": [1, None]}, "step 4: existence must lie"),
        ({"existence": [1]}, "existence must have shape"),
        ({"mean": [[0, 0], None], "existence": [1, 0.5]}, "step 4: mean is a hole"),
        ({"cov": [EYE]}, "cov must have shape"),
        ({"cov": np.eye(3)}, r"cov has shape \(3, 3\), which does not broadcast"),
        ({"cov": [1, 2]}, "ambiguous"),
        ({"existence": 1.00001}, r"step 3: existence must lie in \[0, 1\]"),
        ({"cov": [EYE, None]}, "step 4: cov has NaN"),
        ({"cov": [EYE, [[1, 2], [2, 1]]]}, "step 4: cov is not symmetric positive"),
        ({"cov": [[[1, 0.5], [0, 1]], EYE]}, "step 3: cov is not symmetric positive"),
        ({"cov": [[[1e6, 0], [0, -1]], EYE]}, "step 3: cov is not symmetric positive"),
        ({"box": [[0, 0, 1, 1], [0, 0, -1, 1]]}, "step 4: box has a negative"),
        ({"id": 1.5}, "integer or text"),
        ({"start": 1.5}, "integer"),
        ({"covariance": [EYE, EYE]}, "Extra inputs"),
    ],
)
def test_a_bad_trajectory_is_refused(fields, message):
    with pytest.raises(ValidationError, match=message):
        track(**fields)


def test_a_covariance_off_by_rounding_is_kept_as_given():
    cov = [[[1, 1.001], [1.0009, 1]], [[0, 0], [0, 0]]]
    assert track(cov=cov).cov.tolist() == cov


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"trajectories": [track(), track(id="7")]}, "duplicate trajectory id '7'"),
        ({"trajectories": [track(), track(id=8, mean=[[0]])]}, "dimensions differ"),
        ({"trajectories": [track()], "dims": ["x"]}, "dims has 1 names"),
        ({"trajectories": [], "format": "ptgospa/3"}, "ptgospa/1"),
    ],
)
def test_a_bad_set_is_refused(fields, message):
    with pytest.raises(ValidationError, match=message):
        pt.TrajectorySet(**fields)


def test_a_mixture_stores_equal_trajectories_once():
    hypotheses = [{"weight": 0.5, "trajectories": [track(), track(id=n)]} for n in (1, 2)]
    mixture = pt.Mixture(hypotheses=hypotheses)
    copies = (
        pickle.loads(pickle.dumps(mixture)),
        pt.Mixture.model_validate_json(mixture.model_dump_json()),
    )
    for each in (mixture, *copies):
        assert each == mixture
        assert [own.tolist() for own in each.members()] == [[0, 1], [0, 2]]


@pytest.mark.parametrize(
    ("weights", "message"),
    [((0.5, 0.4), "add up to 0.9"), ((1.5, -0.5), "greater than or equal to 0")],
)
def test_bad_hypothesis_weights_are_refused(weights, message):
    with pytest.raises(ValidationError, match=message):
        pt.Mixture(hypotheses=[{"weight": weight, "trajectories": []} for weight in weights])


def test_a_point_estimate_keeps_the_means_above_the_threshold():
    unsure = [track(existence=[0.9, 0.5], cov=[EYE, EYE]), track(id=8, existence=[0.1, 0.1])]
    certain = pt.TrajectorySet(trajectories=unsure).point_estimate()
    assert certain.trajectories == (track(mean=[[0, 1], None]),)


def test_a_window_includes_both_ends_and_keeps_step_numbers():
    mean, r = [[3, 0], [4, 0], None, [6, 0]], [0.3, 0.4, None, 0.6]
    tracks = [
        track(mean=mean, existence=r, cov=[EYE, EYE, None, EYE]),
        track(id="early", start=1),
        track(id="hollow", mean=[[0, 0], None, None, None, [0, 0]]),
    ]
    whole = pt.TrajectorySet(trajectories=tracks, dims=("x", "y"), grid=pt.TimeGrid(dt=2))
    inside = track(start=4, mean=mean[1:], existence=r[1:], cov=[EYE, None, EYE])
    assert whole.window(4, 6) == whole.model_copy(update={"trajectories": [inside]})
    assert whole.window(None, None) == whole.window(-5, 99) == whole
    assert whole.window(None, 1).steps == range(1, 2)
    assert whole.window(50, 60).trajectories == ()
    with pytest.raises(pt.InputError, match="first step, 6, is after its last, 4"):
        whole.window(6, 4)
    with pytest.raises(pt.InputError, match="step numbers or None, got 1.5"):
        whole.window(1.5, 4)


def test_hypotheses_that_agree_within_a_window_share_their_trajectory():
    hypotheses = [{"weight": 0.5, "trajectories": [track(mean=[[0, 0], [x, 0]])]} for x in (1, 2)]
    early = pt.Mixture(hypotheses=hypotheses).window(3, 3)
    assert early.distinct == (track(mean=[[0, 0]]),)
    assert [one.weight for one in early.hypotheses] == [0.5, 0.5]


@pytest.mark.parametrize(
    ("model", "update", "message"),
    [
        (track(), {"existence": [2.5, 1]}, "existence must lie"),
        (track(), {"covariance": [EYE, EYE]}, "Extra inputs"),
        (pt.TrajectorySet(trajectories=[]), {"trajectories": [track(), track()]}, "duplicate"),
        (pt.Hypothesis(weight=1, trajectories=[]), {"weight": -1}, "greater than or equal"),
        (pt.Mixture(hypotheses=[{"weight": 1, "trajectories": []}]), {"hypotheses": []}, "add up"),
        (pt.TimeGrid(dt=1), {"dt": 0}, "greater than 0"),
        (Parameters(c=1, gamma=1), {"p": 0.5}, "greater than or equal to 1"),
        (Settings(), {"method": "quick"}, "'exact' or 'relaxed'"),
    ],
)
def test_a_changed_copy_is_validated(model, update, message):
    with pytest.raises(ValidationError, match=message):
        model.model_copy(update=update)


def test_a_changed_copy_keeps_the_other_fields():
    copy = track(existence=[0.5, 1]).model_copy(update={"mean": [[9, 9], [8, 8]]})
    assert copy == track(existence=[0.5, 1], mean=[[9, 9], [8, 8]])
