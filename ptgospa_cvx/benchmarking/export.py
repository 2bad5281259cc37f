"""Programs as MPS files, for solvers that CVXPY does not reach."""

import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.benchmarking.plan import Names, programs
from ptgospa_cvx.benchmarking.programs import ModelInstance
from ptgospa_cvx.benchmarking.selection import Items, check_formulations, select_any
from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.files.sizes import check_limit
from ptgospa_cvx.limits import MAX_RUNS
from ptgospa_cvx.metrics.arguments import check_sides
from ptgospa_cvx.solvers.mps import mps_text
from ptgospa_cvx.solvers.program import Size
from ptgospa_cvx.solvers.scaling import LARGEST_COST
from ptgospa_cvx.support.atomic import PathLike, check_target, make_folder, write_text
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.inputs import protect_inputs
from ptgospa_cvx.support.keywords import INSTANCES
from ptgospa_cvx.version import __version__

FORMAT = "ptgospa-mps/1"

_Contents = tuple[dict[str, Any], str, Size]
"""What a file's head says of its program, the program as text, and its size."""


@documented(INSTANCES)
def export_mps(
    instances: Items,
    folder: PathLike,
    *,
    methods: Names = ("exact", "relaxed"),
    formulations: Names = "reduced",
    overwrite: bool = False,
    **keywords: Any,
) -> pd.DataFrame:
    """Write each instance's program to an MPS file, which nearly every solver can read.

    A program's optimum times its `scale` is `value ** p`, though rounding can take a zero just
    below 0. For a model or a CVXPY problem it is the objective, and a scale below 0 maximises. The
    scale is in the table, and in a comment at the head of the file. So is the known `objective` of
    a model of `hard`.

    The files are in free format, marked `ptgospa-mps/1`, and the objective's constant is a variable
    fixed at 1. Mixtures cannot be exported.

    Args:
        folder: Where to write the files. It is made if need be.
        **keywords: More keywords, which `help` lists with all the other arguments.

    Returns:
        A DataFrame with a row for each file, which has its `path`, its `scale` and its size.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, parameters = pt.examples.integrality_gap()
        >>> files = pt.benchmarking.export_mps({"gap": (truth, estimate)}, "mps", **parameters)
        >>> files[["instance", "method"]]
          instance   method
        0      gap    exact
        1      gap  relaxed
    """
    kinds = programs(methods, formulations)

    def check_count(count: int) -> None:
        check_limit(str(folder), count * len(kinds), "files", MAX_RUNS, "; lower count")

    chosen = select_any(instances, check_count, **keywords)
    check_formulations(chosen, [formulation for formulation, _ in kinds])
    place = Path(folder).expanduser()
    planned = [
        (instance, *kind, place / _file_name(instance.name, *kind))
        for instance in chosen
        for kind in _checked_kinds(instance, kinds)
    ]
    if len({str(path).casefold() for *_, path in planned}) < len(planned):
        raise InputError("two instances would share a file name; give them names that differ more")
    here = Path() if place.is_absolute() else Path.cwd()
    protect_inputs([path for *_, path in planned], [keywords, *(each.source for each in chosen)])
    make_folder(place)
    for *_, path in planned:
        check_target(path, overwrite=overwrite)
    return pd.DataFrame([_write(*each, here, overwrite=overwrite) for each in planned])


def _checked_kinds(
    instance: Instance | ModelInstance, kinds: list[tuple[Any, Any]]
) -> list[tuple[Any, Any]]:
    """The formulations and methods to write. What cannot be is refused before any file is made."""
    if isinstance(instance, Instance):
        check_sides(instance.truth, instance.estimate, mixtures=False)
        return kinds
    methods = dict.fromkeys(method for _, method in kinds)
    for method in methods:
        instance.compiled(method)
    return [(instance.facts["formulation"], method) for method in methods]


def _file_name(name: str, formulation: str, method: str) -> str:
    stem = re.sub(r"[^\w.-]", "_", name).lstrip(".")
    return f"{stem}-{formulation}-{method}.mps" if formulation else f"{stem}-{method}.mps"


def _write(
    instance: Instance | ModelInstance,
    formulation: Any,
    method: Any,
    path: Path,
    here: Path,
    *,
    overwrite: bool,
) -> dict[str, Any]:
    facts = {"instance": instance.name, "method": method, "formulation": formulation}
    if isinstance(instance, Instance):
        more, text, size = _of_sets(instance, formulation, method)
        meaning = "The metric is (max(optimum, 0) * scale) ** (1 / p)."
    else:
        more, text, size = _of_model(instance, method)
        meaning = "The objective is optimum * scale."
    header = {"format": FORMAT, "version": __version__, **facts, **more}
    comments = [f"* {name} = {json.dumps(value)}\n" for name, value in header.items()]
    write_text(here / path, f"{''.join(comments)}* {meaning}\n{text}", overwrite=overwrite)
    return {"path": str(path), **facts, **more, **vars(size)}


def _of_sets(instance: Instance, formulation: Any, method: Any) -> _Contents:
    from ptgospa_cvx.modelling.formulate import formulate

    sides: Any = instance.truth, instance.estimate
    with as_input_error(instance.name, InputError):
        model = formulate(*sides, **instance.keywords, method=method, formulation=formulation)
    facts = {name: float(getattr(instance, name)) for name in ("c", "p", "gamma")}
    return facts | {"scale": float(model.scale)}, model.to_mps(), model.size


def _of_model(instance: ModelInstance, method: Any) -> _Contents:
    """Scaled as a session would scale its costs, since solvers' tolerances are absolute."""
    signed = instance.compiled(method)
    program, size = signed.program, signed.program.size
    scale = float(abs(program.cost).max(initial=0)) / LARGEST_COST or 1.0
    scaled = replace(program, cost=program.cost / scale, offset=program.offset / scale)
    columns, rows = (
        map("x{}".format, range(size.variables)),
        map("r{}".format, range(size.constraints)),
    )
    facts = instance.facts | {"scale": signed.sign * scale}
    if (known := instance.kept_optimum(signed, method)) is not None:
        facts["objective"] = known
    return facts, mps_text(scaled, columns, rows), size
