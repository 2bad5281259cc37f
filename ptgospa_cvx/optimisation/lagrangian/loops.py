"""The sequential loops, in the plain Python that Numba compiles quickly.

The arrays are those of `Chains` and `Multipliers`. A loop allocates nothing and calls nothing.
"""

import math
from typing import Any

from ptgospa_cvx.support.arrays import Floats, Ints, Mask


def assign(
    start: Ints,
    column: Ints,
    gain: Floats,
    row_dual: Floats,
    held: Ints,
    column_dual: Floats,
    holder: Ints,
    distance: Floats,
    parent: Ints,
    queue: Ints,
) -> None:
    """The assignment of most gain in a sparse matrix, by shortest augmenting paths.

    A row's `held` column and a column's `holder` start at -1, and its `distance` at infinity.
    The duals start at 0, and become the optimal ones that are lowest on the columns.
    """
    for root in range(len(row_dual)):
        row = leaver = root
        seen = done = 0
        free, level, base, least = -1, -math.inf, 0.0, 0.0
        while True:
            for n in range(start[row], start[row + 1]):
                to = column[n]
                # Rounding must not reopen a column that is done.
                through = max(base + column_dual[to] - gain[n], level)
                if through < min(distance[to], least):
                    if distance[to] == math.inf:
                        queue[seen] = to
                        seen += 1
                    distance[to], parent[to] = through, row
            for n in range(done + 1, seen):
                if distance[queue[n]] < distance[queue[done]]:
                    queue[n], queue[done] = queue[done], queue[n]
            if done == seen or distance[queue[done]] >= least:
                break
            level, row = distance[queue[done]], holder[queue[done]]
            if row < 0:
                free, least = queue[done], level
                break
            base = level + row_dual[row]
            done += 1
            if base < least:  # The path may end here, by leaving this row unassigned.
                leaver, least = row, base

        row_dual[root] = -least
        for n in range(seen):
            to = queue[n]
            if n < done:
                column_dual[to] += least - distance[to]
                row_dual[holder[to]] -= least - distance[to]
            distance[to] = math.inf
        if free < 0:
            free, held[leaver] = held[leaver], -1
        while free >= 0:
            row = holder[free] = parent[free]
            free, held[row] = held[row], free


def viterbi(
    gain: Floats, link: Floats, span: Any, paid: Floats, forward: Floats, margin: Floats
) -> float:
    """The most that the pairs can gain, each on its own, if they pay for the rows that they use.

    `paid` is the running sum of the multipliers. `margin[n]` becomes the best objective with
    weight 1 at `n` less the best with weight 0, and `forward[n]` the same up to `n` only.
    """
    objective = lead = 0.0
    for n in range(len(gain)):
        rows = (paid[span[n, 1]] - paid[span[n, 0]]) + (paid[span[n, 3]] - paid[span[n, 2]])
        margin[n] = gain[n] - rows
        lead = margin[n] + min(max(lead, -link[n]), link[n])
        forward[n] = lead
        objective += max(lead - link[n + 1], 0.0)
    for n in range(len(gain) - 1, -1, -1):
        later = min(max(lead, -link[n + 1]), link[n + 1])
        lead = margin[n] + later
        margin[n] = forward[n] + later
    return objective


def select(
    margin: Floats,
    weight: Floats,
    link: Floats,
    span: Any,
    due: Any,
    stay: int,
    runs: Ints,
    used: Mask,
) -> tuple[int, int]:
    """List the `runs` of segments whose weight is at odds with their margin.

    Such a segment is `due` for `stay` selections. Marks the runs' rows as `used`, and returns
    the number of runs and the work of one pass.
    """
    count = work = 0
    joined = False
    for n in range(len(weight)):
        if (weight[n] > 0 and margin[n] < 0) or (weight[n] < 1 and margin[n] > 0):
            due[n] = stay
        if due[n] == 0:
            joined = False
            continue
        due[n] -= 1
        if not joined or link[n] == 0:
            runs[count, 0] = n
            count += 1
        runs[count - 1, 1] = n + 1
        joined = True
        work += 8
        for side in range(0, 4, 2):
            for row in range(span[n, side], span[n, side + 1]):
                used[row] = True
                work += 1
    return count, work


def descend(
    gain: Floats,
    link: Floats,
    span: Any,
    curvature: Floats,
    weight: Floats,
    runs: Ints,
    rows: Ints,
    penalty: Floats,
    multiplier: Floats,
    excess: Floats,
    total: Floats,
    scratch: Floats,
    damping: float,
    passes: int,
    seed: int,
) -> None:
    """Passes of the method of multipliers over the `runs`, in random order, then over the `rows`.

    A run's new weights minimise a quadratic bound on the augmented Lagrangian, plus its switches.
    That is total-variation denoising, done by dynamic programming: the derivative of the least
    cost so far is piecewise linear, and its knots are kept in a deque from `left` to `right`.
    `excess` is each row's load less 1, and `total` adds up its multiplier over the passes.
    """
    lowest, highest, knot, slope, shift = 0, 1, 2, 3, 4
    for _ in range(passes):
        for turn in range(len(runs)):
            seed = (seed * 1103515245 + 12345) & 0x7FFFFFFF
            drawn = turn + (seed >> 4) % (len(runs) - turn)
            first, stop = runs[drawn, 0], runs[drawn, 1]
            runs[drawn, 0], runs[drawn, 1] = runs[turn, 0], runs[turn, 1]
            runs[turn, 0], runs[turn, 1] = first, stop

            left = right = stop - first
            for n in range(first, stop):
                net, before, after = gain[n], link[n], link[n + 1]
                for side in range(0, 4, 2):
                    for row in range(span[n, side], span[n, side + 1]):
                        net -= max(multiplier[row] + damping * penalty[row] * excess[row], 0.0)
                # Beyond the run the weights stay as they are, so a switch there is linear.
                if n == first and before > 0:
                    net, before = net + before * (2 * weight[n - 1] - 1), 0.0
                if n == stop - 1 and after > 0:
                    net, after = net + after * (2 * weight[n + 1] - 1), 0.0

                bend = damping * curvature[n]
                at_zero = -bend * weight[n] - net
                a, b = bend, at_zero - before
                while left < right and a * scratch[left, knot] + b < -after:
                    a, b, left = a + scratch[left, slope], b + scratch[left, shift], left + 1
                c, d = bend, at_zero + before
                while left < right and c * scratch[right - 1, knot] + d > after:
                    right -= 1
                    c, d = c - scratch[right, slope], d - scratch[right, shift]
                left -= 1
                scratch[left, knot] = scratch[n - first, lowest] = (-after - b) / a
                scratch[left, slope], scratch[left, shift] = a, b + after
                scratch[right, knot] = scratch[n - first, highest] = (after - d) / c
                scratch[right, slope], scratch[right, shift] = -c, after - d
                right += 1

            level = 0.0
            for n in range(stop - 1, first - 1, -1):
                level = min(max(level, scratch[n - first, lowest]), scratch[n - first, highest])
                new = min(level, 1.0) if level > 0 else 0.0
                if new != weight[n]:
                    for side in range(0, 4, 2):
                        for row in range(span[n, side], span[n, side + 1]):
                            excess[row] += new - weight[n]
                    weight[n] = new
        for n in range(len(rows)):
            row = rows[n]
            multiplier[row] = max(multiplier[row] + damping * penalty[row] * excess[row], 0.0)
            total[row] += multiplier[row]
