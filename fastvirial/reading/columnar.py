"""Arrow files and tables in memory, and what Parquet shares with them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from fastvirial.errors import FastvirialError
from fastvirial.reading.cells import Block, Cells
from fastvirial.reading.limits import MOST_COLUMNS, too_wide
from fastvirial.reading.pieces import Index, Piece, PieceReader

BLOCK_ROWS = 1 << 17
ARROW_FILE, ARROW_STREAM = b"ARROW1", b"\xff\xff\xff\xff"  # how they begin


@contextmanager
def readable(file: Path) -> Iterator[None]:
    try:
        yield
    except MemoryError:  # Arrow's is an ArrowException too
        raise
    except (pa.ArrowException, OSError) as error:
        raise FastvirialError(f"{file} is damaged or cannot be read: {error}") from None


@cache
def _handles_views() -> bool:
    """An older pyarrow cannot even tell their size."""
    try:
        return pa.array(["text"], pa.string_view()).nbytes > 0
    except pa.ArrowException:
        return False


def _writable(kind: pa.DataType, keep_views: bool) -> pa.DataType:
    """Polars stores text as views, which Arrow cannot write from a dictionary or a struct."""

    def inner(field: pa.Field) -> pa.Field:
        return field.with_type(_writable(field.type, keep_views and not pa.types.is_struct(kind)))

    if pa.types.is_string_view(kind) and not keep_views:
        return pa.large_string()
    if pa.types.is_binary_view(kind) and not keep_views:
        return pa.large_binary()
    if pa.types.is_dictionary(kind):
        return pa.dictionary(kind.index_type, _writable(kind.value_type, False), kind.ordered)
    if pa.types.is_large_list(kind):
        return pa.large_list(inner(kind.value_field))
    if pa.types.is_list(kind) or pa.types.is_fixed_size_list(kind):
        return pa.list_(inner(kind.value_field), getattr(kind, "list_size", -1))
    return pa.struct(map(inner, kind)) if pa.types.is_struct(kind) else kind


def usable_schema(schema: pa.Schema, label: object) -> pa.Schema:
    if len(schema) > MOST_COLUMNS:
        raise too_wide(str(label), len(schema))
    return pa.schema([field.with_type(_writable(field.type, _handles_views())) for field in schema])


def conform(batch: pa.RecordBatch, schema: pa.Schema, fixed: Mapping[str, Any]) -> pa.RecordBatch:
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


def numbered(batches: Any, file: Path | None, row: int = 1) -> Iterator[Block]:
    for batch in batches:
        for start in range(0, len(batch), BLOCK_ROWS):
            piece = batch.slice(start, BLOCK_ROWS)
            yield Block(piece, np.arange(row, row + len(piece)), file)
            row += len(piece)


def field_unit(field: pa.Field) -> str:
    metadata = field.metadata or {}
    return (metadata.get(b"unit") or metadata.get(b"units") or b"").decode(errors="replace")


def _cells(schema: pa.Schema, blocks: Any, rows: int) -> Cells:
    return Cells(
        headers=schema.names,
        schema=schema,
        blocks=blocks,
        rows=rows,
        rows_exact=True,
        units={k: unit for k, field in enumerate(schema) if (unit := field_unit(field))},
    )


def stored_cells(
    schema: pa.Schema, pieces: Sequence[Piece], read: PieceReader, files: Sequence[Path]
) -> Cells:
    cells = _cells(schema, partial(read, pieces), sum(piece.rows for piece in pieces))
    return replace(cells, files=tuple(files), index=lambda inspect: Index(pieces, read))


def _arrow_blocks(schema: pa.Schema, pieces: Sequence[Piece]) -> Iterator[Block]:
    """A piece is the batch of a file that its place numbers, or else all of a stream."""
    for path, own in groupby(pieces, lambda piece: piece.file):
        with readable(path), pa.OSFile(str(path)) as source:
            stored = _arrow_reader(source)
            for piece in own:
                batches = stored if piece.place is None else [stored.get_batch(piece.place)]
                yield from numbered((conform(b, schema, {}) for b in batches), path, piece.line)


def _arrow_reader(source: pa.NativeFile) -> Any:
    is_file = source.read(len(ARROW_FILE)) == ARROW_FILE
    source.seek(0)
    return pa.ipc.open_file(source) if is_file else pa.ipc.open_stream(source)


def open_arrow(path: Path) -> Cells:
    pieces, line = [], 1
    with readable(path), pa.OSFile(str(path)) as source:
        stored = _arrow_reader(source)
        schema = usable_schema(stored.schema, path)
        if isinstance(stored, pa.ipc.RecordBatchFileReader):
            for number in range(stored.num_record_batches):
                pieces.append(Piece(path, len(stored.get_batch(number)), line, number))
                line += pieces[-1].rows
        else:
            pieces = [Piece(path, sum(map(len, stored)))]
    return stored_cells(schema, pieces, partial(_arrow_blocks, schema), [path])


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
    schema = usable_schema(table.schema, "The table")
    batches = [conform(batch, schema, {}) for batch in table.to_batches()]
    return _cells(schema, partial(numbered, batches, None), len(table))
