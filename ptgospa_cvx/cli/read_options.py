"""The options that say how files are read. None stands for an option that was left out."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated

from ptgospa_cvx.cli.options import Number, Text, option

_reading = partial(option, "Reading")

Format = Annotated[
    Text, _reading("json, table, mot, kitti or matlab; detected by default.", metavar="NAME")
]
Scores = Annotated[
    Text,
    _reading("A tracker's confidence: ignore (the default), probability or clip.", metavar="MODE"),
]
Class = Annotated[Text, _reading("Keep this class alone.", "--class", metavar="NAME")]
Dt = Annotated[Number, _reading("The time of one step, where times are no step numbers.")]


@dataclass(frozen=True)
class FileOptions:
    """The fields of `ReadOptions`."""

    format: Format = None
    truth_format: Annotated[Text, _reading("The truth's format.", metavar="NAME")] = None
    estimate_format: Annotated[Text, _reading("The estimate's format.", metavar="NAME")] = None
    scores: Scores = None
    cls: Class = None
    dims: Annotated[
        Text, _reading("Coordinates, as x,y or 0,2 or all; positions by default.", metavar="LIST")
    ] = None
    truth_dims: Annotated[Text, _reading("The truth's coordinates.", metavar="LIST")] = None
    estimate_dims: Annotated[Text, _reading("The estimate's coordinates.", metavar="LIST")] = None
    dt: Dt = None
    shift: Annotated[int | None, _reading("Add this to the estimate's steps.")] = None
    distractors: Annotated[
        Text, _reading("keep (the default), or remove them as mot17 or mot20 does.", metavar="RULE")
    ] = None
    truth_variable: Annotated[Text, _reading("The truth's MATLAB struct.", metavar="NAME")] = None
    estimate_variable: Annotated[
        Text, _reading("The estimate's MATLAB struct.", metavar="NAME")
    ] = None
