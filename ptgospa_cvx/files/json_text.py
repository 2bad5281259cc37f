"""Any JSON: parsed strictly and within the limits, and written from plain values."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_JSON_DEPTH, MAX_JSON_VALUES, MAX_STATES
from ptgospa_cvx.support.atomic import PathLike, write_text

# JSON under a comment is not valid, and should be told so rather than taken for a table.
_START = re.compile(r"\s*+((//|```).*+\s*+)*+(\{|\[\s*[\[{\]])")
_NOT_MARKS = bytes(set(range(256)) - set(b'[]{},"'))
_FILLED = re.compile(r"[^ \t\r\n]")
_CHUNK = 1 << 20


def plain(value: Any) -> Any:
    """Values that strict JSON can hold. A table becomes a list of rows, and NaN becomes None."""
    if isinstance(value, pd.DataFrame):
        value = (value.reset_index() if value.index.name else value).to_dict("records")
    elif isinstance(value, BaseModel):
        value = value.model_dump(mode="json")
    elif isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if value is pd.NA or (isinstance(value, float) and math.isnan(value)):
        return None
    return str(value) if isinstance(value, Path) or value in (math.inf, -math.inf) else value


def write_json(record: Mapping[str, Any], path: PathLike, *, overwrite: bool = False) -> None:
    """Write plain values atomically."""
    write_text(path, json.dumps(record, indent=1) + "\n", overwrite=overwrite)


def matches(text: str) -> bool:
    """Whether some text starts as JSON does."""
    return _START.match(text) is not None


def parse_json(text: str, name: str) -> Any:
    """Any JSON within the limits, in which no object repeats a key."""
    (document, *more), starts = parse_values(text, name)
    if more:
        raise _invalid(name, json.JSONDecodeError("Extra data", text, starts[1]))
    return document


def parse_values(text: str, name: str) -> tuple[list[Any], list[int]]:
    """As `parse_json`, for one value after another, as in JSON Lines; and where each starts."""
    _check_extent(text, name)
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    values: list[Any] = []
    starts, end = [], _after_space(text, 0)
    try:
        while end < len(text) or not values:
            starts.append(end)
            value, end = decoder.raw_decode(text, end)
            end = _after_space(text, end)
            # Lines without brackets have not been counted.
            if values and type(value) in (int, float, str, bool):
                raise json.JSONDecodeError("Expecting an object", text, starts[-1])
            values.append(value)
            if len(values) > MAX_STATES:
                raise ValueError(f"the JSON records are past the limit of {MAX_STATES:,}")
    except json.JSONDecodeError as error:
        raise _invalid(name, error) from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    return values, starts


def _after_space(text: str, start: int) -> int:
    return found.start() if (found := _FILLED.search(text, start)) else len(text)


def _invalid(name: str, error: json.JSONDecodeError) -> InputError:
    place = f"line {error.lineno}, column {error.colno}"
    return InputError(f"{name}, {place}: not valid JSON: {error.msg}")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the key {key!r:.60} appears twice in one object")
    return members


def _check_extent(text: str, name: str) -> None:
    """Count a piece at a time, and refuse as soon as a limit is passed.

    Records are the objects and lists at one level of nesting, or the plain values in one list.
    """
    values = level = commas = 0
    records = np.zeros(MAX_JSON_DEPTH + 1, np.int64)
    for marks in _punctuation(text):
        opens = (marks == ord("[")) | (marks == ord("{"))
        brackets = np.flatnonzero(marks != ord(","))
        values += len(marks) - len(brackets) + int(opens.sum())
        levels = level + np.cumsum(np.where(opens[brackets], 1, -1))
        in_a_row = commas + (brackets[0] if len(brackets) else len(marks))
        commas = len(marks) - 1 - brackets[-1] if len(brackets) else in_a_row
        level = levels[-1] if len(brackets) else level
        if levels.max(initial=0) > MAX_JSON_DEPTH:
            raise InputError(f"{name}: the JSON is nested past the limit of {MAX_JSON_DEPTH}")
        records += np.bincount(levels[opens[brackets]].clip(0), minlength=len(records))
        if max(records.max(), in_a_row + 1) > MAX_STATES:
            raise InputError(f"{name}: the JSON records are past the limit of {MAX_STATES:,}")
        if values > MAX_JSON_VALUES:
            raise InputError(f"{name}: the JSON values are past the limit of {MAX_JSON_VALUES:,}")


def _punctuation(text: str) -> Iterator[np.ndarray]:
    """The brackets, braces and commas that stand outside strings, as bytes."""
    escape, is_open = b"", False
    for start in range(0, len(text), _CHUNK):
        piece = escape + text[start : start + _CHUNK].encode()
        if b"\\" in piece:
            piece = piece.replace(b"\\\\", b"")
        escape = b"\\" * piece.endswith(b"\\")
        marks = np.frombuffer(piece.replace(b'\\"', b"").translate(None, _NOT_MARKS), np.uint8)
        quotes = marks == ord('"')
        inside = np.logical_xor.accumulate(quotes) ^ is_open
        is_open = inside[-1] if len(inside) else is_open
        yield marks[~(inside | quotes)]
