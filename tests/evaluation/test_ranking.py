from itertools import product

import numpy as np
import pandas as pd
import pytest

import ptgospa_cvx as pt
from tests.evaluation.datasets import make
from tests.plots.pictures import new_axes, written


def table(p=2, **trackers):
    rows = [
        {"tracker": name, "sequence": f"s{n}", "combined": False, "value": value}
        for name, values in trackers.items()
        for n, value in enumerate(values)
    ]
    made = pd.DataFrame(rows).assign(status="optimal")
    made.attrs["run"] = {"parameters": {"p": p}}
    return made


@pytest.mark.filterwarnings("error")
def test_the_bootstrap_agrees_with_every_possible_sample():
    values = np.random.default_rng(1).uniform(1, 5, (3, 6))
    ranking = pt.rank(table(3, **dict(zip("abc", values, strict=True))), samples=40_000, level=0.9)
    every = (values[:, list(product(range(6), repeat=6))] ** 3).sum(axis=2) ** (1 / 3)
    assert ranking["rank"].tolist() == [1, 2, 3]
    ranking = ranking.sort_index()
    assert ranking["value"].tolist() == pytest.approx(np.linalg.norm(values, 3, axis=1))
    assert ranking["first"].tolist() == pytest.approx(
        np.bincount(every.argmin(axis=0), minlength=3) / 6**6, abs=0.01
    )
    ends = np.quantile(every, [0.05, 0.95], axis=1).T
    assert ranking[["low", "high"]].to_numpy() == pytest.approx(ends, rel=0.02)
    places = np.quantile(every.argsort(axis=0).argsort(axis=0) + 1, [0.05, 0.95], axis=1).T
    assert ranking[["rank_low", "rank_high"]].to_numpy().tolist() == places.tolist()


def test_pairing_tells_apart_trackers_whose_intervals_overlap():
    hard = np.arange(1.0, 8) ** 2
    ranking = pt.rank(table(b=hard + 0.01, a=hard))
    assert ranking["first"].to_dict() == {"a": 1, "b": 0}
    assert ranking.loc["b", "low"] < ranking.loc["a", "high"]


def test_ties_share_a_rank_and_split_their_wins():
    same = np.arange(1.0, 7)
    ranking = pt.rank(table(a=same, b=same * (1 + 3e-16), c=same + 1))
    assert ranking["rank"].tolist() == [1, 1, 3]
    assert ranking["first"].tolist() == [0.5, 0.5, 0]


def test_the_seed_alone_decides_the_samples():
    given = table(a=[1, 5, 2, 6, 3, 1], b=[4, 2, 3, 3, 5, 2])
    assert pt.rank(given).equals(pt.rank(given.iloc[::-1]))
    assert not pt.rank(given).equals(pt.rank(given, seed=1))


def test_the_classes_of_a_sequence_are_drawn_together():
    cars, vans = table(a=[3, 6, 9] * 2, b=[9, 3, 3] * 2), table(a=[4, 8, 12] * 2, b=[12, 4, 4] * 2)
    total = cars.iloc[:1].assign(combined=True, sequence="combined")
    both = pd.concat([part.assign(**{"class": n}) for n, part in enumerate((cars, vans, total))])
    expected = pt.rank(table(a=[5, 10, 15] * 2, b=[15, 5, 5] * 2))
    pd.testing.assert_frame_equal(pt.rank(both), expected)


def test_incomplete_and_unproved_trackers_are_named():
    given = table(short=[0] * 5, failed=[np.nan] + [0] * 5, slow=[2] * 6, good=[1] * 6)
    given.loc[12, "status"] = "time_limit"
    with pytest.warns(pt.PtgospaWarning) as caught:
        ranking = pt.rank(given)
    assert [str(each.message).split(": ")[-1] for each in caught] == ["short, failed", "slow"]
    assert ranking["status"].tolist() == ["optimal", "time_limit", "incomplete", "incomplete"]
    assert ranking.loc[["short", "failed"], ["value", "rank", "first"]].isna().all(axis=None)
    with pytest.warns(pt.PtgospaWarning, match="not ranked"):
        assert pt.rank(given.iloc[:11])["rank"].isna().all()


def test_the_plot_has_a_row_for_each_tracker():
    with pytest.warns(pt.PtgospaWarning, match="not ranked"):
        ranking = pt.rank(table(**{"lost": [1], "$a$": range(6), "b": range(1, 7)}))
    ax = pt.plots.ranking(ranking, ax=new_axes())
    assert {"$a$", "first in 100%", "first in 0%", "incomplete"} <= set(written(ax.figure))
    assert ax.collections[0].get_segments()[1].tolist() == [
        [ranking.loc["b", end], 1] for end in ("low", "high")
    ]


@pytest.mark.parametrize("score", [pt.score_folders, pt.compare_folders])
def test_a_table_of_folders_fresh_saved_or_stripped(tmp_path, score):
    truth, *trackers = make(tmp_path, far=(3, 4), near=(1, 2))
    fresh = score(truth, trackers, c=10, p=3, gamma=2, jobs=1)
    pt.save_result(fresh, tmp_path / "r.csv")
    saved = pt.load_result(tmp_path / "r.csv")
    for given in (fresh, saved, saved.table, pd.read_csv(tmp_path / "r.csv")):
        with pytest.warns(pt.PtgospaWarning, match="too few sequences"):
            ranking = pt.rank(given)
        assert (ranking["value"] ** 3).to_dict() == pytest.approx({"near": 18, "far": 182})
    saved.table.loc[0, "localisation"] *= 2
    with pytest.raises(pt.InputError, match="any one p"):
        pt.rank(saved.table)


@pytest.mark.parametrize(
    ("given", "keywords", "cause"),
    [
        ([1, 2], {}, "expected a table"),
        (pd.concat([table(a=[1])] * 2), {}, "two rows for a, s0"),
        (table(a=[1]), {"samples": 0}, "samples"),
        (table(a=[1]), {"level": 95}, "level"),
    ],
)
def test_bad_input_is_named(given, keywords, cause):
    with pytest.raises(pt.InputError, match=cause):
        pt.rank(given, **keywords)


def test_a_ranking_shows_how_far_its_order_holds():
    ranking = pt.rank(table(a=range(1, 7), b=range(2, 8)))
    assert "ptgospa landscape" in str(ranking).splitlines()[-1]
    assert "ptgospa landscape" in ranking._repr_html_()
    assert "landscape" not in ranking.to_csv()
