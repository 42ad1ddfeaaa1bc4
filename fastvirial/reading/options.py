"""What a user can say about an input file, on the command line or in a job file."""

from dataclasses import dataclass, field

from fastvirial.errors import FastvirialError

_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_DECIMALS = {"point": ".", "comma": ","}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Whatever is left out is detected.

    `columns` maps a quantity to its column's header, or to "" to keep it from being read.
    `units` maps a quantity to its unit. `header_row` counts from 1; 0 means that there is no
    header, and that the columns are called column_1, column_2 and so on.
    """

    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header_row: int | None = None

    def __post_init__(self) -> None:
        for key, words in (("delimiter", _DELIMITERS), ("decimal", _DECIMALS)):
            if value := getattr(self, key):
                object.__setattr__(self, key, words.get(value.lower(), value))
        mark = self.delimiter
        if mark is not None and (len(mark) != 1 or not mark.isascii() or mark in '"\r\n'):
            raise FastvirialError(
                f"The delimiter must be one ASCII character, tab or space, not {mark!r}."
            )
        if self.decimal not in (None, ".", ","):
            raise FastvirialError(f"The decimal mark must be point or comma, not {self.decimal!r}.")
        if self.header_row is not None and self.header_row < 0:
            raise FastvirialError("The header row counts from 1, or is 0 if there is no header.")
