"""The options that say how files are read. None stands for an option that was left out."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated

from ptgospa_cvx.cli.options import Number, Text, option
from ptgospa_cvx.cli.terminal.help import COMMON

_common, _reading = partial(option, COMMON), partial(option, "Reading")

Texts = list[str] | None
Format = Annotated[
    Text, _reading("table, mot, kitti, json, matlab...; detected by default.", metavar="NAME")
]
Scores = Annotated[
    Text,
    _reading("A tracker's confidence: ignore (the default), probability or clip.", metavar="MODE"),
]
Class = Annotated[Text, _common("Keep this class alone.", "--class", metavar="NAME")]
Columns = Annotated[Text, _common("Roles by name or position, as time=Bild,id=2.", metavar="LIST")]
Geodetic = Annotated[bool, _reading("Turn latitude and longitude into metres.", "--geodetic")]
Strict = Annotated[bool, _reading("Make a warning about the input an error.", "--strict")]
Allow = Annotated[
    Texts, _reading("Expect the warning of this code; may be repeated.", metavar="CODE")
]
Where = Annotated[Texts, _reading("Keep rows such as range<50; may be repeated.", metavar="TEST")]
Inside = Annotated[Texts, _reading("Keep states in a WKT or GeoJSON polygon.", metavar="AREA")]
Outside = Annotated[Texts, _reading("Keep states out of such a polygon.", metavar="AREA")]
Role = Annotated[
    Text, _reading("A truth drops the rows that it marks to ignore.", metavar="truth|estimate")
]
Variable = Annotated[Text, _reading("The MATLAB struct, or the worksheet.", metavar="NAME")]
Dt = Annotated[Number, _reading("The time of one step, where times are no step numbers.")]


@dataclass(frozen=True)
class FileOptions:
    """The fields of `ReadOptions`, but for `steps`, which means another thing to `bench`."""

    format: Format = None
    truth_format: Annotated[Text, _reading("The truth's format.", metavar="NAME")] = None
    estimate_format: Annotated[Text, _reading("The estimate's format.", metavar="NAME")] = None
    columns: Columns = None
    truth_columns: Annotated[Text, _reading("The truth's columns.", metavar="LIST")] = None
    estimate_columns: Annotated[Text, _reading("The estimate's columns.", metavar="LIST")] = None
    scores: Scores = None
    cls: Annotated[
        Text,
        _common("Keep this class alone; 'each' scores them apart.", "--class", metavar="NAME"),
    ] = None
    truth_class: Annotated[Text, _reading("The truth's class.", metavar="NAME")] = None
    estimate_class: Annotated[Text, _reading("The estimate's class.", metavar="NAME")] = None
    dims: Annotated[
        Text, _reading("Coordinates, as x,y or 0,2 or all; positions by default.", metavar="LIST")
    ] = None
    truth_dims: Annotated[Text, _reading("The truth's coordinates.", metavar="LIST")] = None
    estimate_dims: Annotated[Text, _reading("The estimate's coordinates.", metavar="LIST")] = None
    dt: Dt = None
    shift: Annotated[int | None, _reading("Add this to the estimate's steps.")] = None
    interpolate: Annotated[
        bool, _reading("Take the truth, linearly, at the estimate's times.", "--interpolate")
    ] = False
    geodetic: Geodetic = False
    distractors: Annotated[
        Text, _common("keep (the default), or mot17, mot20, kitti or visdrone.", metavar="RULE")
    ] = None
    where: Where = None
    truth_where: Annotated[Texts, _reading("A test for the truth alone.", metavar="TEST")] = None
    estimate_where: Annotated[Texts, _reading("A test for the estimate alone.", metavar="TEST")] = (
        None
    )
    inside: Inside = None
    outside: Outside = None
    truth_variable: Annotated[
        Text, _reading("The truth's struct, sheet or lists.", metavar="NAME")
    ] = None
    estimate_variable: Annotated[
        Text, _reading("The estimate's struct, sheet or lists.", metavar="NAME")
    ] = None
    strict: Strict = False
    allow: Allow = None


@dataclass(frozen=True)
class PairOptions(FileOptions):
    """All the fields of `ReadOptions`."""

    steps: Annotated[
        Text, _reading("Score all steps, or only the truth's or the estimate's.", metavar="SIDE")
    ] = None
