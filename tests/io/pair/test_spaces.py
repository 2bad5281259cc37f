"""What a state is, where that depends on both sides."""

import pytest

import ptgospa_cvx as pt
from tests.io.samples import KITTI


def distance(save, truth, estimate, **options):
    pair = pt.read_pair(save(truth), save(estimate), **options)
    return pt.ptgospa(*pair, c=1e6, gamma=1).value


def test_metres_across_the_date_line(save):
    east, west = "time,id,lat,lon\n1,1,0,179.999\n", "time,id,Longitude,Latitude\n1,1,-179.999,0\n"
    assert distance(save, east, west, geodetic=True) == pytest.approx(222.639, rel=1e-5)
    sets = [pt.read(save(each), geodetic=True) for each in (east, west)]
    assert pt.ptgospa(*sets, c=1e6, gamma=1).value == pytest.approx(222.639, rel=1e-5)


def test_heights(save):
    feet, metres = (
        "time,id,lat,lon,alt_ft\n1,1,50,8,1000\n",
        "time,id,lat,lon,height\n1,1,50,8,300\n",
    )
    assert distance(save, feet, metres, geodetic=True) == pytest.approx(4.8)
    with pytest.warns(pt.PtgospaWarning, match="has no height, so alt_ft .* is unused"):
        assert distance(save, feet, "time,id,lat,lon\n1,1,50,8\n", geodetic=True) == 0


def test_a_covariance_keeps_its_size(save):
    path = save("time,id,lon,lat,var_lon,var_lat\n1,1,0,0,9,4\n")
    (track,) = pt.read(path, geodetic=True).trajectories
    assert track.cov[0].diagonal() == pytest.approx([0, 9, 4])


def test_geodetic_needs_named_angles(save):
    plain = "time,id,x,y\n1,1,8,50\n"
    with pytest.raises(pt.InputError, match="columns='lat=NAME,lon=NAME"):
        distance(save, plain, plain, geodetic=True)
    assert distance(save, plain, plain, geodetic=True, columns="lon=x,lat=y") == 0
    pair = pt.read_pair(
        save("time,id,lat,lon\n1,1,8,50\n"), save(""), geodetic=True, allow="empty-side"
    )
    assert pair[1].trajectories == ()


def test_a_padded_third_coordinate_meets_a_plane(save):
    assert distance(save, "frame,id,x,y,z\n1,1,1,2,0\n", "frame,id,x,y\n1,1,4,6\n") == 5


@pytest.mark.parametrize(
    ("truth", "estimate", "options", "message"),
    [
        (KITTI, "0,1,10,20,30,40\n", {"dims": "x,y"}, "in the world, but .* in the image"),
        ("1,1,10,20,4,6\n", "1,1,-1,-1,-1,-1,1,2,3,-1\n", {}, "in the image, but .* in the world"),
        ("t,id,x_m,y_m\n1,1,0,0\n", "t,id,x_px,y_px\n1,1,0,0\n", {}, "is in m and .* in px"),
        ("t,id,head_x,head_y\n1,1,0,0\n", "t,id,tail_x,tail_y\n1,1,0,0\n", {}, "compared with"),
    ],
)
def test_coordinates_of_different_kinds(save, truth, estimate, options, message):
    with pytest.warns(pt.PtgospaWarning, match=message):
        pt.read_pair(save(truth), save(estimate), **options)


def test_a_height_that_one_side_pads(save):
    truth, flat = (
        "t,id,x,y,z\n" + "".join(f"{k},1,{k},2,{z}\n" for k in range(3)) for z in (0.9, 0)
    )
    with pytest.warns(pt.PtgospaWarning, match="z is 0 throughout.*dims='x,y'"):
        pt.read_pair(save(truth), save(flat))
    assert distance(save, truth, flat, dims="x,y") == 0


@pytest.mark.parametrize(
    ("row", "message"), [("50,8,", "alt is empty.*dims='lat,lon'"), (",8,9", "lat is empty")]
)
def test_a_partial_position_is_not_dropped_in_silence(save, row, message):
    truth, estimate = (f"time,id,lat,lon,alt\n1,1,50,8,9\n2,1,{r}\n" for r in ("50,8,9", row))
    with pytest.warns(pt.PtgospaWarning, match=f"line 3: {message}"):
        assert distance(save, truth, estimate, geodetic=True) == pytest.approx(1e6 / 2**0.5)


def test_a_height_is_not_needed_on_the_ground(save):
    table = "time,id,lat,lon,alt\n1,1,50,8,9\n2,1,50,8,\n3,1,,,9\n"
    (track,) = pt.read(save(table), geodetic=True, dims="lat,lon").trajectories
    assert track.present.tolist() == [True, True, False]


@pytest.mark.parametrize("first", [0, 1])
def test_a_numbered_state_may_hold_velocities(save, first):
    header = "time,id," + ",".join(f"State_{first + at}" for at in range(4))
    pair = f"{header}\n1,1,0,0,0,0\n", f"{header}\n1,1,3,12,4,0\n"
    with pytest.warns(pt.PtgospaWarning, match="even velocities; dims='0,2'"):
        assert distance(save, *pair) == pytest.approx(13)
    assert distance(save, *pair, dims="all") == pytest.approx(13)
    assert distance(save, *pair, dims="0,2") == pytest.approx(5)


def test_times_in_two_units(save):
    seconds, milliseconds = (
        "time,id,x\n" + "".join(f"{k * dt},1,0\n" for k in range(1, 5)) for dt in (0.5, 500)
    )
    with pytest.warns(pt.PtgospaWarning) as caught:
        pt.read_pair(save(seconds), save(milliseconds))
    assert "in another unit" in str(caught[0].message)
