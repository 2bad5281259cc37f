"""Dates as people and programs write them. These hold on pandas 2.2 and 2.3 too."""

from datetime import UTC, datetime, timedelta

import pytest

import ptgospa_cvx as pt
from ptgospa_cvx.io.load.parsing import parse_sheet
from ptgospa_cvx.io.load.times import read_times

MIDNIGHT = datetime(2024, 3, 14, tzinfo=UTC)


def seconds(cells):
    text = "time,id,x\n" + "".join(f'"{cell}",1,2\n' for cell in cells)
    times = read_times(parse_sheet(text, "log"), 0)
    return (times.values - times.dates * MIDNIGHT.timestamp()).tolist()


@pytest.mark.parametrize(
    "pattern",
    [
        "3/14/2024 {hour}:%M:%S %p",
        "3/14/24 {hour}:%M:%S %p",
        "14/03/2024 %I:%M:%S%p",
        "2024-03-14 {hour}:%M:%S.000 {half}.m.",
        "March 14, 2024 at {hour}:%M:%S\N{NARROW NO-BREAK SPACE}%p",
        "14-Mar-24 %H:%M:%S %p",
        "{hour}:%M:%S %p",
    ],
)
@pytest.mark.parametrize("first", [0, 1, 11, 12, 13, 23])
def test_a_clock_of_twelve_hours_may_start_at_any_hour(pattern, first):
    expected = [3600 * hour + 61 for hour in range(first, 24)]
    moments = [MIDNIGHT + timedelta(seconds=each) for each in expected]
    cells = [
        each.strftime(pattern).format(hour=each.hour % 12 or 12, half="ap"[each.hour // 12])
        for each in moments
    ]
    assert seconds(cells) == expected


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["2024-03-14 02:00:01+02:00", "2024-03-14 00:00:02"], [1, 2]),
        (["2024-03-14 00:00:01", "2024-03-13T23:00:02-01", "2024-03-14 00:00:03"], [1, 2, 3]),
        (["20240314T020001+0200", "20240314T000002"], [1, 2]),
        (["3/13/2024 20:30:01 -03:30", "3/14/2024 00:00:02"], [1, 2]),
        (["2024-03-14 01:00:01 +0100 CET"], [1]),
        (["3/14/2024, 1:00:01 AM GMT+1", "3/14/2024, 5:30:02 AM GMT+5:30"], [1, 2]),
        (["Thu Mar 14 00:00:01 UTC 2024", "Thu Mar 14 01:00:02 +0100 2024"], [1, 2]),
        (["14.03.2024 00:00:01,5", "14.03.2024 00:00:02"], [1.5, 2]),
        (["3/14/2024", "3/14/2024 12:01 AM", "3/14/2024 1 PM"], [0, 60, 46800]),
    ],
)
def test_each_date_has_its_own_zone_and_digits(cells, expected):
    assert seconds(cells) == expected


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["2024-03-14 12:00:01 EST"], "line 2: .*'EST' is no zone.*offset"),
        (["Thu Mar 14 12:00:01 CEST 2024"], "'CEST' is no zone"),
        (["12:00:01 EST 14/03/2024"], "is no time"),
        (["2024-03-14 12:00:01 UTC", "2024-03-14 12:00:02 IST"], "line 3: .*is no time"),
        (["3/14/2024 1:00:01 PM", "3/14/2024 13:00:02 AM"], "line 3: .*is no time"),
        (["3/4/24 1:00:01 PM"], "day or month may come first"),
    ],
)
def test_a_date_that_could_mean_two_things_is_refused(cells, message):
    with pytest.raises(pt.InputError, match=message):
        seconds(cells)
