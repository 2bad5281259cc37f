"""Coordinates and parameters as short text, for the cards of sets and results."""

from collections.abc import Iterable

from ptgospa_cvx.models.base import Frozen
from ptgospa_cvx.support import words

ROWS = 8
"""How many rows a card shows."""

_COORDINATES = 6


def vector(values: Iterable[float]) -> str:
    """The first few coordinates of a state."""
    return listed(f"{value:.6g}" for value in values)


def listed(texts: Iterable[str]) -> str:
    """The first few of some texts, one for each coordinate."""
    every = list(texts)
    return ", ".join(every[:_COORDINATES] + ["..."] * (len(every) > _COORDINATES))


def more_rows(total: int, one: str, many: str) -> list[str]:
    """The note that counts the rows that a card leaves out, if it does."""
    more = total - ROWS
    return [f"And {words.count(more, f'more {one}', f'more {many}')}."] if more > 0 else []


def describe_parameters(given: Frozen, *, alpha: float | None = None) -> str:
    """`c`, `p`, `gamma` and each option that is set. A metric of single steps has `alpha`."""
    values, fields = dict(given), type(given).model_fields
    last = {"gamma": values["gamma"]} if alpha is None else {"alpha": alpha}
    changed = {name for name, value in given if value != fields[name].default}
    options = given.model_dump(mode="json", include=changed - {"c", "p", "gamma"})
    shown = {"c": values["c"], "p": values["p"], **last, **options}
    return ", ".join(
        name if name.endswith("_weights") else f"{name}={_setting(value)}"
        for name, value in shown.items()
    )


def _setting(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_setting, value))}]"
    return f"{value:.10g}" if isinstance(value, float) else words.label(value)
