import pytest
from matplotlib.figure import Figure

import ptgospa_cvx as pt
from tests.metrics.cases import line

GAP = pt.examples.integrality_gap()[:2]


def drawn(result, **keywords):
    ax = pt.plots.landscape(result, ax=Figure().subplots(), **keywords)
    return ax, [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("gamma", [(1, 10), 3])
def test_the_map_has_the_winners_and_the_users_point(gamma):
    estimates = {"steady": line([5, 5]), "erratic": line([0, 200]), "twin": line([5, 5])}
    board = pt.Board(
        {n: pt.landscape(line([0, 0]), e, c=(1, 50), gamma=gamma) for n, e in estimates.items()}
    )
    ax, legend = drawn(board, at=(20, 3))
    assert [text.split(":")[0] for text in legend] == [
        *("erratic", "steady", "twin", "undecided"),
        "c = 20, gamma = 3",
    ]
    assert (ax.get_xscale(), ax.get_xlim()) == ("log", (1, 50))
    assert ax.patches[0].get_hatch()
    assert ax.collections[0].get_array().mask.mean() == pytest.approx(board.undecided, abs=0.01)
    assert ax.lines[-1].get_xdata()[0] == 20


def test_the_contours_span_the_values():
    land = pt.landscape(*GAP, c=(2, 20), gamma=(1, 30))
    ax, legend = drawn(land)
    assert ax.collections[0].zmax == pytest.approx(land.bounds(20, 30)[1])
    assert f"{len(land.solves)} solves" in legend
    assert drawn(pt.landscape(GAP[0], GAP[0], c=(2, 20), gamma=(1, 30)))[1][0] == "0 everywhere"
    assert "bounds" in drawn(pt.landscape(*GAP, c=10, gamma=(1, 30)))[1]


def test_the_gap_is_shaded():
    ax, legend = drawn(pt.gaps.paths(*GAP, c=10, gamma=(1, 30), p=1))
    assert legend == ["exact", "relaxed", "gap"]
    assert [(patch.get_x(), patch.get_width()) for patch in ax.patches] == [(5, 5)]


def test_what_cannot_be_drawn():
    with pytest.raises(pt.InputError, match="no range to draw"):
        drawn(pt.landscape(*GAP, c=10, gamma=8))
    with pytest.raises(pt.InputError, match="expected a landscape"):
        drawn(pt.compare(*GAP, c=10, gamma=8))
    with pytest.raises(pt.InputError, match="outside the range"):
        drawn(pt.landscape(*GAP, c=10, gamma=(1, 8)), at=(9, 2))
