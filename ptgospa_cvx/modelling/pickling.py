"""CVXPY's ids after a pickle is opened."""

from collections.abc import Iterable
from typing import Any

from cvxpy.lin_ops.lin_utils import get_id


def renumber(roots: Iterable[Any]) -> None:
    """Give these expressions and constraints, and all that they are made of, new ids.

    CVXPY tells variables apart by a count that starts anew in each process. One from a pickle
    could otherwise be taken, in silence, for one that is made later.
    """
    seen: set[int] = set()
    waiting = list(roots)
    while waiting:
        if isinstance(node := waiting.pop(), list | tuple):
            waiting += node
        elif hasattr(node, "args") and id(node) not in seen:
            seen.add(id(node))
            for cached in [name for name in vars(node) if name.endswith("canonical_form")]:
                delattr(node, cached)  # It holds the old ids.
            if hasattr(node, "id"):
                node.id = get_id()
            waiting += [*node.args, getattr(node, "_expr", None), getattr(node, "bounds", None)]
