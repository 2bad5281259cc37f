"""How a value is computed. None of it changes the value."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from ptgospa_cvx.models.base import Frozen

STEP_METRICS = ("pgospa", "gospa")
METRICS = ("ptgospa", "tgospa", *STEP_METRICS)

Method = Literal["exact", "relaxed"]
Formulation = Literal["reduced", "sparse", "full"]
"""The table of formulations. Each is the name of a file in `formulations/`."""

SolverOptions = Annotated[dict[str, Any], BeforeValidator(lambda given: given or {})]


class Settings(Frozen):
    """How a value is computed. With `lp_first` off, the solver gets the plain binary program."""

    method: Method = "exact"
    formulation: Formulation = "reduced"
    solver: str = "HIGHS"
    time_limit: float | None = Field(default=None, gt=0, allow_inf_nan=False)
    solver_options: SolverOptions = Field(default_factory=dict)
    lp_first: bool = True
