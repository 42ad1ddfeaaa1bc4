"""CSV and its relatives, cut into chunks of whole lines so that every row knows its line."""

import codecs
import csv
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from fastvirial.errors import FastvirialError
from fastvirial.files.text import detect_encoding
from fastvirial.reading.cells import Block, Cells, Record, text_block, text_schema
from fastvirial.reading.layout import SAMPLE_ROWS, find_layout, no_layout
from fastvirial.reading.options import ReadOptions

CHUNK_BYTES = 1 << 21
_LONGEST_LINE = 1 << 25
_DELIMITERS = "\t;|, "  # on a tie the first wins: a comma may be a decimal mark


def _bytes(path: Path) -> Iterator[bytes]:
    with pa.input_stream(str(path)) as stream:  # decompresses by the name's ending
        yield from iter(partial(stream.read, CHUNK_BYTES), b"")


def _chunks(path: Path, encoding: str) -> Iterator[bytes]:
    """UTF-8 without a BOM, each chunk ending with a line end."""
    blocks = _bytes(path)
    if encoding != "utf-8":
        blocks = (text.encode() for text in codecs.iterdecode(blocks, encoding))
    rest = b""
    for number, block in enumerate(blocks):
        rest += block if number else block.removeprefix(codecs.BOM_UTF8)
        if end := rest.rfind(b"\n") + 1 or rest.rfind(b"\r", 0, -1) + 1:
            yield rest[:end]
            rest = rest[end:]
        if len(rest) > _LONGEST_LINE:
            raise FastvirialError(f"{path} has a line of over 32 MB, so it is not a table.")
    if rest := rest.rstrip(b"\x1a"):
        yield rest + b"\n"


def _spaced_cells(line: str) -> list[str]:
    """Cells between runs of blanks. A unit in brackets stays with the name before it."""
    cells = re.findall(r'"[^"]*"|\S+(?:\s+[\[(][^\])]*[\])])?', line.removeprefix("#"))
    return [cell.strip('"') for cell in cells]


def _records(
    lines: list[bytes], first_line: int, delimiter: str, final: bool
) -> tuple[list[Record], int]:
    """The records, and the number of lines used: a quoted cell may go on in the next chunk."""
    texts = [line.decode() for line in lines]
    if delimiter == " ":
        return [(first_line + k, _spaced_cells(text)) for k, text in enumerate(texts)], len(texts)
    records, used = [], 0
    while used < len(texts):
        start = used
        reader = csv.reader(
            (texts[k] for k in range(start, len(texts))), delimiter=delimiter, strict=True
        )
        try:
            for cells in reader:
                if f'{delimiter} "' in texts[used] and reader.line_num == used - start + 1:
                    cells = _loose_cells(texts[used], delimiter)
                records.append((first_line + used, cells))
                used = start + reader.line_num
        except csv.Error as error:
            if "end of data" in str(error) and not final:
                break
            # A stray quote must not swallow the rows below it.
            records.append((first_line + used, _loose_cells(texts[used], delimiter)))
            used += 1
    return records, used


def _loose_cells(text: str, delimiter: str) -> list[str]:
    text = text.rstrip("\r\n")
    if text.count('"') % 2 or len(text) > csv.field_size_limit():
        return text.split(delimiter)
    return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))


@dataclass(frozen=True)
class _Text:
    path: Path
    encoding: str
    delimiter: str
    schema: pa.Schema
    first_line: int

    def blocks(self) -> Iterator[Block]:
        line, held = 1, b""
        for chunk in _chunks(self.path, self.encoding):
            chunk, held = held + chunk, b""
            if line < self.first_line:
                skipped = chunk.splitlines(keepends=True)[: self.first_line - line]
                chunk, line = chunk[sum(map(len, skipped)) :], line + len(skipped)
            if not chunk:
                continue
            if block := self._regular(chunk, line):
                used = len(block.lines) + block.empty_rows
            else:
                lines = chunk.splitlines(keepends=True)
                records, used = _records(lines, line, self.delimiter, final=False)
                block = text_block(records, self.schema, self.path, self.delimiter)
                held = b"".join(lines[used:])
            yield block
            line += used
        if held:
            records, _ = _records(held.splitlines(keepends=True), line, self.delimiter, final=True)
            yield text_block(records, self.schema, self.path, self.delimiter)

    def _regular(self, chunk: bytes, line: int) -> Block | None:
        """By Arrow's parser, if each line is one row and all are of one width."""
        delimiter, width = self.delimiter, len(self.schema)
        if delimiter == " ":
            if re.search(rb'["#(\[]', chunk):
                return None
            chunk = b"\n".join([b" ".join(row.split()) for row in chunk.splitlines()]) + b"\n"
        ending = b"\n" if chunk.endswith(b"\n") else b"\r"
        first = chunk[: chunk.find(ending)].rstrip(b"\r")
        quoted = b'"' in chunk
        if quoted and f'{delimiter} "'.encode() in chunk:
            return None
        cells = width if b'"' in first else max(width, first.count(delimiter.encode()) + 1)
        names = [str(k) for k in range(cells)]
        try:
            table = arrow_csv.read_csv(
                pa.BufferReader(chunk),
                arrow_csv.ReadOptions(
                    column_names=names, use_threads=False, block_size=len(chunk) + 1
                ),
                arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()), check_utf8=False
                ),
            )
        except pa.ArrowInvalid:
            return None
        columns = [column.combine_chunks() for column in table.columns]
        line_count = np.count_nonzero(np.frombuffer(chunk, np.uint8) == ending[0])
        if len(table) != line_count or columns[-1][-1].as_py().endswith(ending.decode()):
            return None
        if not all(_blank(column).all() for column in columns[width:]):
            return None
        batch = pa.RecordBatch.from_arrays(columns[:width], schema=self.schema)
        lines = np.arange(line, line + len(batch))
        empty = _blank(columns[0])
        for column in columns[1:width]:
            empty = empty & _blank(column) if empty.any() else empty
        if empty.any():
            batch, lines = batch.filter(pa.array(~empty)), lines[~empty]
        return Block(batch, lines, self.path, empty_rows=int(empty.sum()))


def _blank(cells: pa.Array) -> np.ndarray:
    blank = pc.or_(pc.equal(pc.binary_length(cells), 0), pc.utf8_is_space(cells))
    return blank.to_numpy(zero_copy_only=False)


def open_delimited(path: Path, wanted: Mapping[str, str], options: ReadOptions) -> Cells:
    remedy = "Name the encoding with --encoding, or save the file as UTF-8."
    encoding = detect_encoding(partial(_bytes, path), str(path), remedy, options.encoding)
    lines: list[bytes] = []
    count, complete = SAMPLE_ROWS + (options.header_row or 0), True
    for chunk in _chunks(path, encoding.name):
        if len(lines) > count:
            complete = False
            break
        lines += chunk.splitlines(keepends=True)
    sample, choices = lines[:count], []
    for delimiter in options.delimiter or _DELIMITERS:
        records, _ = _records(sample, 1, delimiter, final=True)
        if layout := find_layout(records, wanted, options):
            choices.append((layout, delimiter, records))
    if not choices:
        raise no_layout(str(path), options)
    layout, delimiter, records = max(choices, key=lambda choice: choice[0].score)
    if layout.overfull_line and layout.has_quantities:
        raise FastvirialError(
            f"{path}: line {layout.overfull_line} and most after it have more cells than the "
            f"header's {len(layout.headers)}. Give each column a header; if commas are both "
            "decimal marks and delimiters, save the file with semicolons."
        )
    first_line = records[layout.start][0] if layout.start < len(records) else len(sample) + 1
    schema = text_schema(layout.headers)
    share = sum(map(len, lines)) * (2 if "16" in encoding.name else 1) / path.stat().st_size
    return Cells(
        headers=layout.headers,
        schema=schema,
        blocks=_Text(path, encoding.name, delimiter, schema, first_line).blocks,
        rows=max(0, round(len(lines) / (1 if complete else min(share, 1))) - first_line + 1),
        files=(path,),
        row_word="line",
        title=layout.title,
        usual_decimal="" if delimiter == ";" else ".",
        hints=[encoding.doubt] if encoding.doubt else [],
    )
