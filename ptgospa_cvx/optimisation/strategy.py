"""What a search may try. None of it changes the value."""

from dataclasses import dataclass
from typing import Self

from ptgospa_cvx.models.settings import Formulation, Settings


@dataclass(frozen=True)
class Strategy:
    """The formulation that the solver gets, and what is tried before that.

    Attributes:
        lp_first: Solve the relaxation, and an integer program only if that is fractional.
        presolve: Shift the costs of states that every optimum assigns.
        lagrangian: Narrow a hard instance down by Lagrangian relaxation.
    """

    formulation: Formulation = "reduced"
    lp_first: bool = True
    presolve: bool = True
    lagrangian: bool = True

    @classmethod
    def of(cls, settings: Settings, *, solver_alone: bool = False) -> Self:
        """All that the settings allow. `solver_alone` leaves the hard work to the solver."""
        aided = settings.lp_first and not solver_alone
        return cls(settings.formulation, settings.lp_first, presolve=aided, lagrangian=aided)

    @property
    def reduces(self) -> bool:
        """Whether the reductions apply. Any other formulation goes to the solver as it stands."""
        return self.formulation == "reduced"
