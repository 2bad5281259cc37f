"""From a CVXPY problem to a `Program`, and back."""

import operator
from dataclasses import dataclass
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.reductions.solution import Solution as CvxpySolution
from scipy import sparse

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.solvers.backend import ENDINGS, Outcome
from ptgospa_cvx.solvers.program import Program
from ptgospa_cvx.solvers.solution import Solution
from ptgospa_cvx.support.arrays import Floats, Mask


def is_linear(problem: cp.Problem) -> bool:
    """Whether CVXPY can state the problem with linear rows alone, as it can `abs` and `max`."""
    return bool(problem.is_dcp() and problem.is_lp())


def check_parameters(problem: cp.Problem) -> None:
    """Refuse a parameter with no value, which some of CVXPY's interfaces would read as NaN."""
    if unset := [each.name() for each in problem.parameters() if each.value is None]:
        raise InputError(f"the parameter {unset[0]} has no value")


def _sign(problem: cp.Problem) -> int:
    return -1 if isinstance(problem.objective, cp.Maximize) else 1


@dataclass(frozen=True)
class Compiled:
    """A linear CVXPY problem as a program, whose objective is the problem's times `sign`.

    `columns` and `rows` have the place of each variable and constraint, by its id. CVXPY's own
    auxiliaries are among them.
    """

    problem: cp.Problem
    program: Program
    sign: int
    columns: dict[int, slice]
    rows: dict[int, slice]
    _steps: list[tuple[Any, Any]]
    _stacked: int

    def unpack(self, solution: Solution) -> None:
        """Put a solution of the program into the problem's variables and constraints."""
        clear(self.problem)
        if solution.x is None:
            return
        duals = solution.duals
        by_id = {} if duals is None else {id: duals[rows] for id, rows in self.rows.items()}
        status = cp.OPTIMAL if solution.status == "optimal" else cp.USER_LIMIT
        found = CvxpySolution(status, solution.objective, {self._stacked: solution.x}, by_id, {})
        for reduction, inverse in reversed(self._steps):
            found = reduction.invert(found, inverse)
        found.primal_vars |= {
            each.id: each.value for each in self.problem.variables() if not each.size
        }
        self.problem.unpack(found)


def from_cvxpy(problem: cp.Problem) -> Compiled:
    """Compile a linear problem. CVXPY keeps the work, so a new value of a parameter is cheap."""
    if not is_linear(problem):
        raise InputError("the problem is not linear")
    check_parameters(problem)
    sign = _sign(problem)
    if not any(variable.size for variable in problem.variables()):
        return Compiled(problem, _constant(problem, sign), sign, {}, {}, [], 0)
    try:
        # SciPy's layout is always an LP's. The default backend is twice as slow on large models.
        data, chain, inverse = problem.get_problem_data(
            cp.SCIPY, canon_backend=cp.COO_CANON_BACKEND
        )
    except ValueError as error:
        raise InputError(f"CVXPY cannot compile the problem: {error}") from error
    blocks = ((0, len(data["c"])) if data[key] is None else data[key] for key in "AG")
    matrix = sparse.vstack([sparse.csr_array(each) for each in blocks], format="csr")
    upper_side = np.concatenate([[], *(data[key] for key in "bh" if data[key] is not None)])
    matrix.eliminate_zeros()
    offset = float(inverse[-1][cp.settings.OFFSET])
    if not all(np.isfinite(each).all() for each in (matrix.data, data["c"], offset)):
        raise InputError("the problem has a coefficient that is not finite")
    if np.isnan(upper_side).any():
        raise InputError("the problem has a constraint with NaN in it")
    lower_side = np.where(np.arange(len(upper_side)) < data["dims"].zero, upper_side, -np.inf)
    program = Program(data["c"], matrix, lower_side, upper_side, *_domains(data), offset)

    stuffed = data[cp.settings.PARAM_PROB]
    starts = stuffed.var_id_to_col
    columns = {
        each.id: slice(starts[each.id], starts[each.id] + each.size) for each in stuffed.variables
    }
    stops = np.cumsum([each.size for each in stuffed.constraints]).tolist()
    rows = {
        each.id: slice(stop - each.size, stop)
        for each, stop in zip(stuffed.constraints, stops, strict=True)
    }
    steps = list(zip(chain.reductions, inverse, strict=True))[:-1]  # The last is the solver.
    return Compiled(problem, program, sign, columns, rows, steps, stuffed.x.id)


def _domains(data: dict[str, Any]) -> tuple[Floats, Floats, Mask]:
    """The columns' lower bounds, upper bounds and integrality."""
    count = len(data["c"])
    lower, upper = (
        np.full(count, none)
        if data[key] is None
        else np.where(np.isnan(data[key]), none, data[key])
        for key, none in (("lower_bounds", -np.inf), ("upper_bounds", np.inf))
    )
    binary, integrality = data["bool_vars_idx"], np.zeros(count, bool)
    lower[binary], upper[binary] = lower[binary].clip(min=0), upper[binary].clip(max=1)
    integrality[binary + data["int_vars_idx"]] = True
    return lower, upper, integrality


def _constant(problem: cp.Problem, sign: int) -> Program:
    """A problem with nothing to choose, which CVXPY does not compile. A broken row is 0 <= -1."""
    for variable in problem.variables():
        variable.value = np.zeros(variable.shape)
    side = np.array([-1.0 for each in problem.constraints if each.size and not each.value()])
    none, matrix = np.zeros(0), sparse.csr_array((len(side), 0))
    offset = sign * float(problem.objective.value)
    return Program(none, matrix, side - np.inf, side, none, none, none > 0, offset)


def clear(problem: cp.Problem) -> None:
    """Forget an earlier solve's values and status, so that none is taken for this one's."""
    problem._clear_solution()  # CVXPY has no public way to reset the status.
    for variable in problem.variables():
        if not variable.size:
            variable.save_value(np.zeros(variable.shape))


class Stated:
    """A program as a CVXPY `problem`. `x` and `duals` read the values that a solver left in it."""

    def __init__(self, program: Program) -> None:
        self._shape = program.matrix.shape
        binary = program.integrality & (program.lower == 0) & (program.upper == 1)
        kinds = {"w": binary, "n": program.integrality & ~binary, "v": ~program.integrality}
        self._blocks = [
            (columns, _variable(name, program.lower[columns], program.upper[columns]))
            for name, columns in kinds.items()
            if columns.any()
        ]
        # CVXPY's interface to SCIP drops an empty row, and then misplaces the others' duals.
        needed = (program.row_lengths > 0) | (program.row_lower > 0) | (program.row_upper < 0)
        equal, unequal = needed & program.equality, needed & ~program.equality
        sides = (
            (unequal & np.isfinite(program.row_upper), operator.le, program.row_upper, 1),
            (unequal & np.isfinite(program.row_lower), operator.ge, program.row_lower, -1),
            (equal, operator.eq, program.row_upper, 1),
        )
        self._rows = [
            (rows, sign, relation(self._times(program.matrix[rows]), side[rows]))
            for rows, relation, side, sign in sides
            if rows.any()
        ]
        cost = sum((program.cost[on] @ variable for on, variable in self._blocks), program.offset)
        self.problem = cp.Problem(cp.Minimize(cost), [each for _, _, each in self._rows])

    def _times(self, matrix: sparse.csr_array) -> cp.Expression:
        terms = [
            (matrix if on.all() else matrix[:, on]) @ variable for on, variable in self._blocks
        ]
        return sum(terms[1:], terms[0])

    @property
    def x(self) -> Floats | None:
        """The point, if every variable has a value."""
        x = np.zeros(self._shape[1])
        for columns, variable in self._blocks:
            if variable.value is None:
                return None
            x[columns] = variable.value
        return x

    @property
    def duals(self) -> Floats | None:
        """The rows' duals, if every constraint has some."""
        duals = np.zeros(self._shape[0])
        for rows, sign, constraint in self._rows:
            if constraint.dual_value is None:
                return None
            duals[rows] += sign * np.ravel(constraint.dual_value)
        return duals


def _variable(name: str, lower: Floats, upper: Floats) -> cp.Variable:
    """Some of CVXPY's interfaces ignore the bounds of a boolean, so only 0 and 1 make one."""
    if name == "w":
        return cp.Variable(len(lower), name, boolean=True)
    return cp.Variable(len(lower), name, integer=name == "n", bounds=[lower, upper])


def claim_of(problem: cp.Problem, outcome: Outcome) -> Solution:
    """What a backend says of a problem. Its objective is that of the values left in it."""
    # A backend that was written for the metric alone may not expect these endings.
    status = ENDINGS.get(problem.status, outcome.status)
    claim = Solution(status, nodes=outcome.nodes, seconds=outcome.solve_time)
    if any(variable.value is None for variable in problem.variables()):
        return claim
    sign = _sign(problem)
    return claim.with_gap(sign * float(problem.objective.value), outcome.known_gap).rescaled(sign)
