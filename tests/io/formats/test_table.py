import numpy as np
import pytest

import ptgospa_cvx as pt
from tests.io.samples import TABLE, TABLE_SET

MOVING = "time,id,vx,y,x,vy,note\n1,1,10,2,1,20,fast\n"
COV = "time,id,x,y,cov_x_x,cov_x_y,cov_y_x,cov_y_y,r\n4,a,0,0,1,0,0,1,1\n"


def state(tracks):
    return tracks.trajectories[0].mean[0].tolist()


def unnamed(*mean):
    return pt.TrajectorySet(trajectories=[pt.Trajectory(id=1, start=1, mean=[mean])])


@pytest.mark.parametrize(
    "header",
    [
        "frame,track_id,x,y,r,cov_xx,cov_xy,cov_yy",
        "Step,Track ID,X (m),Y (m),Existence,var_x,Cov_Y_X,var_y",
        "t,object_id,x,y,probability,Pxx,Pxy,Pyy",
    ],
)
def test_synonyms(save, header):
    assert pt.read(save(header + TABLE[TABLE.index("\n") :])) == TABLE_SET


def test_positions_by_default(save, notes):
    path = save(MOVING)
    assert state(pt.read(path)) == [1, 2]
    assert "using x, y, not vx, vy; dims='NAMES' chooses" in notes.text
    assert "keeps nothing of the columns note" in notes.text
    assert state(pt.read(path, dims="all")) == [10, 2, 1, 20]
    assert state(pt.read(path, dims=["VY", "x"])) == [20, 1]
    with pytest.raises(pt.InputError, match=r"'z' is asked for.*vx, y, x, vy"):
        pt.read(path, dims="x,z")


def test_coordinates_without_positions_are_all_used(save):
    assert pt.read(save("time,id,range,bearing\n1,1,5,6\n")).dims == ("range", "bearing")
    with pytest.raises(pt.InputError, match="line 3: column 'range': '5O' is not a number"):
        pt.read(save("time,id,range,bearing\n1,1,5,6\n2,1,5O,6\n"))


def test_coordinates_are_matched_by_name(save):
    truth, estimate = pt.read_pair(save(MOVING), save("time,id,pos_y,pos_x\n1,1,6,4\n"))
    assert pt.ptgospa(truth, estimate, c=10, gamma=1).value == pytest.approx(5)
    other = save("time,id,x,vx,y,vy\n1,1,1,10,2,20\n")
    truth, estimate = pt.read_pair(save(MOVING), other, dims="all")
    assert truth == estimate


def test_json_with_names_gives_positions_in_a_pair_alone(save):
    whole = pt.read(save(MOVING), dims="all")
    path = save(whole.model_dump_json())
    assert pt.read(path) == whole
    assert [state(side) for side in pt.read_pair(path, path)] == [[1, 2], [1, 2]]


def test_dimensions_differ(save):
    pair = save("time,id,x,y,z\n1,1,1,2,3\n", "a.csv"), save(MOVING, "b.csv")
    message = r"a.csv has dimension 3 \(x, y, z\) and .*b.csv has dimension 2 \(x, y\).*dims='x,y'"
    with pytest.raises(pt.InputError, match=message):
        pt.read_pair(*pair)
    assert [state(side) for side in pt.read_pair(*pair, dims="x,y")] == [[1, 2], [1, 2]]


def test_names_differ(save):
    pair = save(MOVING), save("time,id,north,east\n1,1,2,1\n")
    with pytest.raises(pt.InputError, match="the coordinates differ"):
        pt.read_pair(*pair)
    truth, estimate = pt.read_pair(*pair, truth_dims="x,y", estimate_dims="east,north")
    assert truth == estimate


def test_names_against_indices(save):
    plain, long = save("time,id,y,x\n1,1,2,1\n"), unnamed(1, 10, 2, 20)
    for pair, options in (
        ((plain, long), {"dims": "0,2"}),
        ((unnamed(1, 2), long), {"dims": [0, 2]}),
        ((save(MOVING), unnamed(1, 2)), {"dims": "x,y"}),
        ((save(MOVING), long), {"estimate_dims": "0,2"}),
    ):
        assert [state(side) for side in pt.read_pair(*pair, **options)] == [[1, 2], [1, 2]]
    with pytest.raises(pt.InputError, match="truth_dims=.* estimate_dims="):
        pt.read_pair(save(MOVING), long, dims="0,2")


def test_indices_do_not_swap_named_positions(save):
    pair = pt.read_pair(save("time,id,y,x\n1,1,2,1\n"), unnamed(1, 2, 10, 20), dims="0,1")
    assert [state(side) for side in pair] == [[1, 2], [1, 2]]


def test_deviations_and_marginals(save):
    path = save("time,id,x,y,vx,std_x,sigma_y,cov_vx_vx,cov_x_vx\n1,1,0,0,0,2,3,5,1\n")
    assert pt.read(path).trajectories[0].cov.tolist() == [[[4, 0], [0, 9]]]
    assert pt.read(path, dims="vx,x").trajectories[0].cov.tolist() == [[[5, 1], [1, 4]]]


@pytest.mark.parametrize("cov", ["1,0.3334,0.3333,1", "0.111,0.3334,0.3334,1"])
def test_rounded_covariance(save, cov):
    tracks = pt.read(save(f"{COV}5,a,0,0,{cov},1\n"))
    assert tracks.trajectories[0].cov[1].ravel().tolist() == [float(x) for x in cov.split(",")]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("0,0,1,2,2,1,1", "positive semi-definite"),
        ("0,0,1,0.5,0,1,1", "symmetric"),
        ("0,0,1,0,0,1,1.5", r"existence must lie in \[0, 1\]"),
        ("0,0,1,0,0,1,", "existence"),
        ("inf,0,1,0,0,1,1", "infinity"),
        ("0,,1,0,0,1,1", "NaN"),
        ("0,0,,,,,1", "NaN"),
    ],
)
def test_bad_state_names_trajectory_and_step(save, row, cause):
    with pytest.raises(pt.InputError, match=f"line 3: trajectory 'a', step 5: .*{cause}"):
        pt.read(save(f"{COV}5,a,{row}\n"))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("cov_x_x,cov_x_y", "no column cov_y_y"),
        ("cov_0_0,cov_1_1", "'cov_0_0' looks like a covariance"),
        ("hypothesis,other", "needs a column 'weight'"),
    ],
)
def test_incomplete_columns(save, columns, message):
    with pytest.raises(pt.InputError, match=message):
        pt.read(save(f"time,id,x,y,{columns}\n1,1,0,0,1,1\n"))


def test_row_without_coordinates_is_a_hole(save):
    tracks = pt.read(save("time,id,x,y,var_x,var_y\n1,1,,,,\n2,1,3,4,1,1\n3,1,NaN,NaN,NaN,NaN\n"))
    assert tracks.trajectories[0].present.tolist() == [False, True, False]


def test_score_and_class_columns(save):
    path = save("time,id,x,conf,class\n1,1,0,0.5,car\n1,2,0,0.25,bus\n")
    assert pt.read(path).trajectories[0].existence is None
    (bus,) = pt.read(path, scores="probability", cls="Bus").trajectories
    assert (bus.id, bus.existence.tolist()) == (2, [0.25])


def test_mixture(save):
    text = "hypothesis,weight,time,id,x\nb,0.25,1,1,5\na,0.5,1,1,5\na,0.5,1,2,6\nc,0.25,,,\n"
    mixture = pt.read(save(text))
    assert [one.weight for one in mixture.hypotheses] == [0.5, 0.25, 0.25]
    assert [own.tolist() for own in mixture.members()] == [[0, 1], [0], []]
    with pytest.raises(pt.InputError, match=r"line 4: hypothesis 'a' has weight 0.4, but 0.5"):
        pt.read(save(text.replace("0.5,1,2", "0.4,1,2")))
    with pytest.raises(pt.InputError, match="add up to"):
        pt.read(save(text.replace("0.25", "0.2")))


def test_columns_that_hint_at_another_meaning(save):
    with pytest.warns(pt.PtgospaWarning, match="unused"):
        pt.read(save("time,id,x,weight\n1,1,0,1\n1,2,0,2\n"))
    with pytest.raises(pt.InputError, match=r"2 sequences in column 'run' \(1, 2\).*one scene"):
        pt.read(save("time,id,x,run\n1,1,0,1\n1,2,0,2\n"))


def test_floats_are_read_to_the_last_bit(save):
    values = np.random.default_rng(0).normal(size=2000) * np.logspace(-30, 30, 2000)
    text = "time,id,x\n" + "".join(f"{k},1,{x!r}\n" for k, x in enumerate(values.tolist()))
    assert np.array_equal(pt.read(save(text)).trajectories[0].mean[:, 0], values)
