import json

import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.cli import main
from tests.io.samples import MOT, MOT_SET, MOT_TRUTH

ODD = "Bild,id,x,y,vx,r,<b>\n1,1,0,0,1,0.5,a\n2,1,1,0,1,0.5,b\n"


def roles(reading):
    return [(column["role"], column["ground"]) for column in reading["columns"]]


def test_every_column_has_a_role_and_a_ground(save):
    found = pt.inspect(save(ODD), columns="step=Bild")
    (reading,) = json.loads(json.dumps(found.to_dict()))["readings"].values()
    assert roles(reading) == [
        ("step", "user"),
        ("id", "name"),
        *[("coordinate", "name")] * 2,
        ("unused", "name"),
        ("existence", "guess"),
        ("unused", "name"),
    ]
    assert (reading["state"], reading["states"], reading["steps"]) == (["x", "y"], 2, [1, 2])
    assert "existence=r" in found.warnings[0]
    assert ["6", "r", "existence", "a", "guess"] in [
        line.split() for line in str(found).splitlines()
    ]
    assert "&lt;b&gt;" in found._repr_html_()


def test_a_refused_source_is_still_shown(save):
    found = pt.inspect(save(ODD), save(MOT))
    assert "no time among" in found.error
    first, second = found.readings.values()
    assert (roles(first)[1], roles(second)[6]) == (("id", "name"), ("score", "format"))
    assert "Refused" in str(found)
    assert "cannot read the file" in pt.inspect("none.csv", save(MOT)).error


def test_sets_and_frames():
    frame = pd.DataFrame({"time": range(9), "id": 1, "bearing": 179.0})
    assert "periodic=" in pt.inspect(frame, frame.assign(bearing=-179.0)).warnings[0]
    assert not pt.inspect(frame, frame.assign(bearing=-179.0), periodic={"bearing": 360}).warnings
    found = pt.inspect(MOT_SET, MOT_SET)
    assert [each["trajectories"] for each in found.readings.values()] == [2, 2]


def test_strict(save):
    with pytest.raises(pt.InputError, match="existence=r.*strict=True"):
        pt.inspect(save(ODD), columns="step=Bild", strict=True)
    with pytest.raises(pt.InputError, match="existence=r.*strict=True"):
        pt.read(save(ODD), columns="step=Bild", strict=True)


def test_the_command(save, capfd):
    odd, pair = str(save(ODD)), [str(save(MOT_TRUTH)), str(save(MOT))]
    assert main(["inspect", *pair, "--strict", "--json"]) == 0
    assert list(json.loads(capfd.readouterr().out)["readings"]) == pair
    for flags, status, said in (
        ("--columns step=1", 0, "warning: "),
        ("--columns step=1 --strict", 2, "error under --strict"),
        ("", 2, "no time among"),
    ):
        assert main(["inspect", odd, *flags.split()]) == status
        out, err = capfd.readouterr()
        assert "existence" in out
        assert said in err
