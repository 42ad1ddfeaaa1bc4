"""A file appears under its name only when it is complete."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fastvirial.errors import FastvirialError
from fastvirial.files.guard import will_write

UNFINISHED = "_UNFINISHED"  # the file that marks a folder as incomplete
_CANNOT_SYNC = (errno.EINVAL, errno.ENOTSUP, errno.EOPNOTSUPP, errno.ENOSYS)


def sync(descriptor: int) -> None:
    """Flush a file or a folder to its disk. Some network mounts cannot, which is no failure."""
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _CANNOT_SYNC:
            raise


def check_target(path: Path, overwrite: bool) -> None:
    """Refuse, before any work, a path that cannot or must not be written."""
    if path.is_dir():
        raise FastvirialError(f"{path} is a folder. Give the name of a file.")
    will_write(path)
    if path.exists() and not overwrite:
        raise FastvirialError(f"{path} exists. Use --overwrite (overwrite=True) to replace it.")
    if not path.parent.is_dir():
        raise FastvirialError(f"The folder {path.parent} does not exist. Create it first.")


@contextmanager
def atomic_path(target: str | os.PathLike[str], overwrite: bool = False) -> Iterator[Path]:
    """Yield a hidden path beside `target`, which takes its name if the block succeeds."""
    path = Path(target)
    check_target(path, overwrite)
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    try:
        yield partial
        with partial.open("rb+") as written:
            sync(written.fileno())
        check_target(path, overwrite)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
