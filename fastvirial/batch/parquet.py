"""Parquet with an encoding chosen for each column."""

from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

# Outputs that are constant along an isotherm, or NaN outside the dome.
_REPEATING_OUTPUTS = ("B", "dB_dT", "C", "Q")
_CODES = ("status", "phase")


def _options(schema: pa.Schema, repeating: Collection[str]) -> dict[str, Any]:
    """A dictionary of distinct floats costs much and saves nothing. Split into byte planes, their
    signs and exponents compress well even with the fastest codec."""
    floats = [field.name for field in schema if field.type == pa.float64()]
    codes = [field.name for field in schema if field.name in _CODES and field.type == pa.uint8()]
    others = [name for name in schema.names if name not in floats + codes]
    tight = {*repeating, *_REPEATING_OUTPUTS, *codes}
    return {
        "use_dictionary": others,
        "column_encoding": dict.fromkeys(floats, "BYTE_STREAM_SPLIT"),
        "compression": {name: "zstd" if name in tight else "snappy" for name in schema.names},
        "write_statistics": [*repeating, *codes, *others],  # the columns that queries filter on
        "write_batch_size": 1 << 14,
    }


def write_parquet(
    path: Path,
    schema: pa.Schema,
    tables: Iterable[pa.Table],
    repeating: Collection[str] = (),
    footer: Callable[[], Mapping[str, str]] = dict,
) -> None:
    """One row group per table. `footer` gives metadata that is known only at the end."""
    with (
        pa.OSFile(str(path), "w") as sink,
        pq.ParquetWriter(sink, schema, **_options(schema, repeating)) as writer,
    ):
        for table in tables:
            writer.write_table(table, row_group_size=max(1, table.num_rows))
        writer.add_key_value_metadata(footer())
