"""Roles by name. A name gives a role only if the values fit it."""

from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.findings import Remedy, error, note, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret import covariances
from ptgospa_cvx.io.interpret.boxes import claim_box, claim_sizes
from ptgospa_cvx.io.interpret.flattened import claim_flattened
from ptgospa_cvx.io.interpret.grouping import count_groups, holds_labels
from ptgospa_cvx.io.interpret.identity import claim_id, claim_sequences
from ptgospa_cvx.io.interpret.implied import claim_implied
from ptgospa_cvx.io.interpret.reading import Column, Ground, Reading

WIDE_TABLE = error(
    "wide-table",
    "{cause}. This seems to be a wide table, with columns for each object; stack it to a row for "
    "each object at each step, as pandas.wide_to_long does, or pass its array to "
    "TrajectorySet.from_dense",
    "The table seems to have separate columns for each object. Reshape it to one row for each "
    "object at each step.",
)
RIVAL_TIME = warning(
    "rival-time",
    "{title} is read as the time, but {rival[title]} may be it",
    "Two columns could be the time by their names, and the first is used.",
    Remedy("confirms the first", columns="time={column}"),
    Remedy("takes the second", columns="time={rival[column]}"),
)
UNUSED_STEP = warning(
    "unused-step",
    "{step[title]} does not go with {title}, so the time alone says when",
    "A column named as a step does not agree with the times, so only the times are used.",
    Remedy("confirms that", columns="time={column}"),
    Remedy("takes the steps", columns="step={step[column]}"),
)
EXISTENCE = note(
    "existence",
    "{title} is the probability of existence",
    "A column under another name than `existence` gives each state's probability.",
)
GUESSED_EXISTENCE = warning(
    "guessed-existence",
    "{title} is read as the probability of existence",
    "A column such as `r` or `probability` is read as the existence. It could be a range, a "
    "radius or a class's probability.",
    Remedy("confirms that", columns="existence={column}"),
    Remedy("leaves it out", columns="unused={column}"),
)


def claim_named(reading: Reading, format: str | None) -> None:
    """Give roles to the columns that neither the user nor a format has named."""
    _release_displaced(reading)
    centred, keys = claim_box(reading, format), reading.sheet.keys
    if min(map(keys.count, "xy")) > 1 and not (centred or reading.all("coordinate")):
        raise InputError(WIDE_TABLE(reading.name, cause="several columns are named x and y"))
    _claim_clock(reading)
    claim_id(reading)
    claim_implied(reading)
    claim_sequences(reading)
    for index in [] if reading.all("class") else reading.named("class"):
        reading.claim(index, "class", "name")
    _claim_first(reading, "hypothesis", "hypothesis")
    if reading.all("hypothesis"):
        _claim_first(reading, "weight", "weight")
    contacts = reading.named("contact") if reading.all("time") else []
    if centred:
        _claim_existence(reading, ("existence", "r"))
        if not reading.all("flag", "score"):
            found = reading.named("score", "flag", "existence")
            for index in [each for each in found if keys[each] not in ("existence", "r")][:1]:
                reading.claim(index, "confidence", "name")
    else:
        _claim_existence(reading, names.NAMES["existence"])
        _claim_first(reading, "score", "score")
        covariances.claim_named(reading)
        _claim_coordinates(reading)
        claim_flattened(reading)
        _settle_state(reading)
        claim_sizes(reading, format)
    reading.columns += [Column(index, "contact", "name") for index in contacts[:1]]


def _release_displaced(reading: Reading) -> None:
    """Beside the user's x=u, a column that is named x is no coordinate."""
    given = (each for each in reading.all("coordinate") if each.ground == "user")
    own = {names.coordinate_key(each.part) for each in given}
    for index in reading.free():
        if names.coordinate_key(reading.sheet.keys[index]) in own:
            reading.claim(index, "unused", "user")


def _claim_first(reading: Reading, role: str, meaning: str) -> None:
    if not reading.all(role):
        for index in reading.named(meaning)[:1]:
            reading.claim(index, role, "name")


def _claim_clock(reading: Reading) -> None:
    if reading.all("step", "time"):
        return
    steps, times = reading.named("step"), reading.named("time")
    if not steps and not times:
        steps = reading.named("loose step")
    ground: Ground = "name"
    if not times and not any(map(reading.sheet.is_numeric, steps)):
        times = reading.named("loose time")
        if len(times) > 1:
            ground, rival = "guess", reading.about(times[1])
            report(RIVAL_TIME(reading.name, rival=rival, **reading.about(times[0])))
    if steps and (not times or _goes_with(reading, steps[0], times[0])):
        reading.claim(steps[0], "step", "name")
    for index in times[:1]:
        reading.claim(index, "time", ground)


def _goes_with(reading: Reading, step: int, time: int) -> bool:
    """Whether a column counts the steps of the time beside it.

    A frame may also be a frame of reference, a k a curvature, and a step the age of a track.
    """
    sheet = reading.sheet.sample
    if not len(sheet) or not sheet.is_numeric(step):
        return not len(sheet)
    loose = sheet.keys[step] == "k"
    if loose and not holds_labels(sheet, step):
        return False
    if sheet.keys[time] == "t" and not loose and not holds_labels(sheet, time):
        return True
    scene = [*reading.indices("sequence"), *reading.named("sequence", "view")]
    scene = [each for each in scene if 2 * count_groups(sheet, [each]) <= len(sheet)]
    steps, times, both = (
        count_groups(sheet, [*scene, *own]) for own in ([step], [time], [step, time])
    )
    if both in (steps, times) and not (loose and steps < times):
        return True
    if not loose:
        report(UNUSED_STEP(reading.name, step=reading.about(step), **reading.about(time)))
    return False


def _claim_existence(reading: Reading, keys: tuple[str, ...]) -> None:
    sheet = reading.sheet
    found = [index for index in reading.named("existence") if sheet.keys[index] in keys]
    if reading.all("existence") or not found:
        return None
    index, key = found[0], sheet.keys[found[0]]
    ground: Ground = "name"
    # Except beside a Gaussian, r may be a range or a radius, and a probability that of the class.
    weak = key == "r" or (key in ("prob", "probability") and reading.all("class"))
    if weak and not covariances.entries(sheet.header or []):
        values, ground = sheet.glance(index), "guess"
        if ((values < 0) | (values > 1)).any() or (len(sheet) and not sheet.is_numeric(index)):
            if key == "r":
                return _claim_existence(reading, tuple(each for each in keys if each != "r"))
        elif (values < 1).any():
            report(GUESSED_EXISTENCE(reading.name, **reading.about(index)))
    if key != "existence":
        report(EXISTENCE(reading.name, **reading.about(index)))
    return reading.claim(index, "existence", ground)


def _is_reserved(key: str) -> bool:
    """Whether a name is a role's own, so that a second column of that name is no coordinate."""
    has_role = names.means(key, "step", "time", "id", "existence", "class", "hypothesis", "weight")
    others = (*names.NAMES["score"][:3], *map(names.key, names.BOX))
    return key in others or (has_role and key != "r") or names.means(key, "row index")


def _claim_coordinates(reading: Reading) -> None:
    """Positions, and every other column of numbers whose name has no other meaning."""
    sheet, header = reading.sheet, reading.sheet.header or []
    free = [index for index in reading.free() if not _is_reserved(sheet.keys[index])]
    positions = names.positions([*reading.coordinates, *(header[index] for index in free)])
    found = [index for index in free if header[index] in positions or sheet.is_numeric(index)]
    if all(sheet.column(index).isna().all() for index in free):
        found = free
    taken = set(reading.coordinates)
    for index in found:
        if header[index] in taken:
            raise InputError(f"{sheet.name}: two columns are named {header[index]!r}; keep one")
        taken.add(header[index])
        reading.columns.append(Column(index, "coordinate", "name", header[index]))


def _settle_state(reading: Reading) -> None:
    """Choose the state where the names show no position, or several."""
    positions = names.positions(list(reading.coordinates))
    if not positions:
        plain = [name for name in reading.coordinates if not names.means(name, "quality")]
        numbered = [name for name in plain if names.means(name, "numbered position")]
        reading.state = (numbered if len(numbered) > 1 else plain) or None
    elif len(names.points(positions)) > 1:
        # A format's own position wins over other points that the table may hold.
        declared = [each.part for each in reading.all("coordinate") if each.ground == "format"]
        reading.state = names.positions(declared) or None
