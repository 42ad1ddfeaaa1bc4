"""Which columns of a text file hold nothing but plain numbers, and so can be stored as such."""

from collections.abc import Iterable

import pyarrow as pa
import pyarrow.compute as pc

from fastvirial.reading.table import Source

# No leading zeros, no 12E3 and no more than 15 digits before the point: those are labels.
_PATTERNS = {
    pa.int64(): r"^(0|-?[1-9]\d{0,14})?$",
    pa.float64(): r"^(-?(0|[1-9]\d{0,14})(\.\d{1,22}([eE][-+]?\d\d?)?|[eE][-+]\d\d?)?|nan|NaN)?$",
}


def number_types(source: Source, indices: Iterable[int]) -> dict[int, pa.DataType]:
    """By column index. Reads the file until every one of them has shown some text."""
    possible = {index: list(_PATTERNS) for index in indices}
    filled = set()
    for batch in source.batches([]) if possible else ():
        for index, kinds in possible.items():
            cells = batch.table.column(index)
            while (
                kinds and not pc.all(pc.match_substring_regex(cells, _PATTERNS[kinds[0]])).as_py()
            ):
                del kinds[0]
            if kinds and pc.max(pc.binary_length(cells)).as_py():
                filled.add(index)
        if not any(possible.values()):
            break
    return {index: kinds[0] for index, kinds in possible.items() if kinds and index in filled}


def as_numbers(cells: pa.Array, kind: pa.DataType) -> pa.Array:
    """An empty cell becomes null."""
    cells = pa.concat_arrays([cells])  # before pyarrow 24, if_else garbles a slice of strings
    return pc.if_else(pc.equal(cells, ""), None, cells).cast(kind)
