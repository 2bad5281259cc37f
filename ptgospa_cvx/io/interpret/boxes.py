"""Finding a box among named columns."""

import re

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.reading import BOX_CORNERS, BOX_SIZES, Ground, Reading
from ptgospa_cvx.io.load.sheet import Sheet

_MOT_TAIL = re.compile(r"[a-z]*(conf[a-z]*|score|flag) (x y z|class[a-z]* vis[a-z]*( .*)?)")


def claim_box(reading: Reading, format: str | None) -> bool:
    """Claim a box that has a corner, and tell whether its centre is the state."""
    sheet, given = reading.sheet, {column.part: column.index for column in reading.all("box")}
    if reading.format.layouts:
        return not reading.all("coordinate")
    # Beside covariances or hypotheses, x1,y1,x2,y2 are more likely coordinates.
    has_gaussians = any(
        key.startswith("cov") or names.means(key, "hypothesis") for key in sheet.keys
    )
    format = "table" if has_gaussians else format
    found = _named(reading, given, format)
    ground: Ground = "name"
    is_state = not reading.all("coordinate") and not has_gaussians
    if not found and not given and is_state and format != "table":
        found, ground = _unnamed(reading, format)
    left = (given | found).get("left")
    is_state = is_state and left is not None and not _follows_state(reading, left)
    if is_state or given or _is_sound(sheet, found):
        for part, index in found.items():
            reading.claim(index, f"box_{part}", ground)
    if not is_state:
        return False
    seventh = reading.sheet.keys[6:7]
    if (format == "mot" or _is_padded(reading)) and left == 2 and 6 in reading.free():
        known = names.means(seventh[0], "class", "ignore", "attribute")
        if not known and seventh[0] not in ("existence", "r"):
            reading.claim(6, "confidence", "format")
    return True


def claim_sizes(reading: Reading, format: str | None) -> None:
    """A width and a height beside a position in the plane make a box about it."""
    sheet, header = reading.sheet, reading.sheet.header or []
    point = names.axes(reading.state or list(reading.coordinates))
    if reading.all("box") or set(point) != {"x", "y"} or any("length" in k for k in sheet.keys):
        return
    spare = {names.key(name): index for name, index in reading.coordinates.items()}
    sizes = names.NAMES["box width"], names.NAMES["box height"]
    found = [next((spare[name] for name in size if name in spare), None) for size in sizes]
    present = ~np.isnan(sheet.glance(reading.coordinates[point["x"]]))
    if any(i is None or not np.array_equal(sheet.glance(i) >= 0, present) for i in found):
        return
    x = reading.one("coordinate", point["x"])
    unsure = x and x.ground == "name" and names.means(header[x.index], "box x")
    for part, index in zip(BOX_SIZES[2:], found, strict=True):
        reading.claim(index or 0, f"box_{part}", "guess" if unsure and not format else "name")


def _named(reading: Reading, given: dict[str, int], format: str | None) -> dict[str, int]:
    """The parts that complete a box whose corner is named as one."""
    for parts in (BOX_SIZES, BOX_CORNERS):
        found: dict[str, int] = {}
        for part in (each for each in parts if each not in given):
            named = [i for i in reading.named(f"box {part}") if i not in found.values()]
            if format == "table" and not given:
                named = [i for i in named if reading.sheet.keys[i] == f"box{part}"]
            for index in named[:1]:
                found[part] = index
        if {*found, *given} == set(parts):
            return found
    keys = "".join(key if len(key) == 1 else " " for key in reading.sheet.keys)
    for letters, parts in (("ltwh", BOX_SIZES), ("ltrb", BOX_CORNERS)):
        if letters in keys and not given and format != "table":
            return {part: keys.index(letters) + at for at, part in enumerate(parts)}
    return {}


def _unnamed(reading: Reading, format: str | None) -> tuple[dict[str, int], Ground]:
    """A box in MOTChallenge's place, or as x,y,w,h, which do not say where x and y lie."""
    sheet, keys, free = reading.sheet, reading.sheet.keys, reading.free()
    # Beside times or an existence, x and y are more likely those of a table of states.
    framed = not {*names.NAMES["time"], "existence", "r"} & {*keys} and not reading.all("time")
    starts = len(keys) > 5 and names.is_clock(keys[0]) and names.means(keys[1], "id")
    first = next(
        (
            at
            for at in range(len(keys) - 3)
            if names.means(keys[at], "box x", "box l")
            and names.means(keys[at + 2], "box width")
            and names.means(keys[at + 3], "box height")
        ),
        None,
    )
    ground: Ground = "user" if format == "mot" else "guess"
    if starts and (_is_padded(reading) or (first == 2 and _MOT_TAIL.fullmatch(" ".join(keys[6:])))):
        centres = keys[2] != "x" and names.coordinate_key(keys[2]) == "x"
        first, ground = None if centres else 2, "format"
    elif first is not None and keys[first] == "bboxx" and {"imageid", "categoryid"} <= {*keys}:
        ground = "format"  # COCO's fields, whose box starts at its corner.
    elif first is None and format == "mot":
        first = _by_position(reading)
    elif not (framed or format == "mot"):
        first = None
    if first is None or not set(range(first, min(first + 4, sheet.width))) <= set(free):
        return {}, ground
    return {part: first + at for at, part in enumerate(BOX_SIZES)}, ground


def _by_position(reading: Reading) -> int:
    """Read as MOTChallenge a table whose header does not say otherwise."""
    sheet = reading.sheet
    frame = sheet.find((*names.NAMES["step"], *names.NAMES["time"]))
    id = sheet.find(names.NAMES["id"])
    if frame not in (None, 0) or id not in (None, 1):
        raise InputError(
            f"{sheet.name}: the header names no box, and does not start with the frame and the "
            "id as MOTChallenge does; name the box's columns left, top, width and height"
        )
    if sheet.width < 6:
        raise InputError(
            f"{sheet.name}: MOTChallenge needs the columns frame, id, left, top, width and "
            f"height, but there are {sheet.width}"
        )
    roles = {0: "step", 1: "id"} | ({7: "class"} if sheet.width in (8, 9) else {})
    for index, role in roles.items():
        if index in reading.free() and not reading.all(role):
            reading.claim(index, role, "user")
    return 2


def _is_sound(sheet: Sheet, box: dict[str, int]) -> bool:
    """Whether a box that is not the state can be kept, and give no cause for a refusal."""
    if not box or sheet.keys[box["left"]] == "boxleft":
        return True
    left, top, *far = map(sheet.glance, box.values())
    least = (left, top) if "right" in box else (0 * left, 0 * top)
    return bool(np.all(np.array(far) >= np.array(least)))


def _follows_state(reading: Reading, left: int) -> bool:
    """Whether coordinates stand before the box, as in a table of states that has boxes too."""
    header = reading.sheet.header or []
    before = [index for index in reading.free() if index < left]
    if names.positions([header[index] for index in before]):
        return True
    plain = (i for i in before if not (names.is_clock(header[i]) or names.is_label(header[i])))
    own = (i for i in plain if not names.means(header[i], "score", "existence"))
    numeric = (reading.sheet.is_numeric(i) or reading.sheet.column(i).isna().all() for i in own)
    return header[left] == names.BOX[0] and any(numeric)


def _is_padded(reading: Reading) -> bool:
    """Whether the rows end in MOTChallenge's three -1s, whatever the header calls the box."""
    sheet = reading.sheet
    if sheet.width != 10 or not len(sheet) or {"existence", "r"} & {*sheet.keys}:
        return False
    return all((sheet.glance(column) == -1).all() for column in (7, 8, 9))
