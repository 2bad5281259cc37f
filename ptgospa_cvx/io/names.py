"""The names that people give to columns and coordinates."""

import re
from collections.abc import Sequence

STEP = ("frame", "step", "frameid", "frameidx", "frameindex", "frameno", "framenum",
        "framenumber", "timestep", "timeindex", "scan", "k")  # fmt: skip
TIME = ("time", "t", "timestamp", "datetime", "date", "times", "timesec", "seconds",
        "timems", "timeus", "timens", "timestampms", "timestampus", "timestampns")  # fmt: skip
# Where a table has several, the earliest counts: beside a track_id, an id numbers detections.
ID = ("trackid", "trajectoryid", "trackerid", "id", "objectid", "objid", "targetid", "truthid",
      "track", "trajectory", "tid", "identity", "target", "object")  # fmt: skip
EXISTENCE = ("existence", "r", "existenceprobability", "existenceprob", "probability", "prob",
             "pexist")  # fmt: skip
SCORE = ("score", "conf", "confidence")
CLASS = ("class", "classid", "classname", "cls", "category", "categoryid", "type", "label")
HYPOTHESIS = ("hypothesis", "hypothesisid", "hyp")
WEIGHT = ("weight", "hypothesisweight")
BOX = ("box_left", "box_top", "box_width", "box_height")

_UNIT = re.compile(r"(?<=\S)\s*(\([^\d()][^()]*\)|\[[^\d\[\]][^\[\]]*\])$")
_POSITION = re.compile(r"(?:p|pos|position|loc|location|c|cent(?:re|er)|mean)?([xyz])"
                       r"(?:pos|position|cent(?:re|er)|m)?")  # fmt: skip
_COMPASS = ("east", "north", "up", "down")


def tidy(name: object) -> str:
    """A column's name in lower case, without a unit in brackets or a comment sign."""
    return _UNIT.sub("", str(name).strip().lstrip("#%").strip()).lower()


def units(header: Sequence[str]) -> dict[str, str]:
    """For each tidied name, the unit that `tidy` took off it."""
    found = {tidy(name): _UNIT.search(name.strip()) for name in header}
    return {name: unit[1][1:-1].strip().lower() for name, unit in found.items() if unit}


def key(name: object) -> str:
    """What is left of a name for comparing: `Track ID`, `track_id` and `<trackId>` agree."""
    return re.sub(r"[\W_]", "", tidy(name))


def coordinate_key(name: str) -> str:
    """As `key`, with `pos_x`, `px` and their like as `x`."""
    position = _POSITION.fullmatch(key(name))
    return position[1] if position else key(name) or name


def positions(names: Sequence[str]) -> list[str]:
    """Those of some coordinates that are positions, in the order x, y, z."""
    # Beside a plain x, a px may well be a momentum or a pixel.
    for spelling, axes in ((key, "xyz"), (coordinate_key, "xyz"), (key, _COMPASS)):
        found = [name for axis in axes for name in names if spelling(name) == axis]
        if len(found) > 1:
            return found
    return [name for name in names if coordinate_key(name) in ("x", "y", "z")]


def unnamed(dimension: int) -> list[str]:
    """The columns that stand in a table for coordinates without names."""
    return [f"state_{index}" for index in range(dimension)]


def is_clock(name: str) -> bool:
    """Whether a name is that of a column of steps or times."""
    return key(name) in (*STEP, *TIME)


def is_label(name: str) -> bool:
    """Whether a column holds labels, which must not be rounded as numbers are."""
    return key(name) in (*ID, *CLASS, *HYPOTHESIS)
