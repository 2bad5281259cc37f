"""The keywords that pass through `**keywords`, which no signature shows.

A function takes a keyword if it answers otherwise than it does to one that is made up. At a
release, `python -m tests.released.keywords` prints the record that later ones must keep.
"""

import json
import os
import re
import tempfile
import warnings
from functools import partial

import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking import export_mps
from ptgospa_cvx.examples import integrality_gap
from ptgospa_cvx.io import ReadOptions
from ptgospa_cvx.tracking import LinearGaussianModel
from tests.released import interface
from tests.released.specimens import FOLDERS, lay_out_folders

FILES = "truth/a.json", "first/a.json"
SETS, METRIC = integrality_gap()[:2], {"c": 5, "gamma": 2}
CALLS = {
    "bench": partial(pt.bench, [FILES, "separate"], **METRIC, repeats=0),
    "benchmarking.export_mps": partial(export_mps, [FILES, "separate"], "boxes.txt", **METRIC),
    "compare_folders": partial(pt.compare_folders, *FOLDERS, **METRIC, jobs=1),
    "gaps.Witness.of": partial(pt.gaps.Witness.of, *SETS, **METRIC),
    "gaps.survey of files": partial(pt.gaps.survey, FILES, **METRIC, jobs=1),
    "gaps.survey of a family": partial(pt.gaps.survey, "dense", count=1, steps=2, jobs=1),
    "inspect": partial(pt.inspect, *FILES),
    "io.ReadOptions.updated": ReadOptions().updated,
    "landscape_folders": partial(pt.landscape_folders, *FOLDERS, c=5, gamma=(1, 2), jobs=1),
    "read_pair": partial(pt.read_pair, *FILES),
    "score_folders": partial(pt.score_folders, *FOLDERS, **METRIC, jobs=1),
    "tracking.LinearGaussianModel.paper": LinearGaussianModel.paper,
}


class Unusable:
    """A value that nothing accepts, so that a call ends early."""

    def __repr__(self):
        return "?"


def objection(call, keyword):
    """The kind of a call's error and the start of its text, without the keyword's name."""
    with warnings.catch_warnings(action="ignore"):
        try:
            call(**{keyword: Unusable()})
        except Exception as error:
            if isinstance(error, TypeError) and repr(keyword) in str(error):
                return "no such keyword"
            return type(error), re.sub(rf"\b{keyword}\b", "", str(error).partition(";")[0])
    return None


def taken(call, keywords):
    """Those of the keywords that a call takes. The current folder must be laid out."""
    refusals = objection(call, "made_up"), "no such keyword"
    assert None not in refusals
    return [keyword for keyword in keywords if objection(call, keyword) not in refusals]


def candidates():
    """Every name that a public function or a command has for an argument."""
    flags = (flag for command in interface.flags().values() for flag in command)
    names = {name for parameters in interface.names().values() for name in parameters}
    return sorted({"reading"} | names | {flag.strip("-").replace("-", "_") for flag in flags})


if __name__ == "__main__":
    every = candidates()
    os.chdir(tempfile.mkdtemp())
    lay_out_folders()
    lines = [f' "{name}": {json.dumps(taken(call, every))}' for name, call in CALLS.items()]
    print("{\n" + ",\n".join(lines) + "\n}")
