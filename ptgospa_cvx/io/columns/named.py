"""Roles by name. A name gives a role only if the values fit it."""

import logging
import re

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.io import names
from ptgospa_cvx.io.columns import covariances, evidence
from ptgospa_cvx.io.columns.boxes import claim_box, claim_sizes
from ptgospa_cvx.io.columns.identity import claim_id, claim_sequences
from ptgospa_cvx.io.columns.model import Column, Ground, Reading

logger = logging.getLogger(__name__)

WIDE = (
    "This seems to be a wide table, with columns for each object; stack it to a row for each "
    "object at each step, as pandas.wide_to_long does, or pass its array to "
    "TrajectorySet.from_dense"
)

_NUMBERED = re.compile(r"(centroid|position|pos|axis)\d")
_RESERVED = {
    *names.STEP, *names.TIME, *names.ID, *names.EXISTENCE, *names.SCORE[:3], *names.CLASS,
    *names.HYPOTHESIS, *names.WEIGHT, *map(names.key, names.BOX),
} - {"r"}  # fmt: skip


def claim_named(reading: Reading, format: str | None) -> None:
    """Give roles to the columns that neither the user nor a format has named."""
    _release_displaced(reading)
    centred = claim_box(reading, format)
    repeated = min(reading.sheet.keys.count(axis) for axis in "xy") > 1
    if repeated and not (centred or reading.all("coordinate")):
        raise InputError(f"{reading.name}: several columns are named x and y. {WIDE}")
    _claim_clock(reading)
    claim_id(reading)
    claim_sequences(reading)
    if not reading.all("class"):
        for index in reading.named(names.CLASS):
            reading.claim(index, "class", "name")
    _claim_first(reading, "hypothesis", names.HYPOTHESIS)
    if reading.all("hypothesis"):
        _claim_first(reading, "weight", names.WEIGHT)
    if centred:
        _claim_existence(reading, ("existence", "r"))
        if not reading.all("flag", "score"):
            _claim_first(reading, "confidence", (*names.SCORE, *names.COUNTS, *names.EXISTENCE[2:]))
    else:
        _claim_existence(reading, names.EXISTENCE)
        _claim_first(reading, "score", names.SCORE)
        covariances.claim_named(reading)
        _claim_coordinates(reading)
        claim_sizes(reading, format)


def _release_displaced(reading: Reading) -> None:
    """Beside the user's x=u, a column that is named x is no coordinate."""
    own = {
        names.coordinate_key(each.part)
        for each in reading.all("coordinate")
        if each.ground == "user"
    }
    for index in reading.free():
        if names.coordinate_key(reading.sheet.keys[index]) in own:
            reading.claim(index, "unused", "user")


def _claim_first(reading: Reading, role: str, synonyms: tuple[str, ...]) -> None:
    if not reading.all(role):
        for index in reading.named(synonyms)[:1]:
            reading.claim(index, role, "name")


def _claim_clock(reading: Reading) -> None:
    if reading.all("step", "time"):
        return
    steps, times = reading.named(names.STEP), reading.named(names.TIME)
    if not steps and not times:
        steps = reading.named(names.LOOSE_STEP)
    ground: Ground = "name"
    if not times and not any(map(reading.sheet.is_numeric, steps)):
        times = reading.named(names.LOOSE_TIME)
        if len(times) > 1:
            ground = "guess"
            warn(
                f"{reading.name}: {reading.title(times[0])} is read as the time, but "
                f"{reading.title(times[1])} may be it; --columns time=NAME chooses"
            )
    if steps and (not times or _goes_with(reading, steps[0], times[0])):
        reading.claim(steps[0], "step", "name")
    for index in times[:1]:
        reading.claim(index, "time", ground)


def _goes_with(reading: Reading, step: int, time: int) -> bool:
    """Whether a column counts the steps of the time beside it.

    A frame may also be a frame of reference, a k a curvature, and a step the age of a track.
    """
    sheet = evidence.sample(reading).sheet
    if not len(sheet) or not sheet.is_numeric(step):
        return not len(sheet)
    loose = sheet.keys[step] == "k"
    if loose and not evidence.is_label(sheet, step):
        return False
    if sheet.keys[time] == "t" and not loose and not evidence.is_label(sheet, time):
        return True
    scene = [
        *reading.indices("sequence"),
        *reading.named(names.SEQUENCE),
        *reading.named(names.VIEW),
    ]
    scene = [each for each in scene if 2 * evidence.count(sheet, [each]) <= len(sheet)]
    steps, times, both = (
        evidence.count(sheet, [*scene, *own]) for own in ([step], [time], [step, time])
    )
    if both in (steps, times) and not (loose and steps < times):
        return True
    if not loose:
        warn(
            f"{reading.name}: {reading.title(step)} does not go with {reading.title(time)}, so "
            f"the time alone says when; --columns step=NAME or time=NAME chooses"
        )
    return False


def _claim_existence(reading: Reading, synonyms: tuple[str, ...]) -> None:
    found = reading.named(synonyms)
    if reading.all("existence") or not found:
        return None
    index, sheet, key = found[0], reading.sheet, reading.sheet.keys[found[0]]
    ground: Ground = "name"
    # Except beside a Gaussian, r may be a range or a radius, and a probability that of the class.
    weak = key == "r" or (key in ("prob", "probability") and reading.all("class"))
    if weak and not covariances.entries(sheet.header or []):
        values, ground = sheet.glance(index), "guess"
        if ((values < 0) | (values > 1)).any() or (len(sheet) and not sheet.is_numeric(index)):
            if key == "r":
                return _claim_existence(reading, tuple(each for each in synonyms if each != "r"))
        elif (values < 1).any():
            warn(
                f"{reading.name}: {reading.title(index)} is read as the probability of existence; "
                f"--columns existence={key} confirms that, and unused={key} leaves it out"
            )
    if key != "existence":
        logger.info(f"{reading.name}: {reading.title(index)} is the probability of existence")
    return reading.claim(index, "existence", ground)


def _claim_coordinates(reading: Reading) -> None:
    """Positions, and every other column of numbers whose name has no other meaning."""
    sheet, header = reading.sheet, reading.sheet.header or []
    free = [index for index in reading.free() if sheet.keys[index] not in _RESERVED]
    positions = names.positions([*reading.coordinates, *(header[index] for index in free)])
    found = [index for index in free if header[index] in positions or sheet.is_numeric(index)]
    if all(sheet.column(index).isna().all() for index in free):
        found = free
    for index in found:
        if header[index] in reading.coordinates:
            raise InputError(f"{sheet.name}: two columns are named {header[index]!r}; keep one")
        reading.columns.append(Column(index, "coordinate", "name", header[index]))
    if not positions:
        plain = [n for n in reading.coordinates if not names.QUALITY.fullmatch(names.key(n))]
        numbered = [name for name in plain if _NUMBERED.fullmatch(names.key(name))]
        reading.state = (numbered if len(numbered) > 1 else plain) or None
    elif len(names.points(positions)) > 1:
        # A format's own position wins over other points that the table may hold.
        declared = [each.part for each in reading.all("coordinate") if each.ground == "format"]
        reading.state = names.positions(declared) or None
