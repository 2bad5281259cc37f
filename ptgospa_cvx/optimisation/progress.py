"""The two bounds of a solve that is under way, for whatever displays them."""

import logging
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ptgospa_cvx.costs.table import Costs

_log = logging.getLogger("ptgospa_cvx.progress")
_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Callable[[str], None]) -> Iterator[None]:
    """In this block, call `listener` with a line of text whenever the bounds move."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report_bounds(subject: str, lower: float, upper: float, shown: str = "") -> str:
    """Tell of two bounds, unless they are of no use or read as `shown`. Gives the line on show."""
    if not (math.isfinite(upper) and lower <= upper > 0):
        return shown
    text = f"{subject} between {lower:.8g} and {upper:.8g} ({100 * (1 - lower / upper):.2g}% apart)"
    if text != shown:
        _log.debug("%s", text, extra={"bounds": (lower, upper)})
        if listener := _listener.get():
            listener(text)
    return text


class Progress:
    """Turns bounds on the objective, the gains less the switch costs, into bounds on a value.

    `subject` is what the costs are those of, if not of the whole value. `shift` is what every
    optimum gains beyond the objective that is reported.
    """

    def __init__(self, costs: Costs, subject: str = "value") -> None:
        self.baseline = costs.baseline
        self.root, self.subject = 1 / costs.parameters.p, subject
        self.text = ""
        self.shift = 0.0

    def cost(self, objective: float) -> float:
        """The p-th power of the value at this objective."""
        return max(self.baseline - self.shift - objective, 0.0)

    def report(self, reached: float, dual_bound: float, *, binary: bool) -> None:
        """Some assignment's objective is `reached`, and none passes `dual_bound`."""
        lower, upper = (self.cost(each) ** self.root for each in (dual_bound, reached))
        subject = f"{'exact' if binary else 'relaxed'} {self.subject}"
        self.text = report_bounds(subject, lower, upper, self.text)
