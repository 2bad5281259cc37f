"""Write docs/findings.md and the codes that `allow` takes, from the kinds that are declared."""

from importlib import import_module
from pathlib import Path

from ptgospa_cvx.findings import KINDS, Hint, Kind

ROOT = Path(__file__).parents[2]
HEAD = """\
# Findings

A finding is something that was noticed about your input. An error refuses the input, a warning
casts doubt on the score, and a note only informs. Each has a stable code, which a warning shows in
brackets. `--allow CODE`, or `allow=["code"]`, silences a warning that you expect.

*Remedies* lists the options that can make a finding go away. The message suggests values for them
where it can. [Formats](formats.md#findings) has an example.

This page is written by `python docs/scripts/list_findings.py`."""
TITLES = {"error": "Errors", "warning": "Warnings", "note": "Notes, and counts of rows"}


def every_kind() -> dict[str, Kind]:
    """`KINDS`, once all the modules that declare some have been loaded."""
    for name in ("io.reading.stonesoup", "io.saving.writing", "evaluation.folders"):
        import_module(f"ptgospa_cvx.{name}")
    return dict(sorted(KINDS.items()))


def row(kind: Kind) -> str:
    remedies = (each for each in kind.advice if not isinstance(each, Hint))
    options = (name for each in remedies for name in each.options)
    plain = dict.fromkeys(name.removeprefix("truth_").removeprefix("estimate_") for name in options)
    listed = ", ".join(f"`{'cls' if name == 'class' else name}`" for name in plain)
    return f"| `{kind.code}` | {kind.explanation} | {listed} |"


def page() -> str:
    kinds = every_kind().values()
    lines = [HEAD]
    for severity, title in TITLES.items():
        lines += ["", f"## {title}", "", "| Code | Meaning | Remedies |", "|---|---|---|"]
        lines += [row(kind) for kind in kinds if kind.severity == severity]
    return "\n".join(lines)


if __name__ == "__main__":
    (ROOT / "docs/findings.md").write_text(page() + "\n")
    (ROOT / "ptgospa_cvx/codes.txt").write_text("\n".join(every_kind()) + "\n")
