"""`ptgospa solvers`."""


def test_all_that_can_be_used_are_listed_with_what_they_can_do(run):
    listed = run("solvers --json").json
    rows = {row["name"]: row for row in listed["solvers"] + listed["others"]}
    assert [rows[name]["exact"] for name in ("GLPK_MI", "SCIPY", "SCS")] == [
        "proved",
        "proved",
        "relaxation",
    ]
    assert (rows["GLPK_MI"]["time_limit"], rows["CVXOPT"]["time_limit"]) == (True, False)
    assert (rows["MOSEK"]["tested"], rows["MOSEK"]["install"]) == (False, "pip install mosek")
    shown = run("solvers")
    assert all(shown.row(name) for name in rows)
    assert shown.row("CLARABEL")[-1] == "installed"
