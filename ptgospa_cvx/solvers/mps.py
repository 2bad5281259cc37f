"""A program as MPS text, written by HiGHS."""

import re
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from ptgospa_cvx.errors import SolverError
from ptgospa_cvx.solvers.backends.highs import load
from ptgospa_cvx.solvers.program import Program

# Most readers refuse a name of over 255 characters, and a suffix needs room.
_LONGEST = 200


def mps_text(program: Program, columns: Iterable[str], rows: Iterable[str]) -> str:
    """The program in free MPS format, with these names as far as the format allows."""
    highs = load(replace(program, offset=0.0), {})
    # Solvers disagree on the sign of an MPS objective constant, so it is a variable fixed at 1.
    highs.addCol(program.offset, 1, 1, 0, [], [])
    named = highs.getLp()
    named.col_names_, named.row_names_ = _legal([*columns, "constant"]), _legal(rows)
    highs.passModel(named)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program.mps")
        if highs.writeModel(str(path)).name == "kError":
            raise SolverError("HiGHS could not write the program as MPS")
        return path.read_text()


def _legal(names: Iterable[str]) -> list[str]:
    """Plain ASCII with no space. A name that is taken, or is the format's own, gets its place."""
    legal: dict[str, None] = {}
    for place, name in enumerate(names):
        plain = re.sub(r"[^\w.,()-]", "_", name, flags=re.ASCII)[:_LONGEST]
        reserved = re.fullmatch(r"[A-Z_]*|Obj.*", plain)
        legal[f"{plain}#{place}" if plain in legal or reserved else plain] = None
    return list(legal)
