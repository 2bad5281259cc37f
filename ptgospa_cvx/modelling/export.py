"""A model as MPS text, with names for its columns and rows."""

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.formulations.statement import Statement
from ptgospa_cvx.modelling.handover import Handover
from ptgospa_cvx.solvers.conversion import from_cvxpy, is_linear
from ptgospa_cvx.solvers.mps import mps_text

_NOWHERE = slice(0, 0)


def to_mps(handover: Handover, stated: Statement) -> str:
    """What CVXPY adds of its own, as for `abs`, is called auxiliary."""
    named, problem = handover.named, handover.problem
    if not is_linear(problem):
        raise InputError("an MPS file takes linear programs only, and this model is not linear")
    compiled = from_cvxpy(problem)
    columns = _entries("auxiliary", compiled.program.size.variables)
    for each in problem.variables():
        place = compiled.columns.get(each.id, _NOWHERE)
        columns[place] = _entries(each.name(), place.stop - place.start)
        if stated.algebra and each is stated.weights:
            columns[place] = stated.algebra.names()
    rows = _entries("auxiliary_row", compiled.program.size.constraints)
    for name, group in named.groups.items():
        places = [compiled.rows.get(each.id, _NOWHERE) for each in group]
        own = [row for place in places for row in range(place.start, place.stop)]
        for row, entry in zip(own, _entries(str(name), len(own)), strict=True):
            rows[row] = entry
    return mps_text(compiled.program, columns, rows)


def _entries(name: str, count: int) -> list[str]:
    return [name] if count == 1 else [f"{name}({n})" for n in range(count)]
