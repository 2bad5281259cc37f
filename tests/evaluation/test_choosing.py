import pytest

import ptgospa_cvx as pt
from tests.plots.pictures import track, tracks


def test_the_published_choice():
    """Krejčí et al., arXiv:2511.20239v1, have p = 2.41 and gamma = 2.60."""
    chosen = pt.choose_parameters(1, admissible_error=0.75, switch_steps=10)
    assert chosen == pytest.approx({"c": 1, "p": 2.41, "gamma": 2.60}, abs=0.005)
    assert pt.choose_parameters(c=3) == {"c": 3, "p": 2, "gamma": 3}


@pytest.mark.parametrize("admissible", [5, 6, 9])
def test_the_metric_turns_where_it_was_asked_to(admissible):
    chosen = pt.choose_parameters(10, admissible_error=admissible, switch_steps=3.5)
    truth = tracks(track("a", [0] * 12))

    def score(*estimate):
        return pt.ptgospa(truth, tracks(*estimate), **chosen)

    near, far = (score(track(1, [admissible + d] * 12)).value for d in (-0.01, 0.01))
    assert near < score().value < far
    broken = [score(track(1, [0] * (12 - n)), track(2, [0] * n, 13 - n)) for n in (3, 4)]
    assert [each.counts.switches for each in broken] == [0, 1]


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"admissible_error": 4}, "at least c / 2 = 5"),
        ({"admissible_error": 10}, "below c = 10"),
        ({"admissible_error": 6, "p": 2}, "one of the two"),
        ({"switch_steps": 0}, "switch_steps must"),
        ({"switch_steps": "3"}, "switch_steps must"),
        ({"p": 0.5}, "p: input should be greater"),
    ],
)
def test_bad_input_is_named(keywords, cause):
    with pytest.raises(pt.InputError, match=cause):
        pt.choose_parameters(10, **keywords)
