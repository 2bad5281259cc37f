"""Everything that decides how two files are read, checked without loading the reader."""

from typing import Annotated, Any, Literal, Self

from pydantic import AliasChoices, BeforeValidator, Field, FiniteFloat

from ptgospa_cvx.errors import as_input_error
from ptgospa_cvx.findings import parse_codes
from ptgospa_cvx.models.base import Frozen
from ptgospa_cvx.read_options import filters, parsing
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import READING_PAIR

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


@documented(READING_PAIR)
class ReadOptions(Frozen):
    """The options of `read_pair`. One that names a side wins over the one for both sides.

    Args:
        cls: The one class to keep, in files that have classes, or "each" to score them one by one;
            by default none is chosen.

    Example:
        >>> from ptgospa_cvx.io import ReadOptions
        >>> options = ReadOptions(shift=1, scores="probability")
        >>> options.updated(shift=0).scores
        'probability'
    """

    format: Format | None = None
    truth_format: Format | None = None
    estimate_format: Format | None = None

    columns: Columns | None = None
    truth_columns: Columns | None = None
    estimate_columns: Columns | None = None

    scores: Scores = "ignore"

    cls: int | str | None = None
    truth_class: int | str | None = Field(
        default=None, validation_alias=AliasChoices("truth_class", "truth_cls")
    )
    estimate_class: int | str | None = Field(
        default=None, validation_alias=AliasChoices("estimate_class", "estimate_cls")
    )

    dims: Dims | None = None
    truth_dims: Dims | None = None
    estimate_dims: Dims | None = None

    dt: Annotated[FiniteFloat, Field(gt=0)] | None = None
    shift: Annotated[int, Field(ge=-(2**40), le=2**40)] | None = None
    steps: Steps | None = None
    interpolate: bool = False

    geodetic: bool = False
    distractors: Distractors = "keep"

    where: Comparisons = ()
    truth_where: Comparisons = ()
    estimate_where: Comparisons = ()

    inside: Areas = ()
    outside: Areas = ()

    truth_variable: str | None = None
    estimate_variable: str | None = None

    strict: bool = False
    allow: Codes = ()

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
