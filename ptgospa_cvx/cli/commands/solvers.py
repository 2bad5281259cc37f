"""`ptgospa solvers`."""

import json

from ptgospa_cvx.cli.options import Json


def solvers(as_json: Json = False) -> None:
    """List the solvers, and say how to install those that are missing."""
    from ptgospa_cvx.cli.terminal.tables import print_table
    from ptgospa_cvx.solvers import registered_solvers

    rows = []
    for backend in registered_solvers():
        package = getattr(backend, "package", None)
        rows.append(
            {
                "name": backend.name,
                "available": backend.available(),
                "package": package,
                "version": getattr(backend, "version", None),
                "install": package and f"pip install {package}",
            }
        )
    if as_json:
        print(json.dumps({"solvers": rows}))
        return
    states = ["installed" if row["available"] else f"missing: {row['install']}" for row in rows]
    lines = [
        [row["name"], row["package"], row["version"], state]
        for row, state in zip(rows, states, strict=True)
    ]
    print_table(["solver", "package", "version", "state"], lines, labels=4)
