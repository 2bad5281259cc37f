"""Splitting an integrality gap into cases, until each is ruled out or small enough to solve."""

from collections.abc import Callable

import numpy as np

from ptgospa_cvx.optimisation.lagrangian.chains import Chains
from ptgospa_cvx.optimisation.lagrangian.incumbents import Ceiling, Incumbents
from ptgospa_cvx.optimisation.lagrangian.multipliers import Multipliers
from ptgospa_cvx.support.arrays import Floats, Ints, changes

# All of these affect the speed alone. A case with no more variables left goes to the solver.
_SMALL = 1200
# Segments tried for one split, unless the product of its two shares of the gap passes `_GOOD`.
_TRIES, _GOOD = 3, 0.1
# A case's multipliers stop when their bound drifts by this share of the gap, or after these rounds.
_DRIFT, _ROUNDS = 0.01, 40
# The solver's time grows about as the square of the variables; this many take as long as a split.
_SPLIT = 3500


def branch(root: Multipliers, best: Incumbents, report: Callable[[float], None]) -> Ceiling:
    """Improve the whole incumbent to the optimum, and return a ceiling on whole assignments.

    `report` is given the ceiling as it falls.
    """
    # What a restriction leaves out earns less than the incumbent, which is within it.
    bound, gap = root.bound, max(root.bound.earnings - best.whole.earnings, 0)
    rest = bound.restrict(gap, best.whole.weight)
    if rest.size <= _SMALL:
        within = best.solve(rest, binary=True)[1]
    else:
        core = root.within(rest)
        own = Incumbents(core.chains, best.solver, rest.narrow(best.whole.weight))

        def relay(ceiling: float) -> None:
            if own.whole.earnings > best.whole.earnings:
                best.offer(rest.widen(own.whole.weight))
            report(ceiling)

        _settle(core, own)
        within = _cases(core, own, relay)
        best.offer(rest.widen(own.whole.weight))
    return min(_ceiling(root), within + Ceiling(0.0, bound.rounding))


def _cases(root: Multipliers, best: Incumbents, report: Callable[[float], None]) -> Ceiling:
    """As `branch`, on chains that are narrowed already."""
    cases, splits, budget = [(root, _ceiling(root))], 0, None
    closed = Ceiling(-np.inf)
    while cases and not best.solver.stopped:
        report(max(closed, *(ceiling for _, ceiling in cases)).earnings)
        case, ceiling = cases.pop()
        bound = case.bound
        ceiling = min(ceiling, _ceiling(case))
        gap = bound.earnings - best.whole.earnings
        if ceiling.earnings > best.whole.earnings or case is root:
            rest = bound.restrict(max(gap, 0), best.whole.weight)
            size = rest.size
            budget = budget or (size / _SPLIT) ** 2 + 10
            if size > _SMALL and splits > budget and case is not root:
                # Splitting does not pay here, but the incumbent may have improved.
                cases, closed = [(root, _ceiling(root))], Ceiling(-np.inf)
                continue
            if size > _SMALL and splits <= budget and (halves := _split(case, best)):
                cases += [(half, ceiling) for half in halves]
                splits += 1
                continue
            if gap > max(2 * (bound.earnings - best.whole.earnings), 0) and size > _SMALL:
                cases.append((case, ceiling))  # The search for a split found a better incumbent.
                continue
            within = best.solve(rest, binary=True)[1]
            ceiling = min(ceiling, within + Ceiling(0.0, bound.rounding))
        closed = max(closed, ceiling)
    return max([closed, *(min(ceiling, _ceiling(case)) for case, ceiling in cases)])


def _ceiling(case: Multipliers) -> Ceiling:
    return Ceiling(case.bound.earnings, case.bound.rounding)


def _split(case: Multipliers, best: Incumbents) -> list[Multipliers]:
    """The cases of weight 0 and 1 at the best of a few split segments, the more promising last."""
    vertex, _ = best.solve(case.bound.restrict(case.near, case.weight), binary=False)
    gap, score, chosen = case.bound.earnings - best.whole.earnings, 0.0, []
    candidates = _candidates(case.chains, vertex) if gap > 0 else np.zeros(0, np.int64)
    for n in candidates[:: max(len(candidates) // (2 * _TRIES), 1)][:_TRIES]:
        halves = [_assume(case, n, weight, best) for weight in (0, 1)]
        shares = [np.clip((case.bound.earnings - half.least) / gap, 0.01, 1) for half in halves]
        if shares[0] * shares[1] > score:
            score, chosen = shares[0] * shares[1], halves
        if score > _GOOD or best.solver.stopped:
            break
    return sorted(chosen, key=lambda half: half.least)


def _candidates(chains: Chains, weight: Floats) -> Ints:
    """The middle of each stretch of equal split weights; those evenly split and gainful first."""
    split = np.flatnonzero((weight > 0) & (weight < 1))
    at = chains.free[split]
    heads = np.flatnonzero(
        changes(at - np.arange(len(at)), chains.segments.pair[at], weight[split])
    )
    middle = split[(heads + np.append(heads, len(at))[1:]) // 2]
    gain = np.add.reduceat(chains.segments.gain[at], heads).clip(0) / chains.scale.max()
    return middle[np.argsort((np.abs(weight[middle] - 0.5) - 0.5) * (np.sqrt(gain) + 0.1))]


def _assume(case: Multipliers, n: int, weight: int, best: Incumbents) -> Multipliers:
    """The case in which segment `n` has this weight: any other is charged more than it can earn."""
    chains = case.chains
    charge = 100 * float(chains.scale.max() + chains.link[n : n + 2].max() + abs(chains.gain[n]))
    half = case.fork(offset=-charge * weight)
    half.chains.gain[n] += charge * (2 * weight - 1)
    _settle(half, best)
    return half


def _settle(case: Multipliers, best: Incumbents) -> None:
    """Move a case's multipliers until it is ruled out, or its bound has all but stopped."""
    while True:
        case.advance()
        gap = case.least - best.whole.earnings
        settled = case.rounds > 4 and case.drift < _DRIFT * max(gap, 0.02 * case.chains.scale.max())
        if gap < 0:
            return
        if settled or case.resting or case.rounds >= _ROUNDS or best.solver.stopped:
            best.round(case.weight)
            return
