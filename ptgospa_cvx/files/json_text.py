"""Any JSON: parsed strictly and within the limits, and written from plain values."""

import json
import math
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files.sizes import check_limit
from ptgospa_cvx.limits import MAX_JSON_DEPTH, MAX_JSON_VALUES
from ptgospa_cvx.support.atomic import PathLike, write_text

# JSON under a comment is not valid, and should be told so rather than taken for a table.
_START = re.compile(r"\s*+((//|```).*+\s*+)*+(\{|\[\s*[\[{\]])")
_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.S)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_FILLED = re.compile(r"[^ \t\r\n]")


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
            values.append(value)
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
    values = text.count(",") + text.count("[") + text.count("{")
    check_limit(name, values, "JSON values", MAX_JSON_VALUES)
    brackets = np.frombuffer(
        _STRING.sub("", text).encode().translate(None, _NOT_BRACKETS), np.uint8
    )
    change = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    depth = np.cumsum(change, dtype=np.int32).max(initial=0)
    if depth > MAX_JSON_DEPTH:
        raise InputError(
            f"{name}: JSON nested {depth:,} deep is past the limit of {MAX_JSON_DEPTH}"
        )
