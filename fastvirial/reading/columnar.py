"""Parquet files and datasets, Arrow files, and tables in memory."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from fastvirial.errors import FastvirialError
from fastvirial.files.atomic import UNFINISHED
from fastvirial.files.guard import will_read
from fastvirial.reading.cells import Block, Cells
from fastvirial.reading.limits import MOST_COLUMNS, block_scale, too_wide
from fastvirial.reading.pieces import Index, Piece, PieceReader

_BLOCK_ROWS = 1 << 17
_BLOCK_BYTES = 1 << 23
ARROW_FILE, ARROW_STREAM = b"ARROW1", b"\xff\xff\xff\xff"  # how they begin
# A footer begins, in Thrift's compact protocol, with the version and the schema's length.
_SCHEMA_LENGTH = re.compile(rb"\x15[\x02\x04]\x19\xfc([\x80-\xff]{0,4}[\x00-\x7f])")
_NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__"


@contextmanager
def _readable(file: Path) -> Iterator[None]:
    try:
        yield
    except MemoryError:  # Arrow's is an ArrowException too
        raise
    except (pa.ArrowException, OSError) as error:
        raise FastvirialError(f"{file} is damaged or cannot be read: {error}") from None


def _natural_order(path: Path) -> list[Any]:
    """part-2 comes before part-10."""
    pieces = re.split(r"([0-9]+)", path.as_posix())
    return [(int(piece), piece) if k % 2 else piece for k, piece in enumerate(pieces)]


def _is_hidden(parts: Sequence[str]) -> bool:
    return any(part[0] in "._" and "=" not in part for part in parts)


def dataset_files(folder: Path) -> list[Path]:
    """The Parquet files in and below a folder, in order. No dataset there may be unfinished."""
    will_read(folder)
    files = []
    for file in folder.rglob("*"):
        parts = file.relative_to(folder).parts
        if file.name == UNFINISHED and not _is_hidden(parts[:-1]):
            raise FastvirialError(
                f"{file.parent} is an unfinished dataset. Run its job again first."
            )
        is_parquet = file.suffix.lower() in (".parquet", ".parq", ".pq", "")
        if is_parquet and file.is_file() and not _is_hidden(parts):
            will_read(file)
            files.append(file)
    if not files:
        raise FastvirialError(f"The folder {folder} holds no Parquet files. Name a file in it.")
    return sorted(files, key=_natural_order)


def _partition(root: Path, file: Path) -> dict[str, str | None]:
    pairs = [part.partition("=") for part in file.relative_to(root).parts[:-1] if "=" in part]
    return {key: None if text == _NULL_PARTITION else unquote(text) for key, _, text in pairs}


def _without_views(kind: pa.DataType) -> pa.DataType:
    """Polars stores text as views, which few of Arrow's functions and writers take."""

    def inner(field: pa.Field) -> pa.Field:
        return field.with_type(_without_views(field.type))

    if pa.types.is_string_view(kind):
        return pa.large_string()
    if pa.types.is_binary_view(kind):
        return pa.large_binary()
    if pa.types.is_dictionary(kind):
        return pa.dictionary(kind.index_type, _without_views(kind.value_type), kind.ordered)
    if pa.types.is_large_list(kind):
        return pa.large_list(inner(kind.value_field))
    if pa.types.is_list(kind) or pa.types.is_fixed_size_list(kind):
        return pa.list_(inner(kind.value_field), getattr(kind, "list_size", -1))
    return pa.struct(map(inner, kind)) if pa.types.is_struct(kind) else kind


def _usable(schema: pa.Schema, label: object) -> pa.Schema:
    if len(schema) > MOST_COLUMNS:
        raise too_wide(str(label), len(schema))
    return pa.schema([field.with_type(_without_views(field.type)) for field in schema])


def _conform(batch: pa.RecordBatch, schema: pa.Schema, fixed: Mapping[str, Any]) -> pa.RecordBatch:
    if batch.schema.equals(schema):
        columns = batch.columns
    elif batch.schema.names == schema.names:  # by position, since a name may occur twice
        columns = [c.cast(kind) for c, kind in zip(batch.columns, schema.types, strict=True)]
    else:
        own = dict(zip(batch.schema.names, batch.columns, strict=True))
        columns = [
            own[field.name].cast(field.type)
            if field.name in own
            else pa.repeat(pa.scalar(fixed.get(field.name), field.type), len(batch))
            for field in schema
        ]
    return pa.RecordBatch.from_arrays(columns, schema=schema)


def _numbered(batches: Any, file: Path | None, row: int = 1) -> Iterator[Block]:
    for batch in batches:
        for start in range(0, len(batch), _BLOCK_ROWS):
            piece = batch.slice(start, _BLOCK_ROWS)
            yield Block(piece, np.arange(row, row + len(piece)), file)
            row += len(piece)


def _row_group(
    parquet: pq.ParquetFile, group: int, names: list[str] | None
) -> Iterator[pa.RecordBatch]:
    about = parquet.metadata.row_group(group)
    row_bytes = max(8 * about.num_columns, about.total_byte_size // max(about.num_rows, 1))
    rows = min(max(_BLOCK_BYTES * block_scale(about.num_columns) // row_bytes, 1), _BLOCK_ROWS)
    return parquet.iter_batches(rows, row_groups=[group], columns=names, use_threads=False)


def _parquet_blocks(schema: pa.Schema, pieces: Sequence[Piece]) -> Iterator[Block]:
    """A piece is a row group, and its place has its number and the values of its folders."""
    for file, own in groupby(pieces, lambda piece: piece.file):
        # Without the buffer, a whole row group is read at once, however large.
        with _readable(file), pq.ParquetFile(file, buffer_size=1 << 18, pre_buffer=False) as stored:
            names = schema.names if len(schema) < len(stored.schema_arrow) else None
            for piece in own:
                group, fixed = piece.place
                batches = (_conform(b, schema, fixed) for b in _row_group(stored, group, names))
                yield from _numbered(batches, file, piece.line)


def _unit(field: pa.Field) -> str:
    metadata = field.metadata or {}
    return (metadata.get(b"unit") or metadata.get(b"units") or b"").decode(errors="replace")


def _cells(schema: pa.Schema, blocks: Any, rows: int) -> Cells:
    return Cells(
        headers=schema.names,
        schema=schema,
        blocks=blocks,
        rows=rows,
        rows_exact=True,
        units={k: unit for k, field in enumerate(schema) if (unit := _unit(field))},
    )


def _stored_cells(
    schema: pa.Schema, pieces: Sequence[Piece], read: PieceReader, files: Sequence[Path]
) -> Cells:
    cells = _cells(schema, partial(read, pieces), sum(piece.rows for piece in pieces))
    return replace(cells, files=tuple(files), index=lambda inspect: Index(pieces, read))


def _open_footer(file: Path) -> pq.ParquetFile:
    """Parsing a footer takes 10 µs a column, so its count of columns is looked at first."""
    with file.open("rb") as content, suppress(OSError):  # Arrow will name the damage
        content.seek(-8, os.SEEK_END)
        content.seek(-4 - int.from_bytes(content.read(4), "little"), os.SEEK_CUR)
        if count := _SCHEMA_LENGTH.match(content.read(16)):
            nodes = sum((byte & 0x7F) << 7 * k for k, byte in enumerate(count[1]))
            if nodes > 3 * MOST_COLUMNS:  # a column of lists is three nodes
                raise too_wide(str(file), nodes - 1)
    return pq.ParquetFile(file)


def open_parquet(path: Path) -> Cells:
    """A dataset's files come in the order of their names, and `key=value` folders give text."""
    root, files = (path, dataset_files(path)) if path.is_dir() else (path.parent, [path])
    schemas: list[pa.Schema] = []
    keys: dict[str, Any] = {}
    pieces = []
    for file in files:
        fixed, line = _partition(root, file), 1
        with _readable(file), _open_footer(file) as stored:
            schema = stored.schema_arrow.remove_metadata()
            for group in range(stored.metadata.num_row_groups):
                rows = stored.metadata.row_group(group).num_rows
                pieces.append(Piece(file, rows, line, (group, fixed)))
                line += rows
        keys |= fixed
        if not any(schema.equals(seen, check_metadata=True) for seen in schemas):
            schemas.append(schema)
    schemas = [_usable(schema, path) for schema in schemas]
    schema = schemas[0]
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
    cells = _stored_cells(schema, pieces, partial(_parquet_blocks, schema), files)
    return replace(cells, some_columns=partial(_parquet_blocks, pieces=pieces))


def _arrow_blocks(schema: pa.Schema, pieces: Sequence[Piece]) -> Iterator[Block]:
    """A piece is the batch of a file that its place numbers, or else all of a stream."""
    for path, own in groupby(pieces, lambda piece: piece.file):
        with _readable(path), pa.OSFile(str(path)) as source:
            stored = _arrow_reader(source)
            for piece in own:
                batches = stored if piece.place is None else [stored.get_batch(piece.place)]
                yield from _numbered((_conform(b, schema, {}) for b in batches), path, piece.line)


def _arrow_reader(source: pa.NativeFile) -> Any:
    is_file = source.read(len(ARROW_FILE)) == ARROW_FILE
    source.seek(0)
    return pa.ipc.open_file(source) if is_file else pa.ipc.open_stream(source)


def open_arrow(path: Path) -> Cells:
    pieces, line = [], 1
    with _readable(path), pa.OSFile(str(path)) as source:
        stored = _arrow_reader(source)
        schema = _usable(stored.schema, path)
        if isinstance(stored, pa.ipc.RecordBatchFileReader):
            for number in range(stored.num_record_batches):
                pieces.append(Piece(path, len(stored.get_batch(number)), line, number))
                line += pieces[-1].rows
        else:
            pieces = [Piece(path, sum(map(len, stored)))]
    return _stored_cells(schema, pieces, partial(_arrow_blocks, schema), [path])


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
    schema = _usable(table.schema, "The table")
    batches = [_conform(batch, schema, {}) for batch in table.to_batches()]
    return _cells(schema, partial(_numbered, batches, None), len(table))
