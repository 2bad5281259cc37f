"""`ptgospa solvers`."""

import json
from typing import Any

from ptgospa_cvx.cli.options import Json
from ptgospa_cvx.errors import SolverError

_EXACT = {
    "proved": "yes",
    "bounded": "bounds",
    "relaxation": "if no gap",
}
_NOTES = {
    "bounded": "bounds: its gap cannot be set, so only what the relaxation settles is proved.",
    "relaxation": "if no gap: it solves only linear programs.",
}


def solvers(as_json: Json = False) -> None:
    """List the solvers with what each can do, and how to install those that are missing."""
    from ptgospa_cvx.cli.terminal.tables import print_table
    from ptgospa_cvx.solvers.registry import other_solvers, registered_solvers

    registered, others = (
        [_describe(backend) for backend in group()] for group in (registered_solvers, other_solvers)
    )
    if as_json:
        print(json.dumps({"solvers": registered, "others": others}))
        return
    rows = sorted(registered + others, key=lambda row: not row["available"])
    lines = [
        [
            row["name"],
            "yes",
            _EXACT[row["exact"]],
            *("yes" if row[key] else "no" for key in ("time_limit", "tested")),
            row["version"],
            "installed" if row["available"] else f"missing: {row['install']}",
        ]
        for row in rows
    ]
    header = ["solver", "relaxed", "exact", "time limit", "tested", "version", "state"]
    print_table(header, lines, labels=len(header))
    for kind, note in _NOTES.items():
        if any(row["exact"] == kind for row in rows):
            print(note)


def _describe(backend: Any) -> dict[str, Any]:
    from ptgospa_cvx.solvers import CvxpyBackend

    package = getattr(backend, "package", None)
    row = {
        "name": backend.name,
        "available": backend.available(),
        "package": package,
        "version": getattr(backend, "version", None),
        "install": package and f"pip install {package}",
    }
    if not isinstance(backend, CvxpyBackend):  # The protocol asks for both.
        return row | {"exact": "proved", "time_limit": True, "tested": False}
    unproved = "bounded" if backend.integer else "relaxation"
    return row | {
        "exact": "proved" if _trusts_its_bound(backend) else unproved,
        "time_limit": backend.time_limit_option is not None,
        "tested": backend.traits.tested,
    }


def _trusts_its_bound(backend: Any) -> bool:
    try:
        return bool(backend.believed(binary=True, options={}))
    except SolverError:  # It cannot start, as without a licence, which must not end the listing.
        return False
