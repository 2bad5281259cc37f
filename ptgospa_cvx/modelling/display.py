"""How a model shows itself, also while a change to it is not yet right."""

from collections.abc import Mapping
from html import escape
from typing import Any

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.formulations.statement import Statement
from ptgospa_cvx.modelling.problem import listed
from ptgospa_cvx.models.settings import Settings
from ptgospa_cvx.support.card import Card


def line(model: Any, settings: Settings) -> str:
    """Its kind and its size."""
    try:
        size = f"{model.size.variables} variables, {model.size.constraints} constraints"
    except InputError as error:
        size = f"not solvable: {error}"
    return f"Model({settings.formulation}, {settings.method}, {size})"


def html(
    model: Any,
    settings: Settings,
    stated: Statement,
    objective: Any,
    constraints: Mapping[str, Any],
) -> str:
    """That line, its named constraints, and the formulas for Jupyter to typeset."""
    rows = [
        (
            str(name),
            f"{sum(getattr(each, 'size', 0) for each in listed(given)):,}",
            "the paper" if given is stated.constraints.get(name) else "you",
        )
        for name, given in constraints.items()
    ]
    aim = "the cost" if objective is stated.cost else "an objective of your own"
    card = Card(
        line(model, settings), ("constraint", "rows", "from"), rows, [f"It minimises {aim}."]
    )
    formulas = stated.algebra.formulas if stated.algebra else ()
    return card.html() + "".join(f"<div>$${escape(each)}$$</div>" for each in formulas)
