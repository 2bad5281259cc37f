"""Times as a spreadsheet leaves them."""

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.io.load.parsing import parse_sheet
from ptgospa_cvx.io.load.times import from_serial, read_times
from tests.io.samples import steps_of, track

NOON = pd.Timestamp("2024-03-14 12:00:00").timestamp()  # Excel's 45365.5.


def times(cells, column="time"):
    return read_times(parse_sheet(track(cells, column=column), "log"), 0)


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [
        (["00:01.5", "00:02.0", "1:02.5"], [1.5, 2, 62.5]),
        (['"00:01,5"', '"00:02,0"'], [1.5, 2]),
        (["41:59", "42:00"], [2519, 2520]),
        (["59:59.0", "60:00.0"], [3599, 3600]),
        (["59:59", "1:00:00"], [3599, 3600]),
        (["00:00.0", "20:00.0", "40:00.0", "00:00.0"], [0, 1200, 2400, 0]),
        (["45365.1", "45365.2"], [45365.1, 45365.2]),
        (["45365", "45366"], [45365, 45366]),
    ],
)
def test_plain_times_get_no_warning(cells, seconds):
    assert times(cells).values.tolist() == seconds


@pytest.mark.parametrize(
    ("cells", "seconds", "message"),
    [
        (["59:59.5", "00:00.0", "00:00.5"], [3599.5, 3600, 3600.5], "again at the hour"),
        (["00:00.0", "59:59.5", "00:00.5"], [3600, 3599.5, 3600.5], "again at the hour"),
        (
            ["59:59.0", "00:00.0", "25:00.0", "50:00.0", "59:59.0", "00:00.0"],
            [3599, 3600, 5100, 6600, 7199, 7200],
            "read as running on",
        ),
        (
            ["25:00.0", "50:00.0", "59:59.0", "00:00.0", "25:00.0", "10:00.0"],
            [1500, 3000, 3599, 0, 1500, 600],
            "may start again at the hour",
        ),
        (["23:59:59", "00:00:00"], [86399, 86400], "again at midnight"),
        (["12:30", "12:31"], [45000, 45060], "as hours and minutes.*00:12:30"),
    ],
)
def test_a_guess_is_stated(cells, seconds, message):
    with pytest.warns(pt.PtgospaWarning, match=f"log, column 'time': .*{message}"):
        assert times(cells).values.tolist() == seconds


def test_a_bad_clock_is_refused_with_its_line():
    with pytest.raises(pt.InputError, match="line 3: column 'time': '00:61.0' is no time"):
        times(["00:01.0", "00:61.0"])


@pytest.mark.parametrize(
    ("dt", "digits", "column"), [(1, 5, "time"), (0.1, 10, "time"), (0.04, 8, "t"), (60, 5, "date")]
)
def test_serial_dates(dt, digits, column):
    seconds = dt * np.arange(40)
    with pytest.warns(pt.PtgospaWarning, match="Excel's dates, this one as 2024-03-14 12:00:00"):
        found = times([f"{45365.5 + each / 86400:.{digits}f}" for each in seconds], column)
    assert found.dates
    assert found.values - NOON == pytest.approx(seconds, abs=1e-6)


def test_serial_dates_meet_written_ones(save):
    truth = save(track(f"2024-03-14 12:00:0{second}" for second in range(5)))
    estimate = save(track(f"{45365.5 + second / 86400:.5f}" for second in range(2, 5)))
    with pytest.warns(pt.PtgospaWarning, match="Excel's dates"):
        first, second = map(steps_of, pt.read_pair(truth, estimate, shift=0))
    assert second[0] == first[0][2:]


def test_whole_days_are_dates_only_on_request():
    with pytest.warns(pt.PtgospaWarning, match="2024-03-14"):
        assert from_serial(times([45365, 45366]), "log").values[1] == NOON + 43200
    assert not from_serial(times([1, 2]), "log").dates
