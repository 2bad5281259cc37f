"""A name's words and its unit."""

import re
from collections.abc import Sequence
from functools import lru_cache

_UNIT = re.compile(r"(?<=\S)\s*(\([^\d()][^()]*\)|\[[^\d\[\]][^\[\]]*\])$")
_SUFFIX = re.compile(r".+[\W_](m|km|cm|mm|um|nm|ft|px|deg|rad)")
_UNITS = {
    "m": "meters? metres?", "ft": "feet foot", "px": "pixels? pix", "deg": "degrees? °",
    "um": "microns? micromet(er|re)s? [µμ]m", "rad": "radians?",
}  # fmt: skip


def tidy(name: object) -> str:
    """A column's name in lower case, without a unit in brackets or a comment sign.

    After a lone apostrophe, as in `'Höhe`, it stays as it is spelt.
    """
    text = str(name).strip()
    if text.rfind("'") == 0 and len(text) > 1:
        return text[1:]
    return _UNIT.sub("", text.lstrip("#%").strip()).lower()


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """The runs of letters and of digits in a name."""
    return tuple(re.findall(r"[^\W\d_]+|\d+", tidy(str(name).lstrip("'"))))


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """The words run together, so that `Track ID`, `track_id` and `<trackId>` agree."""
    return "".join(words(name))


def bare_key(name: str) -> str:
    """As `key`, without a unit at the end."""
    return key(name[: suffix.start(1)] if (suffix := _SUFFIX.fullmatch(name)) else name)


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
