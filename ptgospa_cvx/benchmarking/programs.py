"""A model, or a CVXPY problem, as the program that every solver gets."""

from __future__ import annotations

import hashlib
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.models.settings import Method
from ptgospa_cvx.solvers.program import Program

if TYPE_CHECKING:
    import cvxpy as cp

    from ptgospa_cvx.modelling.model import Model


class SignedProgram(NamedTuple):
    """A program whose objective is the user's times `sign`, which is -1 if that is maximised."""

    program: Program
    sign: int

    @property
    def fingerprint(self) -> str:
        """The same text for the same numbers."""
        fields: dict[str, Any] = vars(self.program) | {"sign": self.sign}
        matrix = fields.pop("matrix").sorted_indices()
        arrays = [*fields.values(), matrix.indptr, matrix.indices, matrix.data]
        return digest(*(np.asarray(each, "<f8").tobytes() for each in arrays))


@dataclass(frozen=True, eq=False)
class ModelInstance:
    """A `Model` or a CVXPY problem, under a name."""

    name: str
    model: Model | cp.Problem
    source: Mapping[str, Any] = field(default_factory=dict)

    @property
    def facts(self) -> dict[str, Any]:
        """A model's `formulation`, `c`, `p` and present `gamma`. A CVXPY problem has none."""
        import cvxpy as cp

        if isinstance(self.model, cp.Problem):
            return {"formulation": ""}
        parameters = self.model._present_costs.parameters
        own = {name: float(getattr(parameters, name)) for name in ("c", "p", "gamma")}
        return {"formulation": self.model._settings.formulation, **own}

    def compiled(self, method: Method) -> SignedProgram:
        """The program as the model stands. One that is not linear is refused."""
        import cvxpy as cp

        from ptgospa_cvx.solvers.conversion import from_cvxpy

        with as_input_error(self.name, InputError):
            problem = self.model
            if not isinstance(problem, cp.Problem):
                problem = problem._current.for_method(method)
            found = from_cvxpy(problem)
        program = found.program.relaxed() if method == "relaxed" else found.program
        return SignedProgram(program, found.sign)

    def kept_optimum(self, signed: SignedProgram, method: Method) -> float | None:
        """The known optimum, if the program is one of the set `hard`, number for number."""
        if not self.facts["formulation"]:
            return None
        for twin, optima in _kept():
            alike = twin.model._costs.baseline == self.model._costs.baseline  # Spares compiling.
            if alike and twin.compiled(method).fingerprint == signed.fingerprint:
                return optima[method]
        return None


@cache
def _kept() -> list[tuple[ModelInstance, dict[str, float]]]:
    """Copies of the set `hard` that no user can reach, with their optima."""
    from ptgospa_cvx.benchmarking.hard_set import hard, optima

    known = optima()
    return [(ModelInstance(name, model), known[name]) for name, model in hard().items()]


def is_model(item: object) -> bool:
    """Whether this is a `Model` or a CVXPY problem."""
    if "cvxpy" not in sys.modules:  # It is slow to import, and neither exists without it.
        return False
    import cvxpy as cp

    from ptgospa_cvx.modelling.model import Model

    return isinstance(item, Model | cp.Problem)


def digest(*parts: bytes) -> str:
    """A short checksum. It starts with a letter, so that no reader takes it for a number."""
    summed = hashlib.sha256()
    for part in parts:
        summed.update(len(part).to_bytes(8) + part)
    return f"x{summed.hexdigest()[:16]}"
