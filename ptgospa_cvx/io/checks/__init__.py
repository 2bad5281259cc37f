"""Every check, listed by what it looks at. A check yields findings, and changes nothing.

A guess of a stage itself is reported where it is made. `ptgospa_cvx.probes` holds the checks that
need nothing but two sets, since the metrics run those too.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import ParamSpec

from ptgospa_cvx.errors import report
from ptgospa_cvx.findings import Finding
from ptgospa_cvx.io.checks import boxes, classes, coordinates, roles, scenes, sets, tracks, unused
from ptgospa_cvx.io.filters.masks import absent_values, empty_areas

OF_ROLES = (roles.completeness, boxes.layout, roles.flags, roles.whole_ids, tracks.other_kinds)
"""Each takes a `Reading` with all its rows, and the options."""

OF_ROWS = (
    *(
        boxes.corners,
        scenes.joined_files,
        unused.dates,
        unused.ids,
        unused.links,
        unused.covariances,
    ),
    *(unused.existences, unused.marks, unused.guessed_state, unused.positions, tracks.two_classes),
)
"""Each takes a `Reading` without its untracked rows, and the options."""

OF_SIDES = (
    *(absent_values, empty_areas, scenes.unmatched, scenes.shared_column, scenes.two_clocks),
    *(boxes.points, classes.absent),
)
"""Each takes the `States` of one side or of both, and the options."""

OF_BOXES = (tracks.placeholder_boxes,)
"""As `OF_SIDES`, if the metric compares nothing but boxes."""

OF_POSITIONS = (tracks.placeholders, coordinates.kinds, coordinates.degrees, coordinates.unnamed)
"""As `OF_SIDES`, for any other metric."""

OF_LENGTHS = (coordinates.flat, coordinates.polar)
"""As `OF_POSITIONS`, unless the metric is told of angles."""

OF_STATES = (coordinates.used, unused.scores)
"""Each takes the `States` that the masks leave of one sequence and class, and the options."""

OF_SETS = (sets.empty, sets.sequence_length, sets.probes)
"""Each takes a `sets.Part`: the finished sets of one sequence and class."""

Arguments = ParamSpec("Arguments")


def run(
    checks: Sequence[Callable[Arguments, Iterable[Finding]]],
    *arguments: Arguments.args,
    **keywords: Arguments.kwargs,
) -> None:
    """Report what some checks find. The first error ends it."""
    for check in checks:
        for finding in check(*arguments, **keywords):
            report(finding)
