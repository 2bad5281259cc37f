"""`p` and `gamma` from what a user can state, after Krejčí et al., arXiv:2511.20239."""

import math
from numbers import Real

from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.support.docstrings import documented


@documented()
def choose_parameters(
    c: float,
    *,
    admissible_error: float | None = None,
    switch_steps: float = 1,
    p: float | None = None,
) -> dict[str, float]:
    """Work out `p` and `gamma` from quantities that are easier to state.

    The formulas hold for a metric whose missed and false states cost the same, as by default.

    Args:
        c: The cut-off: the error at which an estimate is no longer of that object.
        admissible_error: The error past which a tracker does better to leave a state out. It sets
            `p`, being `c / 2 ** (1 / p)`, so it lies from `c / 2` to just below `c`.
        switch_steps: For how many steps a fragment must follow its object exactly to pay for
            the switch to it. It sets `gamma`, being `(gamma / c) ** p`.
        p: The order, in place of `admissible_error`; by default 2, if neither is given.

    Returns:
        A dictionary of `c`, `p` and `gamma`, to pass to a metric as `**parameters`.

    Example:
        >>> import ptgospa_cvx as pt
        >>> pt.choose_parameters(10, admissible_error=5, switch_steps=3)
        {'c': 10.0, 'p': 1.0, 'gamma': 30.0}
    """
    given = {"c": c, "switch_steps": switch_steps, "admissible_error": admissible_error, "p": p}
    for name, value in given.items():
        optional = value is None and name in ("admissible_error", "p")
        if not optional and not (isinstance(value, Real) and 0 < value < math.inf):
            raise InputError(f"{name} must be a number above 0, got {value!r:.60}")
    if admissible_error is not None:
        if p is not None:
            raise InputError("admissible_error sets p; give one of the two")
        if not c / 2 <= admissible_error < c:
            raise InputError(
                f"admissible_error must be at least c / 2 = {c / 2:g}, where p is 1, and below "
                f"c = {c:g}; got {admissible_error:g}"
            )
        p = 1 / math.log2(c / admissible_error)
    p = p or 2
    with as_input_error():
        chosen = Parameters(c=c, p=p, gamma=c * switch_steps ** (1 / max(p, 1)))
    return {"c": chosen.c, "p": chosen.p, "gamma": chosen.gamma}
