"""`ptgospa demo`."""

import json
import textwrap
from functools import partial
from typing import Any

from ptgospa_cvx.cli.delivery import save
from ptgospa_cvx.cli.options import Json, Overwrite, Plot, Solver

_FIGURE_ONE = (
    "1. One object and two uncertain estimates, as in Figure 1 of the paper. Estimate A is one "
    "track. Estimate B is closer, but breaks in two. A cell has the mean, the variance and the "
    "probability of existence."
)
_GAP = (
    "2. A case where exact exceeds relaxed. Objects a and b cross, and three short tracks meet "
    "them. The best integral assignment makes three matches for one switch. By splitting tracks "
    "between the objects, the relaxation makes three and a half for one and a half."
)
_NEXT = "Now try your own files: ptgospa compare TRUTH ESTIMATE -c 50 --gamma 50"


def demo(
    solver: Solver = None, as_json: Json = False, plot: Plot = None, overwrite: Overwrite = False
) -> None:
    """Show two small scenes, exact beside relaxed. --plot draws the second."""
    from ptgospa_cvx import examples
    from ptgospa_cvx.cli.runs import write_plot
    from ptgospa_cvx.metrics.trajectory_metrics import compare
    from ptgospa_cvx.results.saving import to_record

    one, gap = examples.figure_one(), examples.integrality_gap()
    chosen: dict[str, Any] = {"solver": solver} if solver else {}
    pairs = {
        "truth_to_a": (one.truth, one.unbroken),
        "truth_to_b": (one.truth, one.broken),
        "a_to_b": (one.unbroken, one.broken),
    }
    figure = {
        name: to_record(compare(x, y, **one.parameters, **chosen), {})
        for name, (x, y) in pairs.items()
    }
    comparison = compare(gap.truth, gap.estimate, **gap.parameters, **chosen)
    record = to_record(comparison, {})
    if as_json:
        print(json.dumps({"figure_one": figure, "integrality_gap": record}))
    else:
        _print_figure_one(one, figure)
        _print_gap(gap, record)
    save(partial(write_plot, comparison, gap.truth, gap.estimate), plot, overwrite)


def _print_figure_one(scene: Any, records: dict[str, Any]) -> None:
    from ptgospa_cvx.cli.display import print_heading
    from ptgospa_cvx.cli.terminal.tables import print_table

    _print_scene(_FIGURE_ONE, [scene.truth, scene.unbroken, scene.broken])
    print_heading(records["a_to_b"])
    print()
    rows = [
        [label, each["exact"]["value"], each["relaxed"]["value"], *each["exact"]["totals"].values()]
        for label, each in zip(
            ("truth to A", "truth to B", "A to B"), records.values(), strict=True
        )
    ]
    print_table(["", "exact", "relaxed", *records["a_to_b"]["exact"]["totals"]], rows)


def _print_gap(scene: Any, record: dict[str, Any]) -> None:
    from ptgospa_cvx.cli.display import print_heading, print_result

    _print_scene(_GAP, [scene.truth, scene.estimate])
    print_heading(record)
    print()
    print_result(record)
    print(f"\n{_NEXT}")


def _print_scene(story: str, sets: list[Any]) -> None:
    from ptgospa_cvx.cli.terminal.tables import print_table

    print(textwrap.fill(story, 78), end="\n\n")
    steps = sets[0].steps
    rows = [
        ["estimate" if n else "truth", each.id, *(_state(each, step) for step in steps)]
        for n, tracks in enumerate(sets)
        for each in tracks.trajectories
    ]
    print_table(["", "id", *(f"step {step}" for step in steps)], rows, labels=2)


def _state(trajectory: Any, step: int) -> str:
    if not trajectory.start <= step <= trajectory.end:
        return ""
    fields = trajectory.mean, trajectory.cov, trajectory.existence
    return ", ".join(f"{f[step - trajectory.start].item():g}" for f in fields if f is not None)
