"""Digests of what is read from many inputs. Run as a script, it prints the record of a release."""

import hashlib
import json
import sys
import tempfile
import warnings
from pathlib import Path

import ptgospa_cvx as pt
from ptgospa_cvx.io import ReadOptions
from ptgospa_cvx.io.reading import open_pair
from tests.io import samples, sources

CASES = Path(__file__).parents[1] / "cases"
OPTIONS = [
    {},
    {"cls": "each"},
    {"dims": "all"},
    {"scores": "clip"},
    {"steps": "truth"},
    {"interpolate": True},
    {"geodetic": True},
]
SAMPLES = {
    "mot.txt": samples.MOT,
    "mot-truth.txt": samples.MOT_TRUTH,
    "kitti.txt": samples.KITTI,
    "table.csv": samples.TABLE,
    "isbi.xml": sources.ISBI,
}


def digest(sides):
    """Of the ids, the steps and every bit of every number."""
    summed = hashlib.sha256()
    for side in sides:
        summed.update(repr((side.dims, side.grid and side.grid.model_dump())).encode())
        for each in side.distinct:
            summed.update(repr((each.id, int(each.start))).encode())
            for array in (each.mean, each.cov, each.existence, each.box):
                summed.update(b"none" if array is None else array[each.present].tobytes())
    return summed.hexdigest()[:16]


def outcome(truth, estimate, options):
    """The digest of every sequence and class, and the number of warnings; None for a refusal."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            pair = open_pair(truth, estimate, ReadOptions().updated(**options))
            sides = [side for part in pair.parts(pair.sequences) for side in pair.sets(*part)]
        except pt.InputError:
            return None
    return [digest(sides), sum(each.category is pt.PtgospaWarning for each in caught)]


def small_pairs(folder):
    for case in sorted(CASES.iterdir()):
        if len(paths := [*case.glob("truth.*"), *case.glob("estimate.*")]) == 2:
            yield from ((case.name, *paths, options) for options in OPTIONS)
    for name, text in SAMPLES.items():
        (folder / name).write_text(text)
        yield from ((name, folder / name, folder / name, options) for options in OPTIONS)


def real_pairs(data):
    def pair(truth, estimate, *variants):
        return [(str(estimate.relative_to(data)), truth, estimate, each) for each in variants]

    for path in sorted(data.glob("[md][oa]*/*/*.txt")):
        rules = [{"distractors": "mot17", "scores": "clip"}] * (path.parts[-3] == "mot17")
        yield from pair(path.parents[1] / "gt" / path.stem / "gt/gt.txt", path, {}, *rules)
    for path in sorted(data.glob("kitti/ciwt/*.txt")):
        variants = {}, {"cls": "Car"}, {"cls": "each", "distractors": "kitti"}
        yield from pair(data / "kitti/label_02" / path.name, path, *variants)
    for path in sorted(data.glob("study/run*.csv")):
        yield from pair(data / "study/truth.csv", path, {})
    for name in ("empty", "one_track_with_hole"):
        yield from pair(data / "matlab/truth.mat", data / f"matlab/{name}.mat", {})
    yield from pair(data / "bdd100k/truth.json", data / "bdd100k/tracker.json", {}, {"cls": "each"})
    yield from pair(*[data / "argoverse2/annotations.feather"] * 2, {})
    yield from pair(*[data / "geo/opensky.csv"] * 2, {"geodetic": True})


def by_name(pairs):
    return {f"{name} {json.dumps(pair[-1])}".replace('"', ""): pair for name, *pair in pairs}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        pairs = by_name([*small_pairs(Path(temporary)), *real_pairs(Path(sys.argv[1]))])
        found = {name: outcome(*pair) for name, pair in pairs.items()}
    lines = [f" {json.dumps(name)}: {json.dumps(each)}" for name, each in found.items() if each]
    print("{\n" + ",\n".join(lines) + "\n}")
