"""Warnings about sources that can be read, but may not mean what they are taken to."""

from ptgospa_cvx.errors import warn
from ptgospa_cvx.io.formats import mot
from ptgospa_cvx.io.rows import Tracks
from ptgospa_cvx.io.source import Source
from ptgospa_cvx.io.text.sheet import Sheet


def check_truth(source: Source, truth: Tracks) -> None:
    """An empty truth is more often a failed export than an empty scene."""
    if source.format in (None, "table", "mot") and not truth.distinct:
        warn(f"{source.name}: the truth has no rows, so every estimate counts as false")


def check_first_frame(first: Source, truth: Tracks, second: Source, estimate: Tracks) -> None:
    """One side may count its frames from 0 and the other from 1."""
    if not truth.steps or not estimate.steps or truth.grid or first.format == "kitti":
        return
    from_one = "mot" in (first.format, second.format) or first.format == "matlab"
    one_early = estimate.steps == range(truth.steps.start - 1, truth.steps.stop - 1)
    if estimate.steps[0] == 0 < truth.steps[0] and (from_one or one_early):
        warn(
            f"{second.name} starts at frame 0, but the truth counts from 1, so the estimate "
            "is likely one frame early; --shift 1 undoes that, and --shift 0 keeps it as it is"
        )


def check_units(
    first: Source, first_index: list[int], second: Source, second_index: list[int]
) -> None:
    """Units are not converted, so two headers must not state different ones."""
    for i, j in zip(first_index, second_index, strict=False):
        one, other = _unit(first, i), _unit(second, j)
        if one and other and one != other:
            warn(f"{first.name} is in {one} and {second.name} in {other}; units are not converted")
            return


def _unit(source: Source, index: int) -> str | None:
    if source.format != "table" or not isinstance(source.content, Sheet) or not source.space.dims:
        return None
    return source.content.units.get(source.space.dims[index])


def check_centres(first: Source, second: Source) -> None:
    """Against MOTChallenge boxes, a table's x,y,w,h may well start at the corner too."""
    for side, table, other in (("truth", first, second), ("estimate", second, first)):
        sheet = table.content if table.format == "table" else None
        if other.format == "mot" and isinstance(sheet, Sheet) and mot.plain_box(sheet):
            warn(
                f"{table.name}: x and y are read as a box's centre; --{side}-format mot reads "
                f"them as its top left corner, and --{side}-format table confirms the centre"
            )
