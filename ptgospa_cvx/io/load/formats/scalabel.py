"""Scalabel JSON, the format of BDD100K: a list of frames, each with its labels."""

import re
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ptgospa_cvx import findings
from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.files.cells import to_label
from ptgospa_cvx.io.load.parsing import from_frame
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.support.arrays import Ints

_KEYS = {"videoName", "video_name", "frameIndex"}
_OTHER_KEYS = {
    "name",
    "url",
    "index",
    "timestamp",
    "labels",
    "attributes",
    "size",
    "intrinsics",
    "extrinsics",
    "sensor",
}
_IMAGE = re.compile(r"(?:.*/)?(.+)-(\d{7})\.\w+")
_BOX = ("box_left", "box_top", "box_width", "box_height")
_CORNERS = ("x1", "y1", "x2", "y2")
_EXCLUDED = ("crowd", "ignored")

BY_NAME = findings.warning(
    "frames-by-name",
    'frames without a "frameIndex" are placed by their names, as in BDD100K, so {image} is frame '
    "{step}",
    "Frames in a Scalabel file have no `frameIndex`, so their steps are taken from the images' "
    "names.",
)


def matches(document: Any) -> bool:
    """Whether some JSON has Scalabel's frames: with its shapes, or with its keys alone."""
    frames = _frames(document)
    if not isinstance(frames, list) or not frames:
        return frames == [] != document
    objects = [each for each in frames if isinstance(each, dict)]
    listed = (each["labels"] for each in objects if isinstance(each.get("labels"), list))
    labels = [label for each in listed for label in each if isinstance(label, dict)]
    if any("box2d" in each for each in labels):
        return True
    keys = {key for each in objects for key in each}
    has_shapes = any({"box3d", "poly2d", "rle"} & each.keys() for each in labels)
    return bool(keys & _KEYS) and (has_shapes or (not labels and keys <= _KEYS | _OTHER_KEYS))


def _frames(document: Any) -> Any:
    return document.get("frames") if isinstance(document, dict) else document


def load(document: Any, name: str) -> Sheet:
    """A row for each label. `ignore` is 1 for a crowd or an ignored label.

    The state is the image box, or the 3-D location where no label has such a box.
    """
    frames = _frames(document)
    if not isinstance(frames, list):
        raise InputError(f'{name}: expected a list of frames, alone or under "frames"')
    found: list[tuple[int, int, Any, Any, Any]] = []
    for index, frame in enumerate(frames):
        labels = frame.get("labels") or [] if isinstance(frame, dict) else None
        if not isinstance(labels, list) or not all(isinstance(each, dict) for each in labels):
            raise InputError(f'{name}, frames[{index}]: expected an object with a list of "labels"')
        if labels:
            video, step = _when(frame, f"{name}, frames[{index}]")
            found += [(index, number, video, step, each) for number, each in enumerate(labels)]
    if guessed := next((row for row in found if _index(frames[row[0]]) is None), None):
        report(BY_NAME(name, image=frames[guessed[0]]["name"], step=guessed[3]))
    place = partial(_place, np.array([row[:2] for row in found]))
    labels = [row[-1] for row in found]
    is_3d = any(each.get("box3d") for each in labels) and not any(e.get("box2d") for e in labels)
    rows = []
    for row, (*_, video, step, label) in enumerate(found):
        try:
            state = _location(label) if is_3d else _box(label)
            rows.append((video, step, _id(label), *state, *_details(label)))
        except (ValueError, OverflowError) as error:
            raise InputError(f"{name}, {place(row)}: {error}") from None
    columns = ["sequence", "step", "id", *("xyz" if is_3d else _BOX), "class", "score", "ignore"]
    table = pd.DataFrame(rows, columns=columns)
    absent = [each for each in ("sequence", "class", "score") if table[each].isna().all()]
    table = table.drop(columns=absent + ["ignore"] * (not table["ignore"].any()))
    return from_frame(table, name, place)


def _place(positions: Ints, row: int) -> str:
    return f"frames[{positions[row, 0]}].labels[{positions[row, 1]}]"


def _index(frame: dict[str, Any]) -> Any:
    return next((frame[key] for key in ("frameIndex", "index") if frame.get(key) is not None), None)


def _when(frame: dict[str, Any], where: str) -> tuple[str | None, int]:
    """A frame's video and its number from 0. A submission may give just the image's name."""
    video, step = frame.get("videoName") or frame.get("video_name"), _index(frame)
    if image := _IMAGE.fullmatch(str(frame.get("name"))[-500:]):
        video, step = video or image[1], int(image[2]) - 1 if step is None else step
    if type(step) not in (int, float) or not abs(step) < 2**53 or step % 1:
        raise InputError(f'{where}: "frameIndex" must be a whole number, got {step!r:.40}')
    return None if video is None else str(video), int(step)


def _id(label: dict[str, Any]) -> int | str:
    id = label.get("id")
    if type(id) not in (int, float, str) or id == "" or id != id:
        raise ValueError(f'"id" must be a text or a number, got {id!r:.40}')
    return to_label(str(id))


def _numbers(values: list[Any], needed: str) -> list[float]:
    if not all(type(value) in (int, float) for value in values):
        raise ValueError(f"expected {needed}")
    return [float(value) for value in values]


def _box(label: dict[str, Any]) -> list[float]:
    box = label.get("box2d")
    corners = [box.get(key) if isinstance(box, dict) else None for key in _CORNERS]
    left, top, right, bottom = _numbers(corners, 'a "box2d" with the numbers x1, y1, x2 and y2')
    # As TrackEval reads it, and as we read any table of corners. Scalabel's own code adds a pixel.
    return [left, top, right - left, bottom - top]


def _location(label: dict[str, Any]) -> list[float]:
    box = label.get("box3d")
    location = box.get("location") if isinstance(box, dict) else None
    values = location if isinstance(location, list) and len(location) == 3 else [None]
    return _numbers(values, 'a "box3d" with a "location" of three numbers')


def _details(label: dict[str, Any]) -> tuple[str | None, float | None, int]:
    category, score, attributes = map(label.get, ("category", "score", "attributes"))
    if not isinstance(attributes := attributes or {}, dict):
        raise ValueError('"attributes" must be an object')
    # Early releases of BDD100K write "Crowd".
    marks = [value for key, value in attributes.items() if key.lower() in _EXCLUDED]
    if any(mark not in (True, False, None) for mark in marks):
        raise ValueError('"crowd" and "ignored" must be true or false')
    return (
        None if category is None else str(category),
        None if score is None else _numbers([score], 'a number for "score"')[0],
        int(any(marks)),
    )
