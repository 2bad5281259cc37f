"""An unused column must be harmless: no scene, better id, position, covariance or existence."""

import re
from collections.abc import Iterator

import numpy as np

from ptgospa_cvx.errors import warn
from ptgospa_cvx.io import names
from ptgospa_cvx.io.columns import arrays, covariances, evidence
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.load.parsing import OUTER_INDEX

_SPREAD = re.compile(
    r"(err|error|unc|uncertainty|sig|s|rms)(x|y|z|pos|position)|(x|y|z|pos|position)"
    r"(err|error|unc|uncertainty|sig|rms)|.*uncertainty.*|(pos|position|state).*(cov|var|std|sigma).*"
    r"|(cov|covariance|var|variance|sigma|std)(pos|position|[a-z]{0,3}\d*)"
)
_PROBABILITY = re.compile(r"(?!class|cls).*(exist|prob).*|p|pe|w|weight|.*(gm|phd|track)weight")
_SIZE = re.compile(r"area|size|length|width|height|mass|radius|volume")
_UNCONFIRMED = ("tentative", "unconfirmed", "deleted", "removed", "lost", "invalid")
_PRESENT = (*names.COUNTS, "visible", "present", "confirmed", "activated", "tracked")
_MEASURED = re.compile(
    r"(range|rho|r|dist|distance|bearing|azimuth|az|elevation|el|angle|theta|phi|doppler|rangerate"
    r"|u|v|row|col|column|depth)(m|km|deg|rad|px)?|" + names.NUMBERED.pattern
)


def check_unused(reading: Reading, *, dims_given: bool) -> None:
    """Warn of each column that is left out, and might have changed the value."""
    if reading.sheet.header is None or not len(reading.sheet):
        return
    chosen = () if reading.centred else reading.positions()
    taken = {each.index for each in reading.columns if each.role not in ("unused", "coordinate")}
    spare = [
        column.index
        for column in reading.all("unused", "coordinate")
        if column.ground == "name" and column.part not in chosen and column.index not in taken
    ]
    sample = evidence.sample(reading)
    messages = [*_scenes(reading), *_dates(reading)]
    if not reading.format.header and not reading.format.layouts:
        messages += [*_ids(sample, spare), *_uncertainty(reading, spare), *_marks(reading, spare)]
        if not dims_given and not any(c.ground == "user" for c in reading.all("coordinate")):
            messages += [*_guessed_state(reading, spare), *_positions(sample, spare)]
    for message in messages:
        warn(f"{reading.name}: {message}")


def groupings(reading: Reading) -> list[int]:
    """The unused columns that sort whole tracks into a few groups, as a video's name would."""
    sheet, track = reading.sheet, reading.indices("sequence", "id")
    used = {each.index for each in reading.columns if each.role not in ("unused", "coordinate")}
    chosen = [] if reading.centred else reading.positions()
    spare = [c for c in reading.all("unused", "coordinate") if c.ground == "name" and sheet.header]
    found = [c.index for c in spare if c.index not in used and c.part not in chosen]
    for part in (evidence.sample(reading).sheet, sheet):
        found = [index for index in found if evidence.is_label(part, index)]
        if part is sheet:
            found = [index for index in found if evidence.count(sheet, [index]) > 1]
        tracks = evidence.count(part, track) if found else 0
        found = [index for index in found if evidence.count(part, [*track, index]) == tracks]
    return found


def _scenes(reading: Reading) -> Iterator[str]:
    """Files that were joined leave blocks of rows, in each of which time starts again."""
    for index in [] if reading.all("sequence") else groupings(reading):
        group, track = evidence.groups(reading.sheet, [index]), evidence.tracks(reading)
        seams = np.diff(group) != 0
        if reading.sheet.keys[index] == names.key(OUTER_INDEX) and group.max() < track.max():
            yield scenes_message(reading, index)
        elif seams.sum() == group.max() < track.max():
            restarts = np.diff(evidence.moments(reading)) < 0
            if np.array_equal(seams, restarts):
                yield scenes_message(reading, index)
                return


def scenes_message(reading: Reading, index: int) -> str:
    """That a column may name scenes, with the ways out."""
    name = (reading.sheet.header or [])[index]
    return (
        f"{reading.title(index)} seems to split the rows into scenes, yet all are read as one "
        f"scene; --columns sequence={name} scores them apart, and unused={name} confirms one"
    )


def _dates(reading: Reading) -> Iterator[str]:
    time = reading.one("time")
    if time and not reading.all("step") and "date" in reading.sheet.keys:
        date = reading.sheet.keys.index("date")
        differ = date in reading.indices("unused") and evidence.count(reading.sheet, [date]) > 1
        if differ and not (evidence.moments(evidence.sample(reading)) > 1e8).any():
            yield f"{reading.title(time)} alone gives the time, although the dates differ"


def _ids(sample: Reading, spare: list[int]) -> Iterator[str]:
    """A column that links the rows where the id does not, or into far smoother tracks."""
    sheet, (id, *_), scene = sample.sheet, sample.all("id"), sample.indices("sequence")
    when = [*scene, *evidence.clock(sample)]
    if id.ground == "user":
        return
    labels = (i for i in spare if evidence.is_label(sheet, i) and not _SIZE.search(sheet.keys[i]))
    for index in sorted(labels, key=lambda i: not re.search("track|label|id$", sheet.keys[i])):
        rival = evidence.groups(sheet, [*scene, index])
        if 2 * (rival.max() + 1) > len(sheet) or evidence.count(sheet, [*when, index]) < len(sheet):
            continue
        moments, places = evidence.moments(sample), evidence.places(sample)
        own, other = (evidence.stride(t, moments, places) for t in (evidence.tracks(sample), rival))
        if np.isfinite(other) and not own <= 3 * other:
            yield (
                f"{sample.title(id)} is read as the id, but {sample.title(index)} makes far better "
                f"tracks; --columns id={(sheet.header or [])[index]} reads that"
            )
            return


def _uncertainty(reading: Reading, spare: list[int]) -> Iterator[str]:
    sheet, header = reading.sheet, reading.sheet.header or []
    entries = covariances.entries(header) if reading.centred else {}

    def is_refused(index: int) -> bool:
        return not reading.centred and covariances.SUSPECT.fullmatch(header[index]) is not None

    for index in spare:
        key, where = sheet.keys[index], f"{reading.title(index)} is unused"
        shape = arrays.shape(sheet, index)
        if len(shape) == 2 and shape[0] == shape[1]:
            yield f"{where}; if its matrices are covariances, give --columns cov={header[index]}"
        elif not sheet.is_numeric(index) or is_refused(index):
            continue
        elif (_SPREAD.fullmatch(key) or index in entries) and not reading.all("covariance"):
            yield (
                f"{where}, but looks like a covariance; --columns std_x=NAME or cov_x_y=NAME "
                "reads such a column, and unused=NAME confirms that it is none"
            )
            entries = {}
        elif (_PROBABILITY.fullmatch(key) or key == "r") and not reading.all("existence"):
            values = sheet.glance(index)
            low, high = np.fmin.reduce(values), np.fmax.reduce(values)
            most = 100 if "exist" in key or "prob" in key else 2 if key in ("weight", "r") else 1
            if low >= 0 and high <= most and not low == high == 1:
                yield (
                    f"{where}; if it is a probability of existence, give --columns "
                    f"existence={header[index]}, and otherwise unused={header[index]}"
                )


def _marks(reading: Reading, spare: list[int]) -> Iterator[str]:
    """A column that may mark rows to leave out: by its name, or in MOTChallenge's place."""
    sheet, left = reading.sheet, reading.one("box", "left")
    for index in spare:
        key, name = sheet.keys[index], (sheet.header or [])[index]
        seventh = index == 6 and left and left.index == 2 and reading.side == "truth"
        seventh = seventh and not reading.all("flag") and not names.ATTRIBUTE.fullmatch(key)
        if key.endswith(("status", "state")) and evidence.is_label(sheet, index):
            words = (str(cell) for cell in sheet.distinct(index)[1])
            if word := next((each for each in words if each.lower() in _UNCONFIRMED), None):
                yield (
                    f"{reading.title(index)} is unused, so its rows of {word} count; --columns "
                    f"class={name} lets --class pick others, and unused={name} confirms that"
                )
        elif key in names.IGNORES or key.removeprefix("is") in _PRESENT or seventh:
            marks, mark = sheet.marks(index), int(key in names.IGNORES)
            if np.isin(marks, (0, 1)).all() and 0 < (marks == mark).sum() < len(marks):
                yield (
                    f"{reading.title(index)} is unused, so its rows of {mark} count; --columns "
                    f"{'ignore' if mark else 'flag'}={name} leaves them out, and unused={name} "
                    "confirms that they count"
                )


def _guessed_state(reading: Reading, spare: list[int]) -> Iterator[str]:
    """Coordinates that were taken for want of any that are plainly the position."""
    chosen = [] if reading.centred else reading.positions()
    points = names.points(chosen)
    others = [names.key(name) for name, index in reading.coordinates.items() if index in spare]
    if len(points) == 1:
        plain = names.is_place(*points) or names.coordinate_key(chosen[0]) == "x"
        unsure = not plain and any(map(_MEASURED.fullmatch, others))
    elif names.positions(chosen):
        unsure = len(points) > 1
    else:
        unsure = len(chosen) > 1 and not all(_MEASURED.fullmatch(names.key(n)) for n in chosen)
    if unsure:
        yield (
            f"no one pair of columns is plainly the position, so the state is "
            f"{', '.join(chosen[:20])}; --dims confirms that, or chooses others"
        )


def _positions(sample: Reading, spare: list[int]) -> Iterator[str]:
    """Another point, or a height, that is neither padding nor the state over again."""
    sheet, header = sample.sheet, sample.sheet.header or []
    column = {header[index]: index for index in spare if sheet.is_numeric(index)}
    rivals = [
        [*p.values()] for shared, p in names.points([*column]).items() if names.is_place(shared)
    ]
    if sample.centred:
        rivals = [] if sheet.keys[-3:] == [*"xyz"] and sheet.width == 10 else rivals
    elif len(own := names.positions(sample.positions())) == 2 and not names.geodetic(own):
        heights = (n for n in column if names.is_height(n) or names.key(n) == "depth")
        rivals += [[name] for name in heights if names.key(name) != "height"]
    for rival in rivals:
        values = np.column_stack([sheet.glance(column[name]) for name in rival[:2]])
        same = len(rival) > 1 and np.allclose(values, evidence.places(sample)[:, :2], 0, 1)
        if not (same and sample.centred) and not (values == values[0, 0]).all():
            used = "the centre of the box" if sample.centred else ", ".join(sample.positions())
            way = "--columns x=NAME,y=NAME chooses" if sample.centred else "--dims chooses"
            yield f"the state is {used}, but {', '.join(rival)} may be a position too; {way}"
            return
