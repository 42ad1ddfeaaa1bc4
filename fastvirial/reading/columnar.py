"""Parquet files and datasets, Arrow files, and tables in memory."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from fastvirial.errors import FastvirialError
from fastvirial.reading.cells import Block, Cells

_BLOCK_ROWS = 1 << 17
_BLOCK_BYTES = 1 << 23
_NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__"


@contextmanager
def _readable(file: Path) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError) as error:
        raise FastvirialError(f"{file} is damaged or cannot be read: {error}") from None


def _natural_order(path: Path) -> list[Any]:
    """part-2 comes before part-10."""
    pieces = re.split(r"([0-9]+)", path.as_posix())
    return [(int(piece), piece) if k % 2 else piece for k, piece in enumerate(pieces)]


def _dataset_files(folder: Path) -> list[Path]:
    if (folder / "UNFINISHED").exists():
        raise FastvirialError(f"{folder} is an unfinished dataset. Run its job again first.")
    files = [
        file
        for file in folder.rglob("*")
        if file.is_file()
        and not any(part[0] in "._" and "=" not in part for part in file.relative_to(folder).parts)
        and file.suffix.lower() in (".parquet", ".parq", ".pq", "")
    ]
    if not files:
        raise FastvirialError(f"The folder {folder} holds no Parquet files. Name a file in it.")
    return sorted(files, key=_natural_order)


def _partition(root: Path, file: Path) -> dict[str, str | None]:
    pairs = [part.partition("=") for part in file.relative_to(root).parts[:-1] if "=" in part]
    return {key: None if text == _NULL_PARTITION else unquote(text) for key, _, text in pairs}


def _conform(batch: pa.RecordBatch, schema: pa.Schema, fixed: Mapping[str, Any]) -> pa.RecordBatch:
    if batch.schema.equals(schema):
        return pa.RecordBatch.from_arrays(batch.columns, schema=schema)
    columns = [
        batch[field.name].cast(field.type)
        if field.name in batch.schema.names
        else pa.repeat(pa.scalar(fixed.get(field.name), field.type), len(batch))
        for field in schema
    ]
    return pa.RecordBatch.from_arrays(columns, schema=schema)


def _numbered(batches: Any, file: Path | None) -> Iterator[Block]:
    row = 1
    for batch in batches:
        for start in range(0, len(batch), _BLOCK_ROWS):
            piece = batch.slice(start, _BLOCK_ROWS)
            yield Block(piece, np.arange(row, row + len(piece)), file)
            row += len(piece)


def _parquet_batches(file: Path) -> Iterator[pa.RecordBatch]:
    # Without the buffer, a whole row group is read at once, however large.
    with pq.ParquetFile(file, buffer_size=1 << 18, pre_buffer=False) as parquet:
        for group in range(parquet.num_row_groups):
            about = parquet.metadata.row_group(group)
            row_bytes = max(8 * about.num_columns, about.total_byte_size // max(about.num_rows, 1))
            rows = min(max(_BLOCK_BYTES // row_bytes, 1), _BLOCK_ROWS)
            yield from parquet.iter_batches(rows, row_groups=[group], use_threads=False)


def _parquet_blocks(root: Path, files: Sequence[Path], schema: pa.Schema) -> Iterator[Block]:
    for file in files:
        fixed = _partition(root, file)
        with _readable(file):
            batches = (_conform(batch, schema, fixed) for batch in _parquet_batches(file))
            yield from _numbered(batches, file)


def _unit(field: pa.Field) -> str:
    metadata = field.metadata or {}
    return (metadata.get(b"unit") or metadata.get(b"units") or b"").decode(errors="replace")


def _cells(schema: pa.Schema, blocks: Any, rows: int, files: Sequence[Path] = ()) -> Cells:
    return Cells(
        headers=schema.names,
        schema=schema,
        blocks=blocks,
        rows=rows,
        rows_exact=True,
        files=tuple(files),
        units={k: unit for k, field in enumerate(schema) if (unit := _unit(field))},
    )


def open_parquet(path: Path) -> Cells:
    """A dataset's files come in the order of their names, and `key=value` folders give text."""
    root, files = (path, _dataset_files(path)) if path.is_dir() else (path.parent, [path])
    schemas: list[pa.Schema] = []
    keys: dict[str, Any] = {}
    rows = 0
    for file in files:
        with _readable(file), pq.ParquetFile(file) as parquet:
            rows += parquet.metadata.num_rows
            schema = parquet.schema_arrow.remove_metadata()
        keys |= _partition(root, file)
        if not any(schema.equals(seen, check_metadata=True) for seen in schemas):
            schemas.append(schema)
    units: dict[str, str] = {}
    for field in (field for schema in schemas for field in schema):
        if len(schemas) > 1 and units.setdefault(field.name, _unit(field)) != _unit(field):
            raise FastvirialError(f"The files in {path} give {field.name} in different units.")
    try:
        if len(schemas) > 1:
            schema = pa.unify_schemas(schemas, promote_options="permissive")
            schema = pa.schema([field.with_nullable(True) for field in schema])
    except pa.ArrowException as error:
        raise FastvirialError(f"The files in {path} are not one table: {error}") from None
    for key in (key for key in keys if key not in schema.names):
        schema = schema.append(pa.field(key, pa.string()))
    return _cells(schema, partial(_parquet_blocks, root, files, schema), rows, files)


def _arrow_blocks(path: Path) -> Iterator[Block]:
    with _readable(path), pa.OSFile(str(path)) as source:
        file = pa.ipc.open_file(source)
        batches = (file.get_batch(k) for k in range(file.num_record_batches))
        yield from _numbered((batch.replace_schema_metadata() for batch in batches), path)


def open_arrow(path: Path) -> Cells:
    with _readable(path), pa.OSFile(str(path)) as source:
        schema = pa.ipc.open_file(source).schema.remove_metadata()
    rows = sum(len(block.lines) for block in _arrow_blocks(path))
    return _cells(schema, partial(_arrow_blocks, path), rows, [path])


def open_memory(data: Any) -> Cells:
    """A pandas, Polars or Arrow table, a structured array, or a mapping of columns."""
    try:
        if isinstance(data, np.ndarray) and data.dtype.names:
            data = {name: data[name] for name in data.dtype.names}
        if isinstance(data, Mapping) and not hasattr(data, "__arrow_c_stream__"):
            columns = np.broadcast_arrays(*(np.atleast_1d(column) for column in data.values()))
            data = {str(name): column.ravel() for name, column in zip(data, columns, strict=True)}
        table = pa.table(data).replace_schema_metadata()
    except (pa.ArrowException, TypeError, ValueError) as error:
        raise FastvirialError(
            f"Give a file's path or a table; this {type(data).__name__} is neither: {error}"
        ) from None
    return _cells(table.schema, lambda: _numbered(table.to_batches(), None), len(table))
