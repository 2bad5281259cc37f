"""Everything that decides how two files are read."""

import re
from collections.abc import Mapping
from numbers import Integral
from typing import Annotated, Any, Literal, Self

from pydantic import AliasChoices, BeforeValidator, Field, FiniteFloat

from ptgospa_cvx.errors import as_input_error
from ptgospa_cvx.io.formats.tables import KNOWN
from ptgospa_cvx.models.base import Frozen

_DECLARED = sorted({each.name for each in KNOWN if not each.refusal})
FORMATS = ("table", "json", "matlab", "scalabel", "isbi", *_DECLARED)


def _lower(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


def _format(value: Any) -> Any:
    synonyms = {"csv": "table", "tsv": "table", "motchallenge": "mot", "mat": "matlab"}
    name = synonyms.get(value.lower(), value.lower()) if isinstance(value, str) else value
    if name not in FORMATS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}, got {value!r:.60}")
    return name


def _dims(value: Any) -> Any:
    """Accept `x,y` and `0,2`, as typed on a command line, beside sequences."""
    if isinstance(value, str):
        if value.strip().lower() == "all":
            return "all"
        parts = value.replace(",", " ").split() if "," not in value else value.split(",")
        value = [int(part) if part.strip().isdecimal() else part.strip() for part in parts]
    dims = list(value) if hasattr(value, "__iter__") else []
    if not dims or not all(isinstance(dim, str | Integral) for dim in dims):
        raise ValueError(f"dims must be 'all' or list names or indices, got {value!r:.60}")
    return tuple(dim if isinstance(dim, str) else int(dim) for dim in dims)


def _columns(value: Any) -> Any:
    """Accept `time=Bild,id=2`, as typed on a command line, beside mappings and pairs."""
    if isinstance(value, str):
        # A comma separates only where another role follows, so a name may hold one.
        pairs: list[Any] = [part.split("=", 1) for part in re.split(r",(?=[^,=]*=)", value)]
    else:
        pairs = list(value.items() if isinstance(value, Mapping) else _listed(value))
    if not pairs or any(len(_listed(pair)) != 2 for pair in pairs):
        raise ValueError(f"columns must be given as time=Bild,id=2,x=u, got {value!r:.60}")
    found = [(str(role).strip(), each) for role, own in pairs for each in _listed(own)]
    for role, column in found:
        if not (role and isinstance(column, str | Integral) and str(column).strip()):
            raise ValueError(f"columns: {role!r} needs a name or a position, got {column!r:.60}")
    return tuple((role, c.strip() if isinstance(c, str) else int(c)) for role, c in found)


def _codes(value: Any) -> Any:
    return tuple(code.strip() for each in _listed(value or ()) for code in str(each).split(","))


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


Role = Literal["truth", "estimate"]
Format = Annotated[str, BeforeValidator(_format)]
Scores = Annotated[Literal["ignore", "probability", "clip"], BeforeValidator(_lower)]
Distractors = Annotated[
    Literal["keep", "mot17", "mot20", "kitti", "visdrone"], BeforeValidator(_lower)
]
Steps = Annotated[Literal["all", "truth", "estimate"], BeforeValidator(_lower)]
Columns = Annotated[tuple[tuple[str, int | str], ...], BeforeValidator(_columns)]
Codes = Annotated[tuple[str, ...], BeforeValidator(_codes)]
Dims = Annotated[Literal["all"] | tuple[int | str, ...], BeforeValidator(_dims)]


class ReadOptions(Frozen):
    """The options of `read_pair`. One that names a side wins over the one for both sides."""

    format: Format | None = None
    """The format of both files; detected from their content by default."""
    truth_format: Format | None = None
    estimate_format: Format | None = None

    columns: Columns | None = None
    """Roles for columns, by name or by position from 1: `{"time": "Bild", "id": 2}`."""
    truth_columns: Columns | None = None
    estimate_columns: Columns | None = None

    scores: Scores = "ignore"
    """What the estimate's confidence means: nothing, a probability, or one once clipped."""

    cls: int | str | None = None
    """The one class to keep, in files that have classes; "each" scores them one by one."""
    truth_class: int | str | None = Field(
        default=None, validation_alias=AliasChoices("truth_class", "truth_cls")
    )
    estimate_class: int | str | None = Field(
        default=None, validation_alias=AliasChoices("estimate_class", "estimate_cls")
    )

    dims: Dims | None = None
    """Coordinates by name or by index from 0, or "all"; by default the positions."""
    truth_dims: Dims | None = None
    estimate_dims: Dims | None = None

    dt: Annotated[FiniteFloat, Field(gt=0)] | None = None
    """The time between steps, in the unit of the time column, or in seconds for dates."""

    shift: Annotated[int, Field(ge=-(2**40), le=2**40)] | None = None
    """Steps to add to the estimate. Any value, 0 too, settles the doubt about frame 0."""

    steps: Steps | None = None
    """The side whose steps alone are scored. "all" confirms that every step is."""

    interpolate: bool = False
    """Whether the truth is taken, linearly, at the estimate's times."""

    geodetic: bool = False
    """Whether latitude and longitude, with any height, become metres on WGS 84."""

    distractors: Distractors = "keep"
    """The benchmark whose rule removes some boxes before scoring."""

    truth_variable: str | None = None
    """The struct to read from a MATLAB file that holds several."""
    estimate_variable: str | None = None

    strict: bool = False
    """Whether a warning about the input is an error."""

    allow: Codes = ()
    """The codes of warnings that are expected. They are not shown, and `strict` lets them pass."""

    def updated(self, **changes: Any) -> Self:
        """A checked copy with some options changed."""
        changes = {_ALIASES.get(name, name): value for name, value in changes.items()}
        with as_input_error():
            return type(self)(**{**dict(self), **changes})

    def of(self, role: Role | None, option: str) -> Any:
        """One side's `format`, `columns`, `dims` or `class`: its own, or else the shared one."""
        own = getattr(self, f"{role}_{option}") if role else None
        return getattr(self, "cls" if option == "class" else option) if own is None else own

    def __setstate__(self, state: dict[Any, Any]) -> None:
        # A pickle of an earlier release lacks the options that were added since.
        super().__setstate__({**state, "__dict__": {**vars(ReadOptions()), **state["__dict__"]}})


_ALIASES = {"truth_cls": "truth_class", "estimate_cls": "estimate_class"}

KEYWORDS = frozenset({*ReadOptions.model_fields, *_ALIASES})
"""Every keyword that says how files are read."""
