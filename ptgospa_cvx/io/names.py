"""The names that people give to columns and coordinates, as `key` spells them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

STEP = ("frame", "step", "frameid", "frameidx", "frameindex", "frameno", "framenum",
        "framenumber", "timestep", "timeindex", "scan", "k")  # fmt: skip
LOOSE_STEP = ( "framenr", "frames", "framecount", "fid", "stepid", "stepindex", "timepoint",
              "imageid", "imageindex", "imagenumber", "sampleidx", "slice", "slicen", "tick",
              "fr")  # fmt: skip
TIME = ("time", "t", "timestamp", "datetime", "date", "times", "timesec", "seconds",
        "timems", "timeus", "timens", "timestampms", "timestampus", "timestampns")  # fmt: skip
LOOSE_TIME = re.compile(
    r".*(timestamp|datetime).*|time(utc|secs|seconds|m[a-z]*s)|(gps|utc|unix|epoch|sim|global|"
    r"frame|scan|elapsed|timestep)time(s|ms|us|ns)?|t(s|sec|ms|us|ns)|stamp|utc|epoch|secs?"
)

# Where a table has several ids, the earliest counts: beside a track_id, an id numbers detections.
TRACK_ID = ("trackid", "trajectoryid", "trackerid", "trackingid", "trackuuid", "trackletid",
            "particle")  # fmt: skip
ID = (*TRACK_ID, "id", "objectid", "objid", "targetid", "truthid", "track", "trajectory", "tid",
      "identity", "target", "object")  # fmt: skip
OBJECT_ID = re.compile(
    r"(.*(object|track)|global|obj|target|tgt|traj|trajectory|tracklet|trk|instance|agent|actor|"
    r"vehicle|veh|car|ped|pedestrian|person|player|individual|subject|animal|fish|bird|cell|"
    r"particle|ship|vessel|aircraft|flight|drone|uav|robot|tag|entity)"
    r"(id|no|nr|num|number|idx|index|uuid|token|(local)?identifier)"
    r"|track(n|name|label)|tracklet|traj|individuals?|animal|agent|mmsi|icao(24)?|hexident|uuid"
    r"|.*trackobjectslabel\d*"
)
LOOSE_ID = ("callsign", "label", "name")

SEQUENCE = re.compile(
    r"(source|src|input)?"
    r"(video|vid|movie|clip|sequence|seq|scene|scenario|recording|episode|run|mcrun|trial|case|"
    r"experiment|replicate|montecarlo|log|.*context)(id|name|no|nr|num|number|idx|index|token|"
    r"uuid|file|path)?"
)
# An object may also pass from one of these to the next, within one scene.
VIEW = re.compile(
    r"(source|src|input)?(camera|cam|view|fov|well|file|session|dataset)"
    r"(id|name|no|nr|num|number|idx|index|path)?"
)

EXISTENCE = ("existence", "r", "existenceprobability", "existenceprob", "probability", "prob",
             "pexist", "pexistence", "existprob", "probexist",
             "probabilityofexistence")  # fmt: skip
SCORE = ("score", "conf", "confidence", "confidencescore", "trackingscore", "trackscore",
         "detectionscore", "detscore", "classscore", "instancescore", "likelihood")  # fmt: skip
QUALITY = re.compile(r".*(score|conf|confidence|likelihood|quality|visibility)")
CLASS = ("class", "classid", "classname", "cls", "category", "categoryid", "type", "label",
         "categoryname", "classlabel", "labelname", "objectclass", "objecttype", "agenttype",
         "vehicletype", "trackingname", "instancename", "species")  # fmt: skip
HYPOTHESIS = ("hypothesis", "hypothesisid", "hyp")
WEIGHT = ("weight", "hypothesisweight")
COUNTS = ("flag", "mark", "consider", "active", "valid", "notignored")
"""Columns in which 0 marks a row to leave out."""
IGNORES = ("ignore", "ignored", "isignored", "lost", "outside", "invalid", "deleted", "iscrowd")
"""Columns in which 1 does."""
ATTRIBUTE = re.compile(
    r"(is)?(occ.*|trunc.*|vis.*|generated|keyframe|interpolated|difficult|moving|static|parked"
    r"|zorder)"
)
NUMBERED = re.compile(r"(state|dim|axis|centroid|[xs])\d+")
"""Coordinates whose names tell their order, and not what they are."""
BOX = ("box_left", "box_top", "box_width", "box_height")

_UNIT = re.compile(r"(?<=\S)\s*(\([^\d()][^()]*\)|\[[^\d\[\]][^\[\]]*\])$")
_SUFFIX = re.compile(r".+[\W_](m|km|cm|mm|um|nm|ft|px|deg|rad)")
_UNITS = {
    "m": "meters? metres?", "ft": "feet foot", "px": "pixels? pix", "deg": "degrees? °",
    "um": "microns? micromet(er|re)s? [µμ]m", "rad": "radians?",
}  # fmt: skip
_POSITION = re.compile(r"(?:p|pos|position|loc|location|c|cent(?:re|er)|mean)?([xyz])"
                       r"(?:pos|position|cent(?:re|er)|m)?")  # fmt: skip
_COMPASS = ("east", "easting", "north", "northing", "up", "down")
_GEODETIC = {"lat": "lat", "latitude": "lat", "lon": "lon", "long": "lon", "lng": "lon",
             "longitude": "lon"}  # fmt: skip
# Beside these, long and lat are along and across a vehicle.
_ON_ROAD = re.compile(r"dist|rel|ego|range|m$")
_HEIGHT = re.compile(r"(geo|gps|baro)?(alt|altitude|height|elevation|ele)(m|ft|msl|above.*)?|z")
_NO_PLACE = re.compile(
    r"[vadqswnrfg]|dd?ot|[va]rel|"
    r"(vel|speed|acc|rate|size|dim|ext|scale|len|rot|ori|quat|ang|gyr|mag|dir|"
    r"norm(?!ali)|force|mom|err|unc|std|sd|sig|var|cov|delta|diff|disp|off|res)[a-z]*"
    r"|[a-z]*(velocity|speed|acceleration|error)"
)
_PLACE = re.compile(
    r"pos|loc|cent|coord|world|global|utm|map|ground|pix|px|im(g|age)|smooth|filt|est|pred|tru|gt|"
    r"raw|meas|trans|pitch|field|court|floor|plane|bev|real|road|ecef|enu|ned|"
    r"\b(t|m|mm|cm|um|km|ft)\b"
)


def tidy(name: object) -> str:
    """A column's name in lower case, without a unit in brackets or a comment sign."""
    return _UNIT.sub("", str(name).strip().lstrip("#%").strip()).lower()


def units(header: Sequence[str]) -> dict[str, str]:
    """For each tidied name, the unit that `tidy` took off it."""
    found = {tidy(name): _UNIT.search(name.strip()) for name in header}
    return {name: unit[1][1:-1].strip().lower() for name, unit in found.items() if unit}


def unit(name: str, stated: str | None) -> str | None:
    """The unit that was stated for a column or ends its name, in one spelling."""
    if stated is None:
        return suffix[1] if (suffix := _SUFFIX.fullmatch(name)) else None
    spelt = (
        short for short, long in _UNITS.items() if re.fullmatch("|".join(long.split()), stated)
    )
    return next(spelt, stated)


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """What is left of a name for comparing: `Track ID`, `track_id` and `<trackId>` agree."""
    return re.sub(r"[\W_]", "", tidy(name))


def coordinate_key(name: str) -> str:
    """As `key`, with `pos_x`, `px` and their like as `x`."""
    position = _POSITION.fullmatch(key(name))
    return position[1] if position else key(name) or name


def is_clock(name: str) -> bool:
    """Whether a name is that of a column of steps or times."""
    return key(name) in (*STEP, *TIME) or LOOSE_TIME.fullmatch(key(name)) is not None


def is_label(name: str) -> bool:
    """Whether a column holds labels, which must not be rounded as numbers are."""
    patterns = (OBJECT_ID, SEQUENCE, VIEW)
    return key(name) in (*ID, *CLASS, *HYPOTHESIS) or any(p.fullmatch(key(name)) for p in patterns)


def positions(names: Sequence[str]) -> list[str]:
    """Those of some coordinates that are positions, in the order x, y, z."""
    # Beside a plain x, a px may well be a momentum or a pixel.
    for spelling, axes in ((key, "xyz"), (coordinate_key, "xyz"), (_without_unit, _COMPASS)):
        found = [name for axis in axes for name in names if spelling(name) == axis]
        if len(found) > 1:
            return found
    if found := geodetic(names):
        return found
    lone = [name for name in names if coordinate_key(name) in ("x", "y", "z")]
    groups = points(names)
    if len(groups) == 1:
        (point,) = groups.values()
        return [*point.values(), *(n for n in lone if coordinate_key(n) == "z" not in point)]
    return [name for name in names if any(name in p.values() for p in groups.values())] or lone


def _without_unit(name: str) -> str:
    return key(name[: suffix.start(1)] if (suffix := _SUFFIX.fullmatch(name)) else name)


def geodetic(names: Sequence[str]) -> list[str]:
    """The latitude, the longitude and any height among some coordinates."""
    point = next((each for each in points(names).values() if "lat" in each), None)
    if point is None:
        return []
    # A barometer's altitude is no height above the ellipsoid, so it is the last choice.
    heights = sorted(filter(is_height, names), key=lambda n: ("baro" in n, "alt" not in n))
    return [*point.values(), *heights[:1]]


def is_height(name: str) -> bool:
    """Whether a name is that of a vertical coordinate."""
    return _HEIGHT.fullmatch(coordinate_key(name)) is not None


def points(names: Sequence[str]) -> dict[str, dict[str, str]]:
    """Names that differ in the axis alone, such as `head.x` and `head.y`, by what they share.

    Velocities, sizes, rotations and errors are left out.
    """
    groups: dict[str, dict[str, str]] = defaultdict(dict)
    for name in names:
        words = re.findall(r"[^\W\d_]+|\d+", tidy(name)[:200])
        for at, word in enumerate(words):
            splits = [(word[0], word[1:]), (word[-1], word[:-1]), (_GEODETIC.get(word, ""), "")]
            for axis, rest in splits:
                shared = [each for each in (*words[:at], rest, *words[at + 1 :]) if each]
                if len(axis) > 1 and len(word) < 5 and any(map(_ON_ROAD.match, shared)):
                    axis = "x" if axis == "lon" else "y"
                if axis in ("x", "y", "z", "lat", "lon") and not any(
                    map(_NO_PLACE.fullmatch, shared)
                ):
                    groups[" ".join(shared + ["°"] * (len(axis) > 1))].setdefault(axis, name)
    whole = (
        each
        for each in groups.items()
        if {*each[1]} >= {"x", "y"} or len({*each[1]} - {*"xyz"}) > 1
    )
    return {shared: dict(sorted(point.items())) for shared, point in whole}


def is_place(shared: str) -> bool:
    """Whether what the names of a point share says that it is a position."""
    return not shared or "°" in shared or _PLACE.search(shared) is not None


def axes(names: Sequence[str]) -> dict[str, str]:
    """The positions among some coordinates by their axis, if they make up one point."""
    found = positions(names)
    groups = list(points(found).values())
    if len(groups) != 1:
        return {}
    rest = [name for name in found if name not in groups[0].values()]
    return groups[0] | {"alt" if "lat" in groups[0] else "z": name for name in rest}


def unnamed(dimension: int) -> list[str]:
    """The columns that stand in a table for coordinates without names."""
    return [f"state_{index}" for index in range(dimension)]
