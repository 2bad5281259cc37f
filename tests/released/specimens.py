"""One of each kind of thing that users keep, made through public calls alone.

At a release, `python -m tests.released.specimens FOLDER` stores them for later ones to open.
"""

import os
import pickle
import sys
import tempfile
from pathlib import Path

import numpy as np

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking import Instance
from ptgospa_cvx.examples import figure_one, integrality_gap
from ptgospa_cvx.io import ReadOptions
from ptgospa_cvx.tracking import LinearGaussianModel, track

FOLDERS = "truth", ["first", "second"]


def lay_out_folders():
    """A benchmark of two sequences and two trackers, in the current folder."""
    truth, estimate, _ = integrality_gap()
    for name, tracks in {"truth": truth, "first": estimate, "second": truth}.items():
        Path(name).mkdir()
        for sequence in "ab":
            pt.write(tracks, f"{name}/{sequence}.json")
    Path("boxes.txt").write_text("1,1,10,20,4,8,0.9,-1,-1,-1\n2,1,11,20,4,8,0.8,-1,-1,-1\n")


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
    }


if __name__ == "__main__":
    out = Path(sys.argv[1]).resolve()
    os.chdir(tempfile.mkdtemp())
    lay_out_folders()
    made = specimens()
    for name, each in made.items():
        (out / f"{name}.pickle").write_bytes(pickle.dumps(each))
    for suffix in ("json", "csv"):
        for name in ("set", "boxes", "mixture"):
            pt.write(made[name], out / f"{name}.{suffix}")
        for name in ("comparison", "mixture-result", "folders"):
            pt.save_result(made[name], out / f"{name}.{suffix}")
        (out / f"loaded-{suffix}.pickle").write_bytes(
            pickle.dumps(pt.load_result(out / f"folders.{suffix}"))
        )
        made["survey"].save(out / f"survey.{suffix}")
