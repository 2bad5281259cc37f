"""Only numbers say what the decimal mark is."""

import pytest

import ptgospa_cvx as pt


def table(separator, *columns):
    rows = zip(("time", 1, 2), ("id", 1, 1), *columns, strict=True)
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def states(path):
    return pt.read(path, dims="x").trajectories[0].mean[:, 0].tolist()


TEXTS = [
    ("lanes", "lanes 1,2", "clear"),
    ("lanes", '"a;1,2;b"', '"a\t1,2\tb"'),
    ("lanes", '"1,2"', "clear"),
    ("lanes", '"first\n1,2\nlast"', ""),
    ("note", '"1,2"', ""),
    ("class", '"1,2"', '"1,2"'),
    ("class", '"car"', '"car"'),
]


@pytest.mark.parametrize("separator", ["\t", "|", ","])
@pytest.mark.parametrize("text", TEXTS)
def test_a_comma_in_text_is_no_decimal_mark(save, separator, text):
    text = [f'"{cell}"' if separator in cell and '"' not in cell else cell for cell in text]
    assert states(save(table(separator, ("x", "1.234", "1.334"), text))) == [1.234, 1.334]


@pytest.mark.parametrize("text", [("lanes", "v 1.5", "v 2.5"), ("label", "1.5", "1.5")])
def test_a_point_in_text_is_no_decimal_mark(save, text):
    assert states(save(table(";", ("x", "1,234", "1,334"), text))) == [1.234, 1.334]


def test_text_does_not_settle_a_doubt(save):
    with pytest.raises(pt.InputError, match="may mark decimals or thousands"):
        pt.read(save(table(";", ("x", "1.234", "1.334"), ("lanes", "at 0.5 m", "clear"))))


@pytest.mark.parametrize("other", [("speed", "0,5", "NA"), ("speed", "1 000,5", "2")])
def test_another_column_of_numbers_does(save, other):
    assert states(save(table("\t", ("x", "1,234", "1,334"), other))) == [1.234, 1.334]


def test_the_proof_may_come_late(save):
    rows = "".join(f"{step}\t1\t1,234\n" for step in range(1500))
    assert states(save(f"time\tid\tx\n{rows}1500\t1\t0,5\n"))[-2:] == [1.234, 0.5]


@pytest.mark.parametrize("ending", ["", "\n"])
@pytest.mark.parametrize("times", [1, 2, 3])
def test_a_header_may_stand_again_any_number_of_times(save, times, ending):
    header = "time,id,x\n"
    text = f"{header}1,1,5\n{header * times}2,1,6\n{header * times}".strip() + ending
    assert states(save(text)) == [5, 6]
    assert pt.inspect(save(text)).rows["source"]["repeated-header"] == 2 * times


def test_positions_outrank_an_id_with_a_point(save):
    path = save("time;id;x\n1;7.0;1,234\n2;7.0;1,5\n")
    assert states(path) == [1.234, 1.5]


@pytest.mark.parametrize(
    ("separator", "x", "other"),
    [
        ("\t", ("x", "1.234", "1.334"), ("lanes", "1,2", "3")),
        (",", ("x", "1.234", "1.334"), ("lanes", '"1,2"', '"2,3"')),
        (";", ("x", "1,234", "1,334"), ("firmware", "1.5", "1.5")),
    ],
)
def test_a_column_of_unknown_meaning_makes_no_thousands_of_positions(save, separator, x, other):
    with pytest.raises(pt.InputError, match="may mark decimals or thousands"):
        pt.read(save(table(separator, x, other)), dims="x")


def test_hundreds_bear_out_thousands(save):
    assert states(save(table(";", ("x", "912", "1.334"), ("tempo", "0,5", "2")))) == [912, 1334]
