"""Telling a file's format from its first bytes, since names mislead."""

import atexit
import os
import shutil
import sys
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

from fastvirial.errors import FastvirialError, suggestion
from fastvirial.files.guard import will_read, will_read_table
from fastvirial.reading.cells import Cells
from fastvirial.reading.columnar import ARROW_FILE, ARROW_STREAM, open_arrow, open_memory
from fastvirial.reading.delimited import open_delimited
from fastvirial.reading.options import ReadOptions
from fastvirial.reading.parquet import open_parquet
from fastvirial.reading.streams import compression, first_bytes
from fastvirial.reading.workbook import open_workbook

_NOT_TEXT = (b"PK\x03\x04", b"PAR1", ARROW_FILE, ARROW_STREAM)


def _spooled(stream: BinaryIO) -> Path:
    """A pipe can be read only once, and the reader needs more passes."""
    folder = tempfile.mkdtemp(prefix="fastvirial-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    path = Path(folder, "input")
    with path.open("wb") as copy:
        shutil.copyfileobj(stream, copy)
    return path


def _standard_input() -> Path:
    with suppress(OSError):  # it has no descriptor where a program stands in for it
        will_read(Path("-"), sys.stdin.fileno())  # it may be redirected from the output
    return _spooled(sys.stdin.buffer)


def open_cells(source: Any, wanted: Mapping[str, str], options: ReadOptions) -> Cells:
    if not isinstance(source, str | os.PathLike):
        return open_memory(source)
    path = _standard_input() if str(source) == "-" else Path(source).expanduser()
    will_read_table(path)
    if path.is_dir():
        return open_parquet(path)
    try:
        if path.is_fifo():
            with path.open("rb") as pipe:
                path = _spooled(pipe)
        with path.open("rb") as file:
            magic = file.read(8)
    except FileNotFoundError:
        near = os.listdir(path.parent) if path.parent.is_dir() else []
        raise FastvirialError(f"{path} does not exist.{suggestion(path.name, near)}") from None
    except OSError as error:
        raise FastvirialError(f"Cannot read {path}: {error.strerror}.") from None
    if magic.startswith(b"PK\x03\x04"):
        return open_workbook(path, wanted, options)
    if magic.startswith(b"\xd0\xcf\x11\xe0"):
        raise FastvirialError(
            f"{path} is an old xls workbook, or has a password. Save it as plain xlsx or CSV."
        )
    if options.sheet is not None:
        raise FastvirialError(f"{path} is not a workbook, so it has no sheet {options.sheet!r}.")
    if magic.startswith(b"PAR1"):
        return open_parquet(path)
    if magic.startswith((ARROW_FILE, ARROW_STREAM)):
        return open_arrow(path)
    try:
        if (kind := compression(path)) and first_bytes(path).startswith(_NOT_TEXT):
            raise FastvirialError(
                f"{path} is compressed with {kind}, and only text is read that way. "
                "Decompress it first."
            )
        return open_delimited(path, wanted, options)
    except OSError as error:
        raise FastvirialError(f"Cannot read {path}: {error}.") from None
