"""Text as people save it."""

from pathlib import Path

from fastvirial.errors import FastvirialError


def read_text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise FastvirialError(f"Cannot read {path}: {error}.") from None
