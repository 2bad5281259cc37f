"""`ptgospa inspect`."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ptgospa_cvx.cli.groups import given
from ptgospa_cvx.cli.options import Json, Text
from ptgospa_cvx.cli.read_options import PairOptions, Role, Variable
from ptgospa_cvx.errors import InputError, warn


def inspect(
    truth: Annotated[Path, Argument(help="A file of tracks; the truth, if there are two.")],
    reading: PairOptions,
    estimate: Annotated[Path | None, Argument(help="A tracker's file, to hold against it.")] = None,
    role: Role = None,
    variable: Variable = None,
    base: Annotated[
        Text, Option(metavar="NAME", help="iou, iou-bev or iou-3d, if that is the base.")
    ] = None,
    periodic: Annotated[
        Text, Option(metavar="LIST", help="Coordinates that wrap, as bearing_deg=360.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show how one file or a pair is read, with every warning. Nothing is solved."""
    from ptgospa_cvx.io.reading import inspection

    keywords: dict[str, Any] = given(reading) | {"strict": False, "role": role and role.lower()}
    found = inspection.inspect(
        truth, estimate, variable=variable, base=base, periodic=periodic, **keywords
    )
    if as_json:
        print(json.dumps(found.to_dict(), indent=2))
    elif found.readings:
        print(found.tables(), flush=True)
    for message in found.warnings:
        warn(message)
    if found.error:
        raise InputError(found.error)
    if found.warnings and reading.strict:
        raise InputError("a warning about the input is an error under --strict")
