"""A look at the skeleton of a level 5 MATLAB file, before SciPy reads it.

SciPy trusts the types and sizes that a file declares, so one wrong byte can crash the process.
"""

import math
import struct
import zlib
from collections.abc import Iterator

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.limits import MAX_FILE_BYTES, MAX_STATES

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _CONTAINERS, _SPARSE, _ARRAYS = 1, (1, 2, 3), 5, range(4, 16)
_COMPLEX = 0x800


def check_level5(content: bytes) -> None:
    """Raise a `ValueError` if the file is damaged, or an `InputError` if it is too large."""
    order = {b"IM": "<", b"MI": ">"}.get(content[126:_HEADER_BYTES])
    if order is None or not content.startswith(b"MATLAB"):
        raise ValueError("it has no header; save it with -v7")
    variables = list(_elements(memoryview(content)[_HEADER_BYTES:], order, padded=False))
    total = sum(_unpacked_size(data, order) for kind, data in variables if kind == _COMPRESSED)
    if total > MAX_FILE_BYTES:
        raise InputError(f"{total:,} bytes unpacked is past the limit of {MAX_FILE_BYTES:,}")
    bare = 0
    for kind, data in variables:
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(data, 8 + _unpacked_size(data, order))
            data = memoryview(unpacked)[8:]
        bare += _check_matrix(data, order)
    if bare > MAX_STATES:
        raise InputError(f"{bare:,} structs without fields is past the limit of {MAX_STATES:,}")


def _unpacked_size(data: memoryview, order: str) -> int:
    tag = zlib.decompressobj().decompress(data[:1000], 8)
    return int(struct.unpack(f"{order}II", tag)[1])


def _elements(
    data: memoryview, order: str, padded: bool = True
) -> Iterator[tuple[int, memoryview]]:
    """The type and the bytes of each element."""
    position = 0
    while position + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, position)
        if kind >> 16:  # Up to four bytes fit in the tag itself.
            yield kind & 0xFFFF, data[position + 4 : position + 4 + min(kind >> 16, 4)]
            position += 8
        else:
            if kind != _MATRIX and position + 8 + size > len(data):
                raise ValueError("it is cut short")
            yield kind, data[position + 8 : position + 8 + size]
            position += 8 + size + (-size % 8) * padded


def _check_matrix(data: memoryview, order: str) -> int:
    """Check an array, and count its structs without fields, which take memory but no bytes."""
    parts, bare = list(_elements(data, order)), 0
    if not len(data):
        return 0
    flags = struct.unpack(f"{order}II", parts[0][1])[0]
    category, kinds = flags & 0xFF, [kind for kind, _ in parts[3:]]
    if category in _ARRAYS:
        needed = (3 if category == _SPARSE else 1) + bool(flags & _COMPLEX)
        if len(kinds) < needed or len(parts[1][1]) < 4 or not _DATA_TYPES.issuperset(kinds):
            raise ValueError("an array's data is missing or of no known type")
    elif category in _CONTAINERS:
        shape = struct.unpack(f"{order}{len(parts[1][1]) // 4}I", parts[1][1])
        if category != _CELL and len(parts) > 4 and _MATRIX not in kinds and not parts[-1][1]:
            bare = math.prod(shape)
        elif math.prod(shape) > len(parts):
            raise ValueError("a struct or cell is larger than its content")
    return bare + sum(_check_matrix(part, order) for kind, part in parts if kind == _MATRIX)
