"""Print docs/findings.md, from the kinds of finding that the package declares."""

from ptgospa_cvx.findings import Hint, Kind, every_kind

HEAD = """\
# Findings

Whatever is found about an input has a stable code, which a warning shows in brackets.
`--allow CODE`, or `allow=["code"]`, says that a warning is expected.
[Formats](formats.md#findings) has an example. *Remedies* are the options for which a finding may
offer values that work.

This page is written by `python docs/scripts/list_findings.py > docs/findings.md`."""
TITLES = {"error": "Errors", "warning": "Warnings", "note": "Notes, and counts of rows"}


def row(kind: Kind) -> str:
    remedies = (each for each in kind.advice if not isinstance(each, Hint))
    options = (name for each in remedies for name in each.options)
    plain = dict.fromkeys(name.removeprefix("truth_").removeprefix("estimate_") for name in options)
    listed = ", ".join(f"`{'cls' if name == 'class' else name}`" for name in plain)
    return f"| `{kind.code}` | {kind.explanation} | {listed} |"


def page() -> str:
    kinds = [kind for _, kind in sorted(every_kind().items())]
    lines = [HEAD]
    for severity, title in TITLES.items():
        lines += ["", f"## {title}", "", "| Code | Meaning | Remedies |", "|---|---|---|"]
        lines += [row(kind) for kind in kinds if kind.severity == severity]
    return "\n".join(lines)


if __name__ == "__main__":
    print(page())
