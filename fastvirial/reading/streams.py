"""A text file as chunks of whole lines in UTF-8, whatever its compression and encoding."""

import codecs
import lzma
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa

from fastvirial.errors import FastvirialError
from fastvirial.reading.limits import LONGEST_LINE

_COMPRESSIONS = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90)",
    "zstd": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
    "lz4": rb"\x04\x22\x4d\x18",
    "xz": rb"\xfd7zXZ\x00",
}
# Those in which a line has the same bytes wherever it stands.
_STATELESS = r"utf-8|utf-(16|32)-[lb]e|ascii|cp125\d|cp[48]\d\d|iso8859-\d+|koi8-.|mac-\w+"


def _head(path: Path) -> bytes:
    with path.open("rb", buffering=0) as file:
        return file.read(16)


def compression(path: Path) -> str | None:
    head = _head(path)
    return next((name for name, magic in _COMPRESSIONS.items() if re.match(magic, head)), None)


def _decompressed(path: Path, size: int) -> Iterator[bytes]:
    kind = compression(path)
    stream: Any = lzma.open(path) if kind == "xz" else pa.input_stream(str(path), kind)  # noqa: SIM115
    with stream:
        try:
            yield from iter(partial(stream.read, size), b"")
        except (lzma.LZMAError, EOFError) as error:
            raise OSError(str(error)) from None


def first_bytes(path: Path) -> bytes:
    return next(_decompressed(path, 64), b"")


def json_remark(path: Path) -> str:
    """A sentence for the refusal of a file that begins as JSON does."""
    is_json = re.match(rb'\s*(\{\s*"|\[\s*[\[{])', first_bytes(path).removeprefix(codecs.BOM_UTF8))
    return "It looks like JSON, which is not read: save it as CSV or Parquet." if is_json else ""


def byte_blocks(path: Path, size: int) -> Iterator[bytes]:
    """The decompressed content. A line beyond the limit is refused as soon as it shows."""
    unended = 0
    for block in _decompressed(path, min(size, LONGEST_LINE)):
        ends = [at for at in (block.find(b"\n"), block.find(b"\r")) if at >= 0]
        unended += min(ends, default=len(block))
        if unended > LONGEST_LINE:
            raise FastvirialError(
                f"{path} has a line of over {LONGEST_LINE // 10**6} MB, which is the limit. "
                + (json_remark(path) or "A table has one row on each line.")
            )
        if ends:
            last = block.rfind(b"\n")
            unended = len(block) - 1 - max(last, block.rfind(b"\r", last + 1))
        yield block


def line_chunks(path: Path, encoding: str, size: int) -> Iterator[bytes]:
    """UTF-8 without a BOM, each chunk ending with a line end."""
    blocks = byte_blocks(path, size)
    if encoding != "utf-8":
        blocks = (text.encode() for text in codecs.iterdecode(blocks, encoding))
    rest = b""
    for number, block in enumerate(blocks):
        rest += block if number else block.removeprefix(codecs.BOM_UTF8)
        if len(rest) < size - LONGEST_LINE:
            continue
        if end := rest.rfind(b"\n") + 1 or rest.rfind(b"\r", 0, -1) + 1:
            yield rest[:end]
            rest = rest[end:]
    if rest := rest.rstrip(b"\x1a"):
        yield _ended(rest)


def _ended(chunk: bytes) -> bytes:
    return chunk if chunk.endswith((b"\n", b"\r")) else chunk + b"\n"


def seekable_text(path: Path, encoding: str) -> tuple[str, int] | None:
    """If reading can begin at any line: the codec for that, and the offset of the first line."""
    head = _head(path)
    if encoding in ("utf-16", "utf-32"):
        encoding += "-le" if head.startswith(codecs.BOM_UTF16_LE) else "-be"
    if compression(path) or not re.fullmatch(_STATELESS, encoding := codecs.lookup(encoding).name):
        return None
    if not encoding.startswith("utf"):
        return encoding, 0
    mark = "\ufeff".encode(encoding)
    doubled = encoding != "utf-8" and head.startswith(2 * mark)
    return encoding, len(mark) * (head.startswith(mark) + doubled)


def stored_size(chunk: bytes, codec: str) -> int:
    """The bytes that a chunk takes in the file."""
    return len(chunk if codec == "utf-8" else chunk.decode().encode(codec))


def chunk_at(path: Path, codec: str, start: int, size: int) -> bytes:
    with path.open("rb") as file:
        file.seek(start)
        stored = file.read(size)
    return _ended((stored if codec == "utf-8" else stored.decode(codec).encode()).rstrip(b"\x1a"))
