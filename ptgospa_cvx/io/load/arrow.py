"""Parquet and Feather, through pyarrow. The sizes that a file declares are checked first."""

import struct
from typing import Any

import numpy as np
import pandas as pd

from ptgospa_cvx.files.sizes import check_limit, check_table_size
from ptgospa_cvx.limits import MAX_FILE_BYTES, MAX_VALUES


def load_parquet(content: bytes, name: str) -> pd.DataFrame:
    """The table in a Parquet file."""
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    metadata = ParquetFile(pa.BufferReader(content)).metadata
    groups = [metadata.row_group(index) for index in range(metadata.num_row_groups)]
    check_table_size(name, sum(group.num_rows for group in groups), metadata.num_columns)
    chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
    values = sum(chunk.num_values for chunk in chunks)
    _check_size(name, values, sum(chunk.total_uncompressed_size for chunk in chunks))
    # As a dictionary, a long text in many rows takes its memory once.
    texts = [each.path for each in metadata.schema if each.physical_type == "BYTE_ARRAY"]
    file = ParquetFile(
        pa.BufferReader(content), read_dictionary=texts, page_checksum_verification=True
    )
    return _to_frame(file.read(use_threads=False))


def load_feather(content: bytes, name: str) -> pd.DataFrame:
    """The table in a Feather file, which is Arrow's own file format."""
    import pyarrow as pa

    options = pa.ipc.IpcReadOptions(use_threads=False)
    reader = pa.ipc.open_file(pa.BufferReader(content), options=options)
    rows, values, size = _feather_sizes(content)
    check_table_size(name, rows, len(reader.schema))
    _check_size(name, values, size)
    return _to_frame(reader.read_all())


def _check_size(name: str, values: int, size: int) -> None:
    check_limit(name, values, "values unpacked", MAX_VALUES)
    check_limit(name, size, "bytes unpacked", MAX_FILE_BYTES)


def _to_frame(table: Any) -> pd.DataFrame:
    """Plain columns: a struct becomes one for each field, and a list stays in its cell."""
    import pyarrow as pa

    table.validate(full=True)
    while any(pa.types.is_struct(field.type) for field in table.schema):
        table = table.flatten()
    # As floats, long ids beside a null would be rounded.
    frame = table.to_pandas(integer_object_nulls=True, use_threads=False)
    nested = {field.name for field in table.schema if pa.types.is_nested(field.type)}
    for position, (label, dtype) in enumerate(frame.dtypes.items()):
        if label in nested:
            cells = table[label].to_pylist()
        elif isinstance(dtype, pd.CategoricalDtype):
            cells = np.asarray(frame.iloc[:, position])
        else:
            continue
        frame.isetitem(position, pd.Series(cells, frame.index, getattr(cells, "dtype", object)))
    return frame


def _feather_sizes(content: bytes) -> tuple[int, int, int]:
    """Rows, values and unpacked bytes, which pyarrow tells only once it has taken the memory.

    The fields' positions are those of `File.fbs` and `Message.fbs` in Arrow's specification.
    """
    footer = _follow(content, len(content) - 10 - _integer(content, len(content) - 10))
    rows = values = size = 0
    for field, is_dictionary in ((2, True), (3, False)):
        for start, length, _ in _vector(content, footer, field, "<qi4xq"):
            message = _follow(content, start + (8 if _integer(content, start) == -1 else 4))
            batch = _follow(content, _field(content, message, 2))
            if is_dictionary:
                batch = _follow(content, _field(content, batch, 1))
            counts = [max(count, 0) for count, _ in _vector(content, batch, 1, "<qq")]
            rows += 0 if is_dictionary else sum(counts[:1])
            values += sum(counts)
            is_packed = _field(content, batch, 3) > 0
            for offset, stored in _vector(content, batch, 2, "<qq"):
                # A packed buffer starts with its unpacked length.
                at = start + length + offset
                size += max(_integer(content, at, "<q") if is_packed and stored else 0, stored, 0)
    return rows, values, size


def _integer(content: bytes, at: int, layout: str = "<i") -> int:
    return int(struct.unpack_from(layout, content, at)[0])


def _follow(content: bytes, at: int) -> int:
    return at + _integer(content, at, "<I")


def _field(content: bytes, table: int, index: int) -> int:
    """Where a field of a FlatBuffers table lies, or 0 if it is absent."""
    offsets = table - _integer(content, table)
    if 4 + 2 * index >= _integer(content, offsets, "<H"):
        return 0
    offset = _integer(content, offsets + 4 + 2 * index, "<H")
    return offset and table + offset


def _vector(content: bytes, table: int, index: int, layout: str) -> list[tuple[int, ...]]:
    if not (at := _field(content, table, index)):
        return []
    start = _follow(content, at) + 4
    end = start + _integer(content, start - 4, "<I") * struct.calcsize(layout)
    return list(struct.iter_unpack(layout, content[start:end]))
