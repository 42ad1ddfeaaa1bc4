"""Where reading a table can begin, so that a worker reads no more than its own rows."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Piece:
    """Rows that can be read without those before them. Only their format knows `place`."""

    file: Path
    rows: int
    line: int = 1
    place: Any = None


PieceReader = Callable[[Sequence[Piece]], Iterator[Any]]


@dataclass(frozen=True)
class Stretch:
    """Consecutive pieces. It pickles small, and can be read from any working folder."""

    pieces: Sequence[Piece]
    read: PieceReader

    @property
    def files(self) -> tuple[Path, ...]:
        return tuple(dict.fromkeys(piece.file for piece in self.pieces))

    def blocks(self) -> Iterator[Any]:
        return self.read(self.pieces)


class Index:
    def __init__(self, pieces: Iterable[Piece], read: PieceReader) -> None:
        self._pieces, self._read = [piece for piece in pieces if piece.rows], read
        self._starts = list(accumulate((piece.rows for piece in self._pieces), initial=0))
        self.rows = self._starts[-1]

    def entry_row(self, row: int) -> int:
        """The first row of the piece that holds `row`."""
        return self._starts[bisect_right(self._starts, row) - 1]

    def stretch(self, start: int, stop: int) -> Stretch:
        first, last = bisect_right(self._starts, start) - 1, bisect_left(self._starts, stop)
        pieces = [replace(piece, file=piece.file.absolute()) for piece in self._pieces[first:last]]
        return Stretch(pieces, self._read)
