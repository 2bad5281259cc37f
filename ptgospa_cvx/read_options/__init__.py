"""Everything that decides how two files are read, checked without loading the reader."""

from typing import Annotated, Any, Literal, Self

from pydantic import AliasChoices, BeforeValidator, Field, FiniteFloat

from ptgospa_cvx.errors import as_input_error
from ptgospa_cvx.findings import parse_codes
from ptgospa_cvx.models.base import Frozen
from ptgospa_cvx.read_options import filters, parsing

Role = Literal["truth", "estimate"]
Format = Annotated[str, BeforeValidator(parsing.parse_format)]
Scores = Annotated[Literal["ignore", "probability", "clip"], BeforeValidator(parsing.lower)]
Distractors = Annotated[
    Literal["keep", "mot17", "mot20", "kitti", "visdrone"], BeforeValidator(parsing.lower)
]
Steps = Annotated[Literal["all", "truth", "estimate"], BeforeValidator(parsing.lower)]
Columns = Annotated[tuple[tuple[str, int | str], ...], BeforeValidator(parsing.parse_columns)]
Codes = Annotated[tuple[str, ...], BeforeValidator(parse_codes)]
Dims = Annotated[Literal["all"] | tuple[int | str, ...], BeforeValidator(parsing.parse_dims)]
Comparisons = Annotated[tuple[str, ...], BeforeValidator(filters.parse_comparisons)]
Areas = Annotated[tuple[str, ...], BeforeValidator(filters.parse_areas)]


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

    where: Comparisons = ()
    """Comparisons that a row must meet, on a column, `step` or `range`: `["range<50", "id!=7"]`."""
    truth_where: Comparisons = ()
    """Comparisons for the truth alone. They add to those of `where`."""
    estimate_where: Comparisons = ()

    inside: Areas = ()
    """Polygons that a state must lie in one of: WKT, GeoJSON, a file of either, or Shapely's."""
    outside: Areas = ()
    """Polygons that a state must lie in none of. An edge belongs to its polygon."""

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
