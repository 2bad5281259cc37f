"""SCIP, through pyscipopt."""

from typing import Any

from ptgospa_cvx.solvers.backend import CvxpyBackend


class Scip(CvxpyBackend):
    """SCIP catches Ctrl-C itself, and tells its bound and node count."""

    def call(self, interface: Any, data: dict[str, Any], settings: dict[str, Any]) -> Any:
        """Run SCIP, and hand on a Ctrl-C that it caught."""
        raw = super().call(interface, data, settings)
        if raw["scip_status"] == "userinterrupt":
            raise KeyboardInterrupt
        return raw

    def progress(self, raw: Any) -> tuple[float | None, int | None]:
        """The gap and node count of a binary solve."""
        model = raw["model"]
        gap = model.getPrimalbound() - model.getDualbound()
        return None if model.isInfinity(gap) else max(gap, 0), model.getNTotalNodes()


SCIP = Scip(
    name="SCIP",
    package="pyscipopt",
    time_limit_option="limits/time",
    options={
        "limits/gap": 0.0,
        "limits/absgap": 0.0,
        "numerics/epsilon": 1e-9,
        "numerics/feastol": 1e-6,
        "numerics/dualfeastol": 1e-7,
    },
    resolution=1e-11,
)
