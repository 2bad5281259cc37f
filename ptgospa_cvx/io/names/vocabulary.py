"""The one vocabulary: each meaning that a name can have, with the words that give it."""

import re
from functools import cache, lru_cache

from ptgospa_cvx.io.names.spelling import key


def _of_box(words: str) -> str:
    return " ".join(of + w for w in words.split() for of in ("box", "", "bb", "bbox", "box2d"))


_TRACK_ID = "trackid trajectoryid trackerid trackingid trackuuid trackletid particle"
_RANKED = {
    "step": "frame step frameid frameidx frameindex frameno framenum framenumber timestep "
    "timeindex scan k",
    "loose step": "framenr frames framecount fid stepid stepindex timepoint imageid imageindex "
    "imagenumber sampleidx slice slicen tick fr",
    "time": "time t timestamp datetime date times timesec seconds timems timeus timens "
    "timestampms timestampus timestampns",
    "track id": _TRACK_ID,
    # Beside a track_id, an id numbers detections.
    "id": f"{_TRACK_ID} id objectid objid targetid truthid track trajectory tid identity target "
    "object",
    "loose id": "callsign label name index",
    "existence": "existence r existenceprobability existenceprob probability prob pexist "
    "pexistence existprob probexist probabilityofexistence",
    "score": "score conf confidence confidencescore trackingscore trackscore detectionscore "
    "detscore classscore instancescore likelihood",
    "class": "class classid classname cls category categoryid type label categoryname classlabel "
    "labelname objectclass objecttype agenttype vehicletype trackingname instancename species",
    "hypothesis": "hypothesis hypothesisid hyp",
    "weight": "weight hypothesisweight",
    # In the first of these 0 marks a row to leave out, and in the second 1 does.
    "flag": "flag mark consider active valid notignored",
    "ignore": "ignore ignored isignored lost outside invalid deleted iscrowd",
    "matrix": "cov covar covariance p sigma covariancematrix covmatrix",
    "box left": _of_box("left xmin tlx xtl xleft minx topleftx x0 x1"),
    "box top": _of_box("top ymin tly ytl ytop miny toplefty y0 y1"),
    "box width": _of_box("width w"),
    "box height": _of_box("height h"),
    "box right": _of_box("right xmax brx xbr maxx bottomrightx x2 x1"),
    "box bottom": _of_box("bottom ymax bry ybr maxy bottomrighty y2 y1"),
    "box x": _of_box("x"),
    "box l": _of_box("l"),
}
NAMES = {meaning: tuple(names.split()) for meaning, names in _RANKED.items()}
"""Meanings with whole names. Where a table has several of them, the earliest counts."""

_CLASSES = {
    "NUMBER": "id|no|nr|num|number|idx|index",
    "THING": "global|obj|target|tgt|traj|trajectory|tracklet|trk|instance|agent|actor|vehicle|veh|"
    "car|ped|pedestrian|person|player|individual|subject|animal|fish|bird|cell|particle|ship|"
    "vessel|aircraft|flight|drone|uav|robot|tag|entity",
    "IDENTIFIER": "uuid|token|identifier|localidentifier",
    "SOURCE": "source|src|input",
    "SCENE": "video|vid|movie|clip|sequence|seq|scene|scenario|recording|episode|run|mcrun|trial|"
    "case|experiment|replicate|montecarlo|log",
    "AXIS": "x|y|z|pos|position",
    "ERROR": "err|error|unc|uncertainty|sig|rms",
    "UNIT": "m|cm|mm|ft",
    "OWN": "state|pose|position|pos|location|loc|xy|xyz|track|object|target|estimate|estimated|est|"
    "posterior|post|filtered|updated|error|kf|ekf|odom|field|msg|data|with|matrix|flat|upper|lower",
    "LETTER": "[a-z]",
    "LETTERS": "[a-z]*",
    "DIGIT": r"\d",
    "DIGITS": r"\d+",
    "*": ".*",
}
# Commas part phrases. In a phrase, a|b is either word, a? may be absent, and capitals are classes.
_PHRASES = {
    "loose time": "* timestamp|datetime *, time utc|secs|seconds, time m LETTERS s, "
    "gps|utc|unix|epoch|sim|global|frame|scan|elapsed|timestep time s|ms|us|ns?, "
    "t s|sec|ms|us|ns, stamp|utc|epoch|sec|secs",
    "stamp": "* stamp",
    "like a time": "* time|frame|slice|image|cycle|step|date *",
    "sample": "* sample *, token|key",
    "contact": "last contact",
    "object id": "* object|track NUMBER|IDENTIFIER, THING NUMBER|IDENTIFIER, track n|name|label, "
    "tracklet|traj|individual|individuals|animal|agent|mmsi|icao|icao24|hexident|uuid, "
    "* track objects label DIGITS?",
    "like an id": "* track *, * id",
    "label": "* label *",
    "row index": "index, level 0, unnamed DIGITS",
    "remark": "note|notes|comment|comments|remark|remarks|description|text|version",
    "node": "node|spot|detection|det|vertex|point NUMBER?, label|index|idx|uid",
    "parent": "* parent|mother|predecessor|ancestor *, prev|previous|pred LETTERS NUMBER, "
    "prev|previous",
    "sequence": "SOURCE? SCENE NUMBER|name|token|uuid|file|path?, "
    "* context NUMBER|name|token|uuid|file|path?",
    # An object may also pass from one of these to the next, within one scene.
    "view": "SOURCE? camera|cam|view|fov|well|file|session|dataset NUMBER|name|path?",
    "quality": "* score|conf|confidence|likelihood|quality|visibility",
    "probability": "* exist|prob *, p|pe|w|weight|r, * gm|phd|track weight",
    "of a class": "class|cls *",
    "attribute": "is? occ|trunc|vis *, "
    "is? generated|keyframe|interpolated|difficult|moving|static|parked|zorder",
    "present": "is? flag|mark|consider|active|valid|notignored|visible|present|confirmed|"
    "activated|tracked",
    "lineage": "* parent|mother|root|lineage|generation *",
    "reading": "* sat|count|fix|quality|status|speed|heading|course|level *, * x|y|z|w",
    "status": "* status|state",
    "unconfirmed": "tentative|unconfirmed|deleted|removed|lost|invalid",
    "size": "* area|size|length|width|height|mass|radius|volume *",
    "spread": "ERROR|s AXIS, AXIS ERROR, * uncertainty|covar *, * cov DIGITS, "
    "pos|position|state * cov|var|std|sigma *, cov|var|variance|sigma|std position, "
    "cov|var|variance|sigma|std LETTER? LETTER? LETTER? DIGITS?",
    "covariance": "* cov *, p",
    "own covariance": "OWN? OWN? OWN? OWN? cov|covar|covariance|covariances OWN? OWN?, p",
    "of another thing": "* innov|meas|noise|process|extent|shape|size|orient|angular|rot *",
    "of a position": "* pos|loc|xy *",
    "of a rate": "* vel|twist|speed|acc *",
    "uncertainty": "* unc|err *, s|r|m",
    "variances": "* var|std|sig *",
    "no covariance": "* mean|color|colour|rgb|feat|emb|score|prob|class|key|kp|inertia|mom|shape|"
    "box|rot|quat|orient *",
    "orientation": "* quat|orient|rot|yaw|heading|theta *, q w|x|y|z",
    "cuboid length": "cuboid|obj|object? length|len|l UNIT?, * size|dim|dims|dimensions x|length",
    "cuboid width": "cuboid|obj|object? width|w UNIT?, * size|dim|dims|dimensions y|width",
    "cuboid height": "cuboid|obj|object? height|h UNIT?, * size|dim|dims|dimensions z|height",
    "sizes": "size|sizes|dim|dims|dimensions|lwh|wlh DIGIT",
    "cuboid heading": "cuboid|obj|object? heading|yaw|theta|psi angle? deg|rad?, "
    "* box heading|yaw, rotation|rot|r z deg|rad?",
    "cuboid rotation_y": "rotation|rot|r y deg|rad?",
    **{f"cuboid q{axis}": f"q|quat|quaternion|rotation|orientation {axis}" for axis in "wxyz"},
    # The names of these tell their order, and not what they are.
    "numbered": "state|dim|axis|centroid|x|s DIGITS",
    "numbered position": "centroid|position|pos|axis DIGIT",
    "range": "range|rho|r|dist|distance m|km?",
    "angle": "bearing|azimuth|az|theta|angle|phi deg|rad?",
    "measured": "range|rho|r|dist|distance|bearing|azimuth|az|elevation|el|angle|theta|phi|"
    "doppler|rangerate|u|v|row|col|column|depth m|km|deg|rad|px?",
    "height": "geo|gps|baro? alt|altitude|height|elevation|ele m|ft|msl?, z, "
    "geo|gps|baro? alt|altitude|height|elevation|ele above *",
    # These three are for one word of a point's name. Beside the last, long and lat are along and
    # across a vehicle.
    "place": "* pos|loc|cent|coord|world|global|utm|map|ground|pix|px|img|image|smooth|filt|est|"
    "pred|tru|gt|raw|meas|trans|pitch|field|court|floor|plane|bev|real|road|ecef|enu|ned *, "
    "t|m|mm|cm|um|km|ft",
    "no place": "v|a|d|q|s|w|n|r|f|g|dot|ddot|vrel|arel|twist, vel|speed|acc|rate|size|dim|ext|"
    "scale|len|rot|ori|quat|ang|gyr|mag|dir|norm(?!ali)|force|mom|err|unc|std|sd|sig|var|cov|"
    "delta|diff|disp|off|res LETTERS, LETTERS velocity|speed|acceleration|error",
    "on the road": "dist|rel|ego|range *, m",
}


@lru_cache(maxsize=16_384)
def means(name: str, *meanings: str) -> bool:
    """Whether a name, or one word, has any of these meanings."""
    spelt = key(name)[:200]
    return any(
        spelt in NAMES[each] if each in NAMES else _pattern(each).fullmatch(spelt)
        for each in meanings
    )


def is_clock(name: str) -> bool:
    """Whether a name is that of a column of steps or times."""
    return means(name, "step", "time", "loose time")


def is_label(name: str) -> bool:
    """Whether a column holds labels, which must not be rounded as numbers are."""
    return means(name, "id", "class", "hypothesis", "object id", "sequence", "view")


@cache
def _pattern(meaning: str) -> re.Pattern[str]:
    def word(text: str) -> str:
        choices = (_CLASSES.get(each, each) for each in text.removesuffix("?").split("|"))
        return f"(?:{'|'.join(choices)})" + "?" * text.endswith("?")

    phrases = _PHRASES[meaning].split(",")
    return re.compile("|".join("".join(map(word, phrase.split())) for phrase in phrases))
