"""A benchmark small enough to score by hand, at c = 10 and p = 2."""


def table(path, offset):
    """One track of two steps. Against offset 0 it costs `2 offset^2`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"time,id,x\n1,1,{offset}\n2,1,{offset}\n")


def make(folder, **trackers):
    """Sequences "01" and "02" in `gt`, and each tracker with its offset on the two."""
    for name, offsets in {"gt": (0, 0), **trackers}.items():
        for sequence, offset in zip(("01", "02"), offsets, strict=True):
            table(folder / name / f"{sequence}.csv", offset)
    return folder / "gt", *(folder / name for name in trackers)
