"""What the metrics return."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ptgospa_cvx.costs.decomposition import Counts, Decomposition, Terms
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.display import describe_parameters
from ptgospa_cvx.models.settings import Formulation, Method, Settings
from ptgospa_cvx.results import tables
from ptgospa_cvx.results.display import SHARES, powers, shares
from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.solvers.solution import Status
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Floats, Ints
from ptgospa_cvx.support.card import Card, Shown
from ptgospa_cvx.support.words import count


@dataclass(frozen=True, eq=False, repr=False)
class Score(Shown):
    """A value with its terms, its bounds and how it was computed.

    `status` is "optimal" when the value is proved. Otherwise `value` is the cost of the best
    assignment found, and the metric lies between `lower_bound` and `upper_bound`. `print` and
    Jupyter show a table of the terms, in which such a value has `<=` in front.

    Attributes:
        value: The metric.
        totals: The five terms, which add up to `value ** p`.
        per_step: A row for each step and a column for each term. A switch is charged to the first
            step of the new assignment, so the paper's s^k is in row k + 1.
        status: "optimal", "time_limit" or "feasible".
        lower_bound: The metric is proved to be at least this.
        fractional_steps: The steps at which a weight is neither 0 nor 1.
        parameters: The metric's, such as `c`, `p` and `gamma`.
        size: The `variables`, `constraints` and `nonzeros` of the program that was left to solve.
        build_time: The seconds spent outside the solver's interface.
        solve_time: The seconds spent inside it.
        nodes: The number of branch-and-bound nodes, where the solver tells it.
    """

    value: float
    totals: Terms
    per_step: pd.DataFrame
    status: Status
    lower_bound: float
    fractional_steps: Ints
    parameters: Parameters
    settings: Settings
    size: Size
    build_time: float
    solve_time: float
    nodes: int | None
    # The bound on `value ** p` as it was proved, before `lower_bound` forgives the tolerance.
    _proved: float = field(default=0.0, kw_only=True)

    @property
    def upper_bound(self) -> float:
        """The cost of an assignment, so the metric is at most this."""
        return self.value

    @property
    def fractional(self) -> bool:
        """Whether any weight is neither 0 nor 1; `fractional_steps` says where."""
        return len(self.fractional_steps) > 0

    @property
    def method(self) -> Method:
        """Exact or relaxed."""
        return self.settings.method

    @property
    def formulation(self) -> Formulation:
        """The formulation's name."""
        return self.settings.formulation

    @property
    def solver(self) -> str:
        """The backend's name."""
        return self.settings.solver

    def to_dict(self) -> dict[str, Any]:
        """The figures that are not tables, as plain values for JSON."""
        return {
            "value": self.value,
            "totals": self.totals._asdict(),
            "status": self.status,
            "lower_bound": self.lower_bound,
            "upper_bound": self.upper_bound,
            "fractional": self.fractional,
            "fractional_steps": self.fractional_steps.tolist(),
            "parameters": self.parameters.model_dump(mode="json"),
            **self.settings.model_dump(mode="json"),
            "size": dict(vars(self.size)),
            "build_time": self.build_time,
            "solve_time": self.solve_time,
            "nodes": self.nodes,
        }

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.method} {self.value:.8g}, {self.status})"

    def _card(self) -> Card:
        title = f"PTGOSPA {self._value()} ({self.method}, {self.status})"
        title += f" at {describe_parameters(self.parameters)}"
        notes = [*self._bounds(), powers(self.parameters.p), *self._fractions()]
        if isinstance(self, MixtureResult):
            what = "weighted mean of their values" if self._mean is None else "least mean value"
            mean = f"The {what} is {self.mean:.8g}."
            notes.append(f"{self._weighting()} {mean}")
        return Card(title, SHARES, shares(self.totals, self.totals._fields), notes)

    def _value(self) -> str:
        return f"{'' if self.status == 'optimal' else '<= '}{self.value:.8g}"

    def _bounds(self) -> list[str]:
        if self.status == "optimal":
            return []
        bounds = f"{self.lower_bound:.8g} and {self.upper_bound:.8g}"
        return [f"Not proved optimal: the {self.method} metric lies between {bounds}."]

    def _fractions(self) -> list[str]:
        steps = count(len(self.fractional_steps), "step")
        return [f"The relaxed assignment is fractional at {steps}."] if self.fractional else []


@dataclass(frozen=True, eq=False, repr=False)
class Result(Score):
    """The metric between two sets, with the assignment behind it.

    The terms of a pair appear in both `per_truth` and `per_estimate`.
    """

    _decomposition: Decomposition = field(repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_ledger" in state:  # Pickled by 0.1.0.
            parts = state["_decomposition"] = state.pop("_ledger")
            vars(parts).setdefault("assignment", vars(parts).pop("schedule", None))
        vars(self).update(state)

    @cached_property
    def counts(self) -> Counts:
        """The matched, missed and false states and the switches of `assignments`.

        Another assignment of the same cost, which another solver may find, can have other counts.

        States exactly `c` apart are missed and false.
        """
        return Counts(*(float(each.amount.sum()) for each in self._decomposition.counted()))

    @cached_property
    def assignments(self) -> pd.DataFrame:
        """`truth`, `estimate`, `first`, `last`, `weight`: who is assigned to whom, and when.

        A pair stays assigned through steps at which it is absent or far apart.
        """
        return tables.assignments(self._decomposition)

    @cached_property
    def matches(self) -> pd.DataFrame:
        """`step`, `truth`, `estimate`, `weight`, `distance`: assigned states closer than `c`."""
        return tables.matches(self._decomposition.costs, self._decomposition.weight)

    @cached_property
    def switches(self) -> pd.DataFrame:
        """`step`, `truth`, `before`, `after`, `cost`: each change of a truth's estimate.

        `step` is the first under the new assignment. None stands for unassigned.
        """
        return tables.switches(self._decomposition)

    @cached_property
    def per_truth(self) -> pd.DataFrame:
        """Every term but `false`, for each truth trajectory. Columns add up to the totals."""
        return tables.per_trajectory(self._decomposition, "truth")

    @cached_property
    def per_estimate(self) -> pd.DataFrame:
        """Every term but `missed`, for each estimated trajectory. Columns add up to the totals."""
        return tables.per_trajectory(self._decomposition, "estimate")

    def to_dict(self) -> dict[str, Any]:
        """The figures that are not tables, as plain values for JSON."""
        return {**super().to_dict(), "counts": self.counts._asdict()}


@dataclass(frozen=True, eq=False, repr=False)
class MixtureResult(Score):
    """The metric where a side is a mixture, or both are.

    `value ** p`, the terms and `counts` are sums over pairs of hypotheses, weighted by the coupling
    that makes the first least. A set counts as one hypothesis, and leaves no choice of coupling.
    There are no tables of assignments: for those, score `mixture.hypothesis(index)`.

    Attributes:
        weights: The column `weight` of `coupling`.
        values: Its column `value`.
        counts: None in a result that 0.1.0 pickled.
        coupling: `truth` and `estimate`, the places of two hypotheses, with the `weight` that they
            share and the metric's `value` between them. Against one hypothesis it has a row for
            each of the other side's, and otherwise for each pair that has weight. Another coupling
            of the same cost can have other terms. It is None in a result that was pickled before
            both sides could be mixtures.
    """

    weights: Floats
    values: Floats
    counts: Counts | None = None
    coupling: pd.DataFrame | None = None
    # None where the coupling is forced. Otherwise the mean has a best coupling of its own.
    _mean: float | None = field(default=None, kw_only=True)

    @property
    def mean(self) -> float:
        """The weighted mean of the pairs' values, under the coupling that makes it least.

        It is at most `value`. Like that, it is an upper bound unless `status` is "optimal".
        """
        return float(np.dot(self.weights, self.values)) if self._mean is None else self._mean

    @property
    def hypotheses(self) -> pd.DataFrame:
        """`weight` and `value` for each hypothesis or, of two mixtures, for each coupled pair."""
        if self._mean is not None and self.coupling is not None:
            return self.coupling.set_index(["truth", "estimate"])
        return pd.DataFrame({"weight": self.weights, "value": self.values}).rename_axis(
            "hypothesis"
        )

    def to_dict(self) -> dict[str, Any]:
        """The figures as plain values for JSON, with `hypotheses` or two mixtures' `coupling`."""
        counts = self.counts and self.counts._asdict()
        figures = {**super().to_dict(), "counts": counts, "mean": self.mean}
        if self._mean is None:
            return {**figures, "hypotheses": self.hypotheses.to_dict("records")}
        return {**figures, "coupling": self.hypotheses.reset_index().to_dict("records")}

    def _weighting(self) -> str:
        if self._mean is None:
            over = count(len(self.weights), "hypothesis", "hypotheses")
        else:
            over = f"{count(len(self.weights), 'coupled pair')} of hypotheses"
        return f"The terms are weighted over {over}."


@dataclass(frozen=True, eq=False)
class Comparison(Shown):
    """The exact metric beside its relaxed bound."""

    exact: Result | MixtureResult
    relaxed: Result | MixtureResult

    @property
    def gap(self) -> float:
        """`exact.value - relaxed.value`; the true gap when both are optimal."""
        return self.exact.value - self.relaxed.value

    def to_dict(self) -> dict[str, Any]:
        """Both results and the gap, as plain values for JSON."""
        return {"exact": self.exact.to_dict(), "relaxed": self.relaxed.to_dict(), "gap": self.gap}

    def _card(self) -> Card:
        """The exact value and its terms beside the relaxed ones."""
        exact, relaxed = self.exact, self.relaxed
        costs = words.column([*exact.totals, *relaxed.totals])
        terms = exact.totals._fields
        rows = [
            ("value", exact._value(), relaxed._value()),
            *zip(terms, costs[: len(terms)], costs[len(terms) :], strict=True),
            ("status", exact.status, relaxed.status),
        ]
        notes = [
            *exact._bounds(),
            *relaxed._bounds(),
            powers(exact.parameters.p),
            *relaxed._fractions(),
        ]
        if isinstance(exact, MixtureResult) and isinstance(relaxed, MixtureResult):
            rows.insert(1, ("mean", f"{exact.mean:.8g}", f"{relaxed.mean:.8g}"))
            notes.append(exact._weighting())
        title = f"PTGOSPA at {describe_parameters(exact.parameters)}: {self._gap()}"
        return Card(title, ("", "exact", "relaxed"), rows, notes)

    def _gap(self) -> str:
        """The gap, called so only if both values are proved."""
        if self.exact.status != "optimal" or self.relaxed.status != "optimal":
            return f"gap unknown, at most {self.exact.upper_bound - self.relaxed.lower_bound:.4g}"
        return f"gap {self.gap:.4g}"


@dataclass(frozen=True, eq=False, repr=False)
class StepResult(Shown):
    """A value at each step. `value` is the p-th root of their summed p-th powers.

    `totals` and `per_step` are None unless `alpha` is 2, as only then does the value
    split into terms. `matches` has the assigned states closer than `c`, and `counts`
    counts them; it is None in a result that 0.1.0 pickled.
    """

    value: float
    values: pd.Series
    totals: Terms | None
    per_step: pd.DataFrame | None
    matches: pd.DataFrame
    parameters: Parameters
    alpha: float
    counts: Counts | None = None

    def to_dict(self) -> dict[str, Any]:
        """The figures as plain values for JSON. An assignment problem is always solved exactly."""
        parameters = self.parameters.model_dump(mode="json", exclude={"gamma"})
        return {
            "value": self.value,
            "totals": self.totals and self.totals._asdict(),
            "counts": self.counts and self.counts._asdict(),
            "status": "optimal",
            "lower_bound": self.value,
            "upper_bound": self.value,
            "steps": self.values.index.tolist(),
            "values": self.values.tolist(),
            "parameters": {**parameters, "alpha": self.alpha},
        }

    def __repr__(self) -> str:
        return f"StepResult({self.value:.8g} over {count(len(self.values), 'step')})"

    def _card(self) -> Card:
        """A metric of single steps, with its four terms if it has them."""
        title = f"PGOSPA {self.value:.8g} over {count(len(self.values), 'step')}"
        title += f" at {describe_parameters(self.parameters, alpha=self.alpha)}"
        if self.totals is None:
            return Card(title, notes=["The value splits into terms only for alpha=2."])
        terms = tuple(term for term in self.totals._fields if term != "switch")
        return Card(title, SHARES, shares(self.totals, terms), [powers(self.parameters.p)])
