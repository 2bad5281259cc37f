"""Cards for results and comparisons."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeGuard

from ptgospa_cvx.models.display import describe_parameters
from ptgospa_cvx.support import words
from ptgospa_cvx.support.card import Card

if TYPE_CHECKING:
    from ptgospa_cvx.costs.decomposition import Terms
    from ptgospa_cvx.results.average import Average
    from ptgospa_cvx.results.calibration import Calibration
    from ptgospa_cvx.results.scores import Comparison, MixtureResult, Score, StepResult

_SHARES = ("term", "cost", "share")


def score_card(score: Score) -> Card:
    """A value and its five terms."""
    title = f"PTGOSPA {_value(score)} ({score.method}, {score.status})"
    title += f" at {describe_parameters(score.parameters)}"
    notes = [*_bounds(score), _powers(score.parameters.p), *_fractions(score)]
    if _is_mixed(score):
        notes.append(f"{_hypotheses(score)} The weighted mean of their values is {score.mean:.8g}.")
    return Card(title, _SHARES, _shares(score.totals, score.totals._fields), notes)


def comparison_card(both: Comparison) -> Card:
    """The exact value and its terms beside the relaxed ones."""
    exact, relaxed = both.exact, both.relaxed
    costs = words.column([*exact.totals, *relaxed.totals])
    terms = exact.totals._fields
    rows = [
        ("value", _value(exact), _value(relaxed)),
        *zip(terms, costs[: len(terms)], costs[len(terms) :], strict=True),
        ("status", exact.status, relaxed.status),
    ]
    notes = [*_bounds(exact), *_bounds(relaxed), _powers(exact.parameters.p), *_fractions(relaxed)]
    if _is_mixed(exact) and _is_mixed(relaxed):
        rows.insert(1, ("mean", f"{exact.mean:.8g}", f"{relaxed.mean:.8g}"))
        notes.append(_hypotheses(exact))
    title = f"PTGOSPA at {describe_parameters(exact.parameters)}: {gap(both)}"
    return Card(title, ("", "exact", "relaxed"), rows, notes)


def step_card(result: StepResult) -> Card:
    """A metric of single steps, with its four terms if it has them."""
    title = f"PGOSPA {result.value:.8g} over {words.count(len(result.values), 'step')}"
    title += f" at {describe_parameters(result.parameters, alpha=result.alpha)}"
    if result.totals is None:
        return Card(title, notes=["The value splits into terms only for alpha=2."])
    terms = tuple(term for term in result.totals._fields if term != "switch")
    return Card(title, _SHARES, _shares(result.totals, terms), [_powers(result.parameters.p)])


def average_card(average: Average) -> Card:
    """An average and its terms, with their standard errors."""
    bound = "<= " if average.unproved else ""
    title = f"Average {bound}{average.value:.6g} over {words.count(average.runs, 'run')}"
    if average.runs > 1:
        title += f", standard error {average.standard_error:.2g}"
    notes = []
    if average.unproved:
        notes.append(
            f"Not proved optimal in {words.count(average.unproved, 'run')}: the average lies "
            f"between {average.lower_bound:.8g} and {average.upper_bound:.8g}."
        )
    if average.totals is None or average.totals_error is None:
        return Card(title, notes=notes)
    shares = _shares(average.totals, average.totals._fields)
    errors = words.column(average.totals_error) if average.runs > 1 else ["-"] * len(shares)
    rows = [(*row, error) for row, error in zip(shares, errors, strict=True)]
    return Card(
        title, (*_SHARES, "standard error"), rows, [*notes, _powers(average.parameters["p"])]
    )


def calibration_card(found: Calibration) -> Card:
    """The NEES beside its interval, and the Brier score."""
    low, high = found.nees_interval
    honest = f"{low:.4g} to {high:.4g} ({100 * found.level:g}%)"
    states = found.reliability["states"].sum()
    rows = [("Brier score", f"{found.brier:.4g}", f"{states:,}", "")]
    notes = ["The interval takes the states as independent, and errors past c are left out."]
    if len(found.errors):
        rows.insert(0, ("NEES", f"{found.nees:.4g}", f"{len(found.errors):,}", honest))
    else:
        notes = ["There is no NEES, as no matched state has a covariance."]
    title = f"Calibration at {describe_parameters(found.result.parameters)}"
    return Card(title, ("", "value", "states", "if honest"), rows, notes + _bounds(found.result))


def gap(both: Comparison) -> str:
    """The gap, called so only if both values are proved."""
    if both.exact.status != "optimal" or both.relaxed.status != "optimal":
        return f"gap unknown, at most {both.exact.upper_bound - both.relaxed.lower_bound:.4g}"
    return f"gap {both.gap:.4g}"


def _value(score: Score) -> str:
    return f"{'' if score.status == 'optimal' else '<= '}{score.value:.8g}"


def _shares(totals: Terms, terms: tuple[str, ...]) -> list[tuple[str, str, str]]:
    costs = [getattr(totals, term) for term in terms]
    shares = [words.share(cost, sum(costs)) for cost in costs]
    return list(zip(terms, words.column(costs), shares, strict=True))


def _powers(p: float) -> str:
    return f"The terms add up to {'the value' if p == 1 else f'value^{p:.10g}'}."


def _bounds(score: Score) -> list[str]:
    if score.status == "optimal":
        return []
    bounds = f"{score.lower_bound:.8g} and {score.upper_bound:.8g}"
    return [f"Not proved optimal: the {score.method} metric lies between {bounds}."]


def _fractions(score: Score) -> list[str]:
    steps = words.count(len(score.fractional_steps), "step")
    return [f"The relaxed assignment is fractional at {steps}."] if score.fractional else []


def _is_mixed(score: Score) -> TypeGuard[MixtureResult]:
    return hasattr(score, "weights")


def _hypotheses(score: MixtureResult) -> str:
    hypotheses = words.count(len(score.weights), "hypothesis", "hypotheses")
    return f"The terms are weighted over {hypotheses}."
