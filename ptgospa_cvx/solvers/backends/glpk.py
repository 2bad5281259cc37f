"""GLPK, through cvxopt. CVXPY has two names for it; users give one."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, TypeAdapter
from scipy import sparse

from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.solvers.backend import CvxpyBackend

# The fields of GLPK's control structures, with what each takes. cvxopt would pass over any
# other name or kind in silence, and GLPK ends the whole process on a value out of range.
_SWITCHES = ("presolve", "binarize", "fp_heur", "ps_heur")
_CUTS = ("gmi_cuts", "mir_cuts", "cov_cuts", "clq_cuts")
_CHOICES = {
    **dict.fromkeys((*_SWITCHES, *_CUTS), ("GLP_ON", "GLP_OFF")),
    "msg_lev": ("GLP_MSG_OFF", "GLP_MSG_ERR", "GLP_MSG_ON", "GLP_MSG_ALL"),
    "meth": ("GLP_PRIMAL", "GLP_DUAL", "GLP_DUALP"),
    "pricing": ("GLP_PT_STD", "GLP_PT_PSE"),
    "r_test": ("GLP_RT_STD", "GLP_RT_HAR"),
    "br_tech": ("GLP_BR_FFV", "GLP_BR_LFV", "GLP_BR_MFV", "GLP_BR_DTH", "GLP_BR_PCH"),
    "bt_tech": ("GLP_BT_DFS", "GLP_BT_BFS", "GLP_BT_BLB", "GLP_BT_BPH"),
    "pp_tech": ("GLP_PP_NONE", "GLP_PP_ROOT", "GLP_PP_ALL"),
}
_TOLERANCES = ("tol_bnd", "tol_dj", "tol_piv", "tol_int", "tol_obj")
_COUNTS = ("it_lim", "tm_lim", "ps_tm_lim", "out_frq", "out_dly")
_KINDS: dict[str, Any] = {
    **{name: Literal[choices] for name, choices in _CHOICES.items()},
    **dict.fromkeys(_TOLERANCES, Annotated[float, Field(gt=0, lt=1)]),
    **dict.fromkeys(_COUNTS, Annotated[int, Field(gt=0, lt=2**31)]),
    **dict.fromkeys(("obj_ll", "obj_ul"), float),
    "mip_gap": Annotated[float, Field(ge=0)],
}

# CVXPY hands GLPK each bound as a row, and presolve turns them back into bounds.
_LINEAR = {"presolve": "GLP_ON", "meth": "GLP_DUALP"}


class Glpk(CvxpyBackend):
    """GLPK's simplex method for linear programs, and its branch and bound for binary ones."""

    def cvxpy_name(self, binary: bool) -> str:
        """CVXPY's name for the solver of a binary or a linear program."""
        return "GLPK_MI" if binary else "GLPK"

    def settings(
        self, binary: bool, time_limit: float | None, options: Mapping[str, Any]
    ) -> dict[str, Any]:
        """The simplex method takes its options nested."""
        own = {name: self._checked(name, value) for name, value in options.items()}
        settings = super().settings(binary, time_limit, own)
        return settings if binary else {"glpk": _LINEAR | settings}

    def call(self, interface: Any, data: dict[str, Any], settings: dict[str, Any]) -> Any:
        """GLPK ends the whole process if its integer presolve fixes every column and leaves a row.

        That presolve cannot be turned off, so it gets two spare binaries that it cannot fix.
        """
        if not (data.get("bool_vars_idx") or data.get("int_vars_idx")):
            return super().call(interface, data, settings)
        raw = super().call(interface, _with_spare_binaries(data), settings)
        return raw | {"primal": raw["primal"][:-2]} if "primal" in raw else raw

    def _checked(self, name: str, value: Any) -> Any:
        refusal = f"{self.name} refused solver_options"
        if name not in _KINDS:
            raise InputError(f"{refusal}: it has no option {name!r}")
        with as_input_error(f"{refusal}: {name}"):
            return TypeAdapter(_KINDS[name]).validate_python(value, strict=True)


def _with_spare_binaries(data: dict[str, Any]) -> dict[str, Any]:
    """CVXPY's matrices with two more binaries, which cost nothing and sum to at most 1."""
    count = len(data["c"])
    equal, at_most = data["A"], (0, count) if data["G"] is None else data["G"]
    return data | {
        "c": np.append(data["c"], [0, 0]),
        "A": None if equal is None else sparse.block_diag([equal, np.zeros((0, 2))], "csc"),
        "G": sparse.block_diag([sparse.csc_array(at_most), np.ones((1, 2))], "csc"),
        "h": np.append([] if data["h"] is None else data["h"], 1),
        "bool_vars_idx": [*data["bool_vars_idx"], count, count + 1],
    }
