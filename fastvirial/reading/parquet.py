"""Parquet files, and folders of them."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pyarrow as pa
import pyarrow.parquet as pq

from fastvirial.errors import FastvirialError
from fastvirial.files.atomic import UNFINISHED
from fastvirial.files.guard import will_read, will_read_table
from fastvirial.reading.cells import Block, Cells
from fastvirial.reading.columnar import (
    BLOCK_ROWS,
    conform,
    field_unit,
    numbered,
    readable,
    stored_cells,
    usable_schema,
)
from fastvirial.reading.limits import MOST_COLUMNS, block_scale, too_wide
from fastvirial.reading.pieces import Piece

_BLOCK_BYTES = 1 << 23
# A footer begins, in Thrift's compact protocol, with the version and the schema's length.
_SCHEMA_LENGTH = re.compile(rb"\x15[\x02\x04]\x19\xfc([\x80-\xff]{0,4}[\x00-\x7f])")
_NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__"


def _natural_order(path: Path) -> list[Any]:
    """part-2 comes before part-10."""
    pieces = re.split(r"([0-9]+)", path.as_posix())
    return [(int(piece), piece) if k % 2 else piece for k, piece in enumerate(pieces)]


def _is_hidden(parts: Sequence[str]) -> bool:
    return any(part[0] in "._" and "=" not in part for part in parts)


def _dataset_files(folder: Path) -> list[Path]:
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
            will_read_table(file)
            files.append(file)
    if not files:
        raise FastvirialError(f"The folder {folder} holds no Parquet files. Name a file in it.")
    return sorted(files, key=_natural_order)


def _partition(root: Path, file: Path) -> dict[str, str | None]:
    pairs = [part.partition("=") for part in file.relative_to(root).parts[:-1] if "=" in part]
    return {key: None if text == _NULL_PARTITION else unquote(text) for key, _, text in pairs}


def _row_group(
    parquet: pq.ParquetFile, group: int, names: list[str] | None
) -> Iterator[pa.RecordBatch]:
    about = parquet.metadata.row_group(group)
    row_bytes = max(8 * about.num_columns, about.total_byte_size // max(about.num_rows, 1))
    rows = min(max(_BLOCK_BYTES * block_scale(about.num_columns) // row_bytes, 1), BLOCK_ROWS)
    return parquet.iter_batches(rows, row_groups=[group], columns=names, use_threads=False)


def _parquet_blocks(schema: pa.Schema, pieces: Sequence[Piece]) -> Iterator[Block]:
    """A piece is a row group, and its place has its number and the values of its folders."""
    for file, own in groupby(pieces, lambda piece: piece.file):
        # Without the buffer, a whole row group is read at once, however large.
        with readable(file), pq.ParquetFile(file, buffer_size=1 << 18, pre_buffer=False) as stored:
            names = schema.names if len(schema) < len(stored.schema_arrow) else None
            for piece in own:
                group, fixed = piece.place
                batches = (conform(b, schema, fixed) for b in _row_group(stored, group, names))
                yield from numbered(batches, file, piece.line)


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
    root, files = (path, _dataset_files(path)) if path.is_dir() else (path.parent, [path])
    schemas: list[pa.Schema] = []
    keys: dict[str, Any] = {}
    pieces = []
    for file in files:
        fixed, line = _partition(root, file), 1
        with readable(file), _open_footer(file) as stored:
            schema = stored.schema_arrow.remove_metadata()
            for group in range(stored.metadata.num_row_groups):
                rows = stored.metadata.row_group(group).num_rows
                pieces.append(Piece(file, rows, line, (group, fixed)))
                line += rows
        keys |= fixed
        if not any(schema.equals(seen, check_metadata=True) for seen in schemas):
            schemas.append(schema)
    schemas = [usable_schema(schema, path) for schema in schemas]
    schema = schemas[0]
    units: dict[str, str] = {}
    for field in (field for schema in schemas for field in schema):
        if len(schemas) > 1 and units.setdefault(field.name, field_unit(field)) != field_unit(
            field
        ):
            raise FastvirialError(f"The files in {path} give {field.name} in different units.")
    try:
        if len(schemas) > 1:
            schema = pa.unify_schemas(schemas, promote_options="permissive")
            schema = pa.schema([field.with_nullable(True) for field in schema])
    except pa.ArrowException as error:
        raise FastvirialError(f"The files in {path} are not one table: {error}") from None
    for key in (key for key in keys if key not in schema.names):
        schema = schema.append(pa.field(key, pa.string()))
    cells = stored_cells(schema, pieces, partial(_parquet_blocks, schema), files)
    return replace(cells, some_columns=partial(_parquet_blocks, pieces=pieces))
