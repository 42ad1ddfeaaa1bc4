"""Tables to one file, in the format that its extension names."""

from collections.abc import Iterable
from pathlib import Path

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from fastvirial.files.atomic import atomic_path


def write_tables(
    path: Path, schema: pa.Schema, tables: Iterable[pa.Table], overwrite: bool
) -> None:
    opener = pq.ParquetWriter if path.suffix.lower() == ".parquet" else pyarrow.csv.CSVWriter
    with atomic_path(path, overwrite) as partial, opener(partial, schema) as writer:
        for table in tables:
            writer.write_table(table)
