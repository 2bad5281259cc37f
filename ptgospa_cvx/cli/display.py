"""Saved-result records as text. The terminal shows the same figures that `--json` gives."""

from collections.abc import Mapping, Sequence
from typing import Any

from ptgospa_cvx.cli.terminal.messages import printable
from ptgospa_cvx.cli.terminal.tables import cell, number, print_table, stretches
from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.evaluation.table import SCOPE
from ptgospa_cvx.results.saving import BESIDE

Record = Mapping[str, Any]

_DEFAULTS = {"rho": 0.5, "base": "wasserstein", "alpha": 2}
_DETAILS = {
    "per_truth": "Each truth trajectory, the costliest first",
    "per_estimate": "Each estimated trajectory, the costliest first",
    "switches": "Switches, with the estimate before and after",
    "assignments": "Assignments",
    "per_step": "Each step",
}


def print_heading(record: Record) -> None:
    """The metric, the parameters that are not at their defaults, and the solver."""
    shown = {**record["parameters"], "threshold": record.get("threshold")}
    parts = [
        f"{name} = {_setting(value)}"
        for name, value in shown.items()
        if value is not None and value != _DEFAULTS.get(name)
    ]
    how = f"; {record['solver']}, {record['formulation']} program" if "solver" in record else ""
    print(f"{record['metric'].upper()} with {', '.join(parts)}{how}")


def _setting(value: Any) -> str:
    if isinstance(value, Mapping):
        return " and ".join(f"{printable(name)} by {cell(each)}" for name, each in value.items())
    return f"{len(value)} numbers" if isinstance(value, list) else cell(value)


def print_result(record: Record) -> None:
    """One result, or exact beside relaxed, and the tables of detail that the record has."""
    both = "gap" in record
    sides = (
        {method: record[method] for method in ("exact", "relaxed")}
        if both
        else {record.get("method", record["metric"]): record}
    )
    unproved = any(side["status"] != "optimal" for side in sides.values())
    columns = [_figures(side, unproved) for side in sides.values()]
    print_table(["", *sides], [[name, *(each[name] for each in columns)] for name in columns[0]])
    if both:
        _print_gap(record, unproved)
    if "relaxed" in sides:
        steps = sides["relaxed"]["fractional_steps"]
        where = f"fractional at step{'s' * (len(steps) > 1)} {stretches(steps)}"
        print(f"The relaxed assignment is {where if steps else 'integral at every step'}.")
    if columns[0].get("variables") == "0" and not unproved:
        print("The reductions left no program for the solver.")
    if "  missed" in columns[0]:
        print(f"The five terms add up to value^{cell(record['parameters']['p'])}.")
    if "beside" in record:
        print()
        print_table(["beside", "value"], [[name, record[name]] for name in BESIDE])
        print(record["beside"])
    if details := [
        (method, name) for method in sides for name in _DETAILS if name in sides[method]
    ]:
        print()
    for method, name in details:
        _print_detail(_DETAILS[name] + f" ({method})" * both, sides[method][name])


def _figures(side: Record, bounds: bool) -> dict[str, Any]:
    figures = {"value": side["value"]}
    figures |= {f"  {name}": term for name, term in (side["totals"] or {}).items()}
    if "mean" in side:
        figures["mean"] = side["mean"]
    for key, name in (("hypotheses", "hypotheses"), ("coupling", "coupled pairs")):
        if key in side:
            figures[name] = len(side[key])
    figures["status"] = side["status"]
    if bounds:
        figures |= {"lower bound": side["lower_bound"], "upper bound": side["upper_bound"]}
    if "size" in side:
        figures |= {f"{kind} time": f"{side[kind + '_time']:.3f} s" for kind in ("build", "solve")}
        figures |= {name: f"{count:,}" for name, count in side["size"].items()}
    return figures


def _print_gap(record: Record, unproved: bool) -> None:
    gap, exact = record["gap"], record["exact"]["value"]
    if unproved:
        print(f"The values found differ by {number(gap)}; the true gap is not known.")
    elif gap:
        print(f"The gap is {number(gap)}, or {100 * gap / exact:.2g}% of the exact value.")
    else:
        print("The gap is 0.")


def _print_detail(title: str, rows: Sequence[Record]) -> None:
    print(f"{title}:" + ("" if rows else " none.\n"))
    if rows:
        print_table(list(rows[0]), [list(row.values()) for row in rows])


def print_folders(record: Record) -> None:
    """Each tracker's sequences and combined row; then, if there are several, their ranking."""
    print_heading(record)
    print()
    rows = record["rows"]
    names = ["exact", "relaxed", "gap", "value", "mean", *TERMS, *BESIDE, "status"]
    if any({row["status"], row.get("relaxed_status")} & {"time_limit", "feasible"} for row in rows):
        names += ["lower_bound", "upper_bound", "relaxed_status", "relaxed_lower_bound"]
    names = [name for name in names if name in rows[0]]
    totals = list({row["tracker"]: row for row in rows if row["combined"]}.values())
    for total in totals:
        print(f"{printable(total['tracker'])}:")
        own = [row for row in rows if row["tracker"] == total["tracker"]]
        _print_rows(own, ["sequence", *["class"] * ("class" in total)], names)
    if len(totals) > 1:
        print("Ranking by the combined value:")
        _print_rows(totals, ["rank", "tracker"], names)
        print(SCOPE)
    if chosen := record["sequences"]:
        print(f"Only the chosen sequences are combined: {printable(', '.join(chosen))}.")
    if "missed" in names:
        whose = "exact" if "exact" in names else "value"
        print(f"The five terms add up to {whose}^{cell(record['parameters']['p'])}.")
    if "beside" in record:
        print(record["beside"])


def _print_rows(rows: Sequence[Record], labels: list[str], names: list[str]) -> None:
    header = [name.replace("_", " ") for name in labels + names]
    print_table(header, [[row[name] for name in labels + names] for row in rows], len(labels))
