"""Starting from each step's own best assignment, which is optimal if switches are free."""

import numpy as np
from scipy import sparse

from ptgospa_cvx.costs.assignment import Assignment
from ptgospa_cvx.optimisation.lagrangian.chains import Chains
from ptgospa_cvx.optimisation.lagrangian.compiler import Loops
from ptgospa_cvx.support.arrays import Floats, Ints


def step_by_step(chains: Chains, loops: Loops) -> tuple[Floats, Floats]:
    """Multipliers and weights. The duals lie midway between those that favour either side."""
    gains, segments = chains.gains, chains.segments
    matrix = sparse.coo_array((gains.gain, (gains.x, gains.y)), gains.states)
    held, truth_high, estimate_low = _assign(matrix.tocsr(), loops)
    _, estimate_high, truth_low = _assign(matrix.T.tocsr(), loops)

    # A state that is not assigned has a dual of 0.
    assigned = held[gains.x] == gains.y
    cells = gains.take(np.flatnonzero(assigned))
    dual = np.append((truth_low + truth_high)[cells.x], (estimate_low + estimate_high)[cells.y]) / 2
    multiplier = chains.gather(gains.owners(cells.pair), np.tile(cells.step, 2), dual.clip(min=0))
    at = segments.pair[chains.free], segments.first[chains.free]
    return multiplier, Assignment.of_cells(gains, assigned).at(*at)


def _assign(matrix: sparse.csr_array, loops: Loops) -> tuple[Ints, Floats, Floats]:
    """Each row's column or -1, the rows' highest duals, and the columns' lowest."""
    rows, columns = matrix.shape
    row_dual, column_dual, distance = np.zeros(rows), np.zeros(columns), np.full(columns, np.inf)
    held, (holder, parent, queue) = np.full(rows, -1), np.full((3, columns), -1)
    entries = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data
    loops.assign(*entries, row_dual, held, column_dual, holder, distance, parent, queue)
    return held, row_dual, column_dual
