"""Branch and bound on an integrality gap, until each node is pruned or small enough to solve."""

from collections.abc import Callable

import numpy as np

from ptgospa_cvx.optimisation.lagrangian.chains import Chains
from ptgospa_cvx.optimisation.lagrangian.incumbents import DualBound, Incumbents
from ptgospa_cvx.optimisation.lagrangian.multipliers import Multipliers
from ptgospa_cvx.support.arrays import Floats, Ints, changes

# All of these affect the speed alone. A node with no more variables left goes to the solver.
_SMALL = 1200
# Segments tried for one branching, unless the product of its two shares of the gap passes `_GOOD`.
_TRIES, _GOOD = 3, 0.1
# A node's multipliers stop when their bound drifts by this share of the gap, or after these rounds.
_DRIFT, _ROUNDS = 0.01, 40
# The solver's time grows about as the square of the variables; this many cost one branching.
_BRANCHING = 3500


def branch(root: Multipliers, best: Incumbents, report: Callable[[float], None]) -> DualBound:
    """Improve the integral incumbent to the optimum, and return a bound on integral assignments.

    `report` is given the bound as it falls.
    """
    # What a restriction leaves out is worse than the incumbent, which is within it.
    bound, gap = root.bound, max(root.bound.objective - best.integral.objective, 0)
    rest = bound.restrict(gap, best.integral.weight)
    if rest.size <= _SMALL:
        within = best.solve(rest, binary=True)[1]
    else:
        core = root.within(rest)
        own = Incumbents(core.chains, best.solver, rest.project(best.integral.weight))

        def relay(dual_bound: float) -> None:
            if own.integral.objective > best.integral.objective:
                best.offer(rest.postsolve(own.integral.weight))
            report(dual_bound)

        _converge(core, own)
        within = _search_tree(core, own, relay)
        best.offer(rest.postsolve(own.integral.weight))
    return min(_dual_bound(root), within + DualBound(0.0, bound.rounding))


def _search_tree(root: Multipliers, best: Incumbents, report: Callable[[float], None]) -> DualBound:
    """As `branch`, on chains that are restricted already."""
    nodes, branchings, budget = [(root, _dual_bound(root))], 0, None
    closed = DualBound(-np.inf)
    while nodes and not best.solver.stopped:
        report(max(closed, *(dual_bound for _, dual_bound in nodes)).objective)
        node, dual_bound = nodes.pop()
        bound = node.bound
        dual_bound = min(dual_bound, _dual_bound(node))
        gap = bound.objective - best.integral.objective
        if dual_bound.objective > best.integral.objective or node is root:
            rest = bound.restrict(max(gap, 0), best.integral.weight)
            size = rest.size
            budget = budget or (size / _BRANCHING) ** 2 + 10
            if size > _SMALL and branchings > budget and node is not root:
                # Branching does not pay here, but the incumbent may have improved.
                nodes, closed = [(root, _dual_bound(root))], DualBound(-np.inf)
                continue
            if size > _SMALL and branchings <= budget and (children := _strong_branch(node, best)):
                nodes += [(child, dual_bound) for child in children]
                branchings += 1
                continue
            if gap > max(2 * (bound.objective - best.integral.objective), 0) and size > _SMALL:
                nodes.append((node, dual_bound))  # Strong branching found a better incumbent.
                continue
            within = best.solve(rest, binary=True)[1]
            dual_bound = min(dual_bound, within + DualBound(0.0, bound.rounding))
        closed = max(closed, dual_bound)
    return max([closed, *(min(dual_bound, _dual_bound(node)) for node, dual_bound in nodes)])


def _dual_bound(node: Multipliers) -> DualBound:
    return DualBound(node.bound.objective, node.bound.rounding)


def _strong_branch(node: Multipliers, best: Incumbents) -> list[Multipliers]:
    """The nodes of weight 0 and 1 at the best of a few fractional segments, the better one last."""
    vertex, _ = best.solve(node.bound.restrict(node.near, node.weight), binary=False)
    gap, score, chosen = node.bound.objective - best.integral.objective, 0.0, []
    candidates = _candidates(node.chains, vertex) if gap > 0 else np.zeros(0, np.int64)
    for n in candidates[:: max(len(candidates) // (2 * _TRIES), 1)][:_TRIES]:
        children = [_child(node, n, weight, best) for weight in (0, 1)]
        shares = [np.clip((node.bound.objective - each.least) / gap, 0.01, 1) for each in children]
        if shares[0] * shares[1] > score:
            score, chosen = shares[0] * shares[1], children
        if score > _GOOD or best.solver.stopped:
            break
    return sorted(chosen, key=lambda child: child.least)


def _candidates(chains: Chains, weight: Floats) -> Ints:
    """The middle of each run of equal fractional weights; those near a half and gainful first."""
    fractional = np.flatnonzero((weight > 0) & (weight < 1))
    at = chains.free[fractional]
    heads = np.flatnonzero(
        changes(at - np.arange(len(at)), chains.segments.pair[at], weight[fractional])
    )
    middle = fractional[(heads + np.append(heads, len(at))[1:]) // 2]
    gain = np.add.reduceat(chains.segments.gain[at], heads).clip(0) / chains.scale.max()
    return middle[np.argsort((np.abs(weight[middle] - 0.5) - 0.5) * (np.sqrt(gain) + 0.1))]


def _child(node: Multipliers, n: int, weight: int, best: Incumbents) -> Multipliers:
    """The node in which segment `n` has this weight: any other is charged more than it can gain."""
    chains = node.chains
    charge = 100 * float(chains.scale.max() + chains.link[n : n + 2].max() + abs(chains.gain[n]))
    child = node.fork(offset=-charge * weight)
    child.chains.gain[n] += charge * (2 * weight - 1)
    _converge(child, best)
    return child


def _converge(node: Multipliers, best: Incumbents) -> None:
    """Move a node's multipliers until it is pruned, or its bound has all but stopped."""
    while True:
        node.advance()
        gap = node.least - best.integral.objective
        still = _DRIFT * max(gap, 0.02 * node.chains.scale.max())
        converged = node.rounds > 4 and node.drift < still
        if gap < 0:
            return
        if converged or node.resting or node.rounds >= _ROUNDS or best.solver.stopped:
            best.round(node.weight)
            return
