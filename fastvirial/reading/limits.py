"""Sizes beyond which a file is refused at once. Below them, reading takes linear time."""

from fastvirial.errors import FastvirialError

MOST_COLUMNS = 20_000  # a spreadsheet has 16,384
LONGEST_LINE = 4_000_000  # bytes


def too_wide(label: str, columns: int, remark: str = "") -> FastvirialError:
    return FastvirialError(
        f"{label} has {columns:,} columns, and the limit is {MOST_COLUMNS:,}. "
        + (remark or "Give each state a row of its own, or leave columns out.")
    )


def block_scale(columns: int) -> int:
    """Each column of a block has a fixed cost, so a wide table needs larger blocks."""
    return 1 + columns // 2048
