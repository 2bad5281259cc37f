"""Programs as MPS files, for solvers that CVXPY does not reach."""

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd

from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.benchmarking.plan import Names, programs
from ptgospa_cvx.benchmarking.selection import Items, select
from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.metrics.arguments import check_sides
from ptgospa_cvx.support.atomic import PathLike, check_target, make_folder, write_text
from ptgospa_cvx.version import __version__

FORMAT = "ptgospa-mps/1"


def export_mps(
    instances: Items,
    folder: PathLike,
    *,
    methods: Names = ("exact", "relaxed"),
    formulations: Names = "reduced",
    overwrite: bool = False,
    **keywords: Any,
) -> pd.DataFrame:
    """Write each program to `folder`, and list the files. The keywords are those of `bench`.

    A program's optimum times its `scale` is `value ** p`, though rounding can take a zero just
    below 0. The scale is in the table, and in a comment at the head of the file.

    The files are in free format, marked `ptgospa-mps/1`, and the objective's constant is a variable
    fixed at 1. Mixtures cannot be exported.
    """
    kinds, chosen = programs(methods, formulations), select(instances, **keywords)
    for instance in chosen:
        check_sides(instance.truth, instance.estimate, mixtures=False)
    place = Path(folder).expanduser()
    planned = [
        (instance, *kind, place / f"{_file_name(instance.name)}-{'-'.join(kind)}.mps")
        for instance in chosen
        for kind in kinds
    ]
    if len({str(path).casefold() for *_, path in planned}) < len(planned):
        raise InputError("two instances would share a file name; give them names that differ more")
    here = Path() if place.is_absolute() else Path.cwd()
    make_folder(place)
    for *_, path in planned:
        check_target(path, overwrite=overwrite)
    return pd.DataFrame([_write(*each, here, overwrite=overwrite) for each in planned])


def _file_name(name: str) -> str:
    return re.sub(r"[^\w.-]", "_", name).lstrip(".")


def _write(
    instance: Instance, formulation: Any, method: Any, path: Path, here: Path, *, overwrite: bool
) -> dict[str, Any]:
    from ptgospa_cvx.modelling.formulate import formulate

    sides: Any = instance.truth, instance.estimate
    with as_input_error(instance.name, InputError):
        model = formulate(*sides, **instance.keywords, method=method, formulation=formulation)
    facts = {
        "instance": instance.name,
        "method": method,
        "formulation": formulation,
        **{name: float(getattr(instance, name)) for name in ("c", "p", "gamma")},
        "scale": float(model.scale),
    }
    header = {"format": FORMAT, "version": __version__, **facts}
    comments = [f"* {name} = {json.dumps(value)}\n" for name, value in header.items()]
    comments.append("* The metric is (max(optimum, 0) * scale) ** (1 / p).\n")
    write_text(here / path, "".join(comments) + model.to_mps(), overwrite=overwrite)
    return {"path": str(path), **facts, **vars(model.size)}
