"""Whatever damage a valid file takes, a reader returns a valid set or raises `InputError`."""

import gzip
import random
import re
import warnings
from pathlib import Path

import pytest

import ptgospa_cvx as pt
from tests.io.samples import ARRAYS, KITTI, MOT, MOT_TRUTH, TABLE, level5, track, version73
from tests.io.sources import (
    FRAME,
    ISBI,
    ROWS,
    RUN,
    SCALABEL,
    cells73,
    feather,
    unzipped,
    workbook,
    zipped,
)
from tests.marks import slow

STORED = Path(__file__).parent / "stored"
FILES = {
    "mot": MOT.encode(),
    "mot with a header": f"frame,id,x,y,w,h,conf,class,visibility\n{MOT_TRUTH}".encode(),
    "kitti": KITTI.encode(),
    "table": TABLE.encode(),
    "semicolons": TABLE.replace(",", ";").replace(".", ",").encode(),
    "seconds": track([0.1, 0.2, 0.3, 0.5]).encode(),
    "dates": track(f"2024-03-14 12:00:0{second}" for second in range(3)).encode(),
    "local dates": track(f"14/03/2024 12:00:0{second}" for second in range(3)).encode(),
    "minutes": track(["12:01.5", "12:02.0", "12:02.5"]).encode(),
    "serial dates": track([45365.5, 45365.50001, 45365.50002]).encode(),
    "scalabel": SCALABEL.encode(),
    "isbi": ISBI.encode(),
    **{path.name: path.read_bytes() for path in sorted(STORED.iterdir())},
    "level 5": level5({"X": ARRAYS}),
    "level 5, compressed": level5({"X": ARRAYS}, compress=True),
    "version 7.3": version73({"X": ARRAYS}),
    "cells, level 5": level5({"est": RUN["est"]}),
    "cells, version 7.3": cells73({"est": RUN["est"]}),
    "gzip": gzip.compress(MOT.encode(), mtime=0),
    "zip": zipped(("data/walk.txt", MOT)),
    "parquet": FRAME.to_parquet(),
    "feather": feather(FRAME),
    # The date inside a workbook would change its bytes from run to run.
    "excel": zipped(*(each for each in unzipped(workbook(a=ROWS)) if "core.xml" not in each[0])),
}
WORDS = [
    *b"nan inf -inf null true 0 -1 0.5 1e308 -1e308 1e-320 1e999 99999999 1e15".split(),
    *b"[] {} [[]] x".split(),
    *b'"" " \' , ; # \\ \\ud800 time id frame weight class cov_x_y 0001-01-01 1:00:00'.split(),
    *(b"", b" ", b"\n", b"\t", b"\r", b"\0", b"\xff", b"9" * 30, b"9" * 5000, "\u0663".encode()),
]
OPTIONS = [
    {}, {}, {"role": "truth"}, {"scores": "probability"}, {"scores": "clip", "dims": "all"},
    {"dt": 0.1}, {"cls": "Car"}, *({"format": name} for name in ("table", "mot", "kitti")),
]  # fmt: skip


def mutate(content, chance):
    at = chance.randrange(len(content) + 1)
    lines = content.split(b"\n")
    match chance.randrange(2 if b"\0" in content[:128] else 8):
        case 0:
            return content[:at] + chance.randbytes(1) + content[at + 1 :]
        case 1:
            return (
                content[:at] if chance.random() < 0.2 else content[:at] + b"\0" + content[at + 1 :]
            )
        case 2:
            return content[:at] + chance.choice(WORDS) + content[at + chance.randrange(4) :]
        case 3:
            return b"\n".join(chance.choices(lines, k=len(lines)))
        case _:
            start, end = chance.choice([m.span() for m in re.finditer(rb"[\w.-]+|$", content)])
            return content[:start] + chance.choice(WORDS) + content[end:]


def outcomes(folder, name, seeds):
    (folder / "clean").write_bytes(FILES[name])
    with warnings.catch_warnings(action="ignore", category=pt.PtgospaWarning):
        assert pt.read(folder / "clean", role="truth").distinct
    for seed in seeds:
        chance, content = random.Random(seed), FILES[name]
        for _ in range(chance.randint(1, 3)):
            content = mutate(content, chance)
        (folder / "damaged").write_bytes(content)
        try:
            with warnings.catch_warnings(action="ignore", category=pt.PtgospaWarning):
                if seed % 3:
                    options = {} if content.startswith(b"MATLAB") else chance.choice(OPTIONS)
                    tracks = pt.read(folder / "damaged", **options)
                else:
                    tracks = pt.read_pair(folder / "clean", folder / "damaged")[1]
        except pt.InputError:
            yield "refused"
            continue
        if len(tracks.steps) < 1000:
            assert type(tracks).model_validate(tracks.model_dump()) == tracks, seed
        yield "read"


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("seeds", [range(12), *slow(range(12, 340))])
def test_damaged_files(tmp_path, name, seeds):
    found = set(outcomes(tmp_path, name, seeds))
    # Most damage to JSON breaks its syntax, so only a long run is sure to meet both outcomes.
    assert found >= ({"read", "refused"} if len(seeds) > 100 else {"refused"})
