"""Writing a matplotlib figure, with no display and no global state."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fastvirial.errors import FastvirialError, import_extra
from fastvirial.files.atomic import atomic_path, check_target

_FORMATS = (".png", ".svg", ".pdf")


def check_picture(path: Path, overwrite: bool) -> Any:
    """Refuse, before any work, a picture that could not be written. Returns the Figure class."""
    if path.suffix.lower() not in _FORMATS:
        raise FastvirialError(f"End the name of the picture {path} in {', '.join(_FORMATS)}.")
    check_target(path, overwrite)
    return import_extra("matplotlib.figure", "plot", "Drawing a picture").Figure


@contextmanager
def picture(path: Path, overwrite: bool, inches: tuple[float, float]) -> Iterator[Any]:
    """Yield a figure, and save it if the block succeeds."""
    figure = check_picture(path, overwrite)(inches, dpi=130, layout="constrained")
    yield figure
    with atomic_path(path, overwrite) as partial:
        figure.savefig(partial, format=path.suffix[1:].lower())
