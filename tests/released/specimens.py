"""One of each kind of thing that users keep, made as they would make it.

At a release, `python -m tests.released.specimens FOLDER` stores them for later ones to open.
"""

import os
import pickle
import sys
import tempfile
from pathlib import Path

import numpy as np

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking import Instance, export_mps
from ptgospa_cvx.examples import figure_one, integrality_gap
from ptgospa_cvx.io import ReadOptions
from ptgospa_cvx.solvers.registry import find_solver
from ptgospa_cvx.tracking import LinearGaussianModel, track
from tests.study.small import SMALL

FOLDERS = "truth", ["first", "second"]


def lay_out_folders():
    """A benchmark of two sequences and two trackers, in the current folder."""
    truth, estimate, _ = integrality_gap()
    for name, tracks in {"truth": truth, "first": estimate, "second": truth}.items():
        Path(name).mkdir()
        for sequence in "ab":
            pt.write(tracks, f"{name}/{sequence}.json")
    Path("boxes.txt").write_text("1,1,10,20,4,8,0.9,-1,-1,-1\n2,1,11,20,4,8,0.8,-1,-1,-1\n")
    car = "1 Car 0 0 -1.5 10 20 50 60 1.5 1.6 4 2 1.5 20 -1.4"
    Path("cuboids.txt").write_text(f"0 {car}\n1 {car}\n")


def specimens():
    truth, estimate, parameters = integrality_gap()
    one = figure_one()
    mixture = pt.Mixture(
        hypotheses=[
            {"weight": weight, "trajectories": tracks.trajectories}
            for weight, tracks in ((0.25, one.unbroken), (0.75, one.broken))
        ]
    )
    recorder = pt.Recorder(dims=["x"])
    recorder.add(1, ["a"], [[0.5]], existence=[0.5])
    unsure = pt.TrajectorySet.from_dense(np.arange(8.0).reshape(1, 8, 1), cov=1, existence=0.9)
    comparison = pt.compare(truth, estimate, **parameters)
    table = pt.compare_folders(*FOLDERS, **parameters, jobs=1)
    span = parameters | {"gamma": (4, 12)}
    return {
        "set": one.broken,
        "boxes": pt.read("boxes.txt", scores="probability"),
        "mixture": mixture,
        "recorder": recorder,
        "comparison": comparison,
        "mixture-result": pt.ptgospa(one.truth, mixture, **one.parameters),
        "step-result": pt.pgospa(one.truth, one.broken, c=5),
        "average": pt.average([comparison.exact] * 2, p=parameters["p"]),
        "calibration": pt.calibration(unsure.point_estimate(), unsure, c=5, gamma=2),
        "folders": table,
        "witness": pt.gaps.shrink(truth, estimate, **parameters),
        "survey": pt.gaps.survey("dense", count=1, steps=4, gamma=[10], jobs=1),
        "inspection": pt.inspect("boxes.txt", "boxes.txt"),
        "options": ReadOptions(shift=1, dims="x,y", cls="Car", distractors="mot17"),
        "backend": pt.CvxpyBackend("mine", "SCIPY", {"presolve": False}),
        "instance": Instance("gap", truth, estimate, **parameters),
        "model": LinearGaussianModel.paper(),
        "posterior": track([[[0, 0]], [[1.2, 0.8]]], filter="tpmb"),
        "error": pt.InputError("the cause"),
        "cuboids": pt.read("cuboids.txt"),
        "full-result": pt.ptgospa(truth, estimate, **parameters, formulation="full"),
        "landscape": pt.landscape(truth, estimate, **span),
        "board": pt.landscape_folders(*FOLDERS, **span, jobs=1),
        "paths": pt.gaps.paths(truth, estimate, **span),
        "finding": pt.inspect("boxes.txt", "boxes.txt").findings[0],
        "outcome": pt.Outcome("feasible", 1.5, 0.25, 3),
        "size": pt.formulate(truth, estimate, **parameters).size,
        **{name: find_solver(name) for name in ("HIGHS", "GLPK_MI", "SCIP", "SCIPY")},
    }


if __name__ == "__main__":
    out = Path(sys.argv[1]).resolve()
    os.chdir(tempfile.mkdtemp())
    lay_out_folders()
    made = specimens()
    for name, each in made.items():
        (out / f"{name}.pickle").write_bytes(pickle.dumps(each))
    for suffix in ("json", "csv"):
        for name in ("set", "boxes", "mixture", "cuboids"):
            pt.write(made[name], out / f"{name}.{suffix}")
        for name in ("comparison", "mixture-result", "folders"):
            pt.save_result(made[name], out / f"{name}.{suffix}")
        (out / f"loaded-{suffix}.pickle").write_bytes(
            pickle.dumps(pt.load_result(out / f"folders.{suffix}"))
        )
        made["survey"].save(out / f"survey.{suffix}")
    for name in ("landscape", "board", "paths"):
        pt.save_result(made[name], out / f"{name}.json")
    (out / "model.json").write_text(made["model"].model_dump_json())
    pt.bench(made["instance"], out=out / "runs.csv")
    export_mps(made["instance"], out, methods="exact")
    pt.study.run_study(out / "study", SMALL, runs=1, jobs=1)
    for derived in [*out.glob("study/*.*")]:
        if derived.suffix != ".json":
            derived.unlink()
