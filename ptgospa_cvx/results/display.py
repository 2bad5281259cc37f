"""What the cards of all results share: the terms with their shares."""

from ptgospa_cvx.costs.decomposition import Terms
from ptgospa_cvx.support import words

SHARES = ("term", "cost", "share")


def shares(totals: Terms, terms: tuple[str, ...]) -> list[tuple[str, str, str]]:
    """A row for each of some terms, under the header `SHARES`."""
    costs = [getattr(totals, term) for term in terms]
    parts = [words.share(cost, sum(costs)) for cost in costs]
    return list(zip(terms, words.column(costs), parts, strict=True))


def powers(p: float) -> str:
    """The note that says what the terms add up to."""
    return f"The terms add up to {'the value' if p == 1 else f'value^{p:.10g}'}."
