"""Against the filters of github.com/Agarciafernandez/MTT, on the same measurements."""

import numpy as np
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.tracking import track
from ptgospa_cvx.tracking.files import read_measurements

OUTSIDE = {"tpmb": [38.3, 24.5, 40.8], "tpmbm": [34.7, 62.5, 40.4]}


@pytest.mark.slow
@pytest.mark.parametrize("name", OUTSIDE)
def test_the_error_is_near_the_outside_one_or_lower(data, name):
    truth, errors = pt.read(data / "study" / "truth.csv"), []
    for run in (1, 2, 3):
        estimate = track(
            read_measurements(data / "study" / f"run0{run}.csv"), filter=name
        ).estimate()
        scored = pt.tgospa(truth, estimate, c=10, gamma=2, method="relaxed", dims=["x", "y"])
        errors.append(scored.value)
    print(name, errors)
    assert np.linalg.norm(errors) < 1.1 * np.linalg.norm(OUTSIDE[name])
