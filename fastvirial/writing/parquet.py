"""Parquet with an encoding chosen for each column."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.parquet as pq

_CODES = ("status", "phase", "reason")


def _options(schema: pa.Schema, axes: Sequence[str]) -> dict[str, Any]:
    """A dictionary of distinct floats costs much and saves nothing. Split into byte planes, their
    signs and exponents compress well even with Snappy, which is fast and which all readers have."""
    floats = [field.name for field in schema if field.type in (pa.float64(), pa.float32())]
    plain = {*floats, *_CODES}
    others = [name for name in schema.names if name not in plain]
    return {
        "use_dictionary": others,
        "column_encoding": dict.fromkeys(floats, "BYTE_STREAM_SPLIT"),
        "compression": "snappy",
        "write_statistics": [*axes[:1], "status", *others],  # those that let a query skip rows
        "write_batch_size": 1 << 14,
    }


def _native(file: BinaryIO) -> AbstractContextManager[Any]:
    """The same open file, for Arrow to write to without Python's lock or a copy."""
    descriptor = os.dup(file.fileno())
    try:
        return pa.OSFile(descriptor, "w")
    except TypeError:  # an older pyarrow takes only a path
        os.close(descriptor)
        return nullcontext(file)


def write_parquet(
    file: BinaryIO,
    schema: pa.Schema,
    tables: Iterable[pa.Table],
    axes: Sequence[str] = (),
    footer: Callable[[], Mapping[str, str]] = dict,
) -> None:
    """One row group per table. `footer` gives metadata that is known only at the end."""
    with _native(file) as sink, pq.ParquetWriter(sink, schema, **_options(schema, axes)) as writer:
        for table in tables:
            writer.write_table(table, row_group_size=max(1, table.num_rows))
        writer.add_key_value_metadata(footer())
