"""No job replaces or deletes what it reads.

Readers and writers declare their files here, in either order, and the second claim on a file is
refused. Files are compared by device and inode, so no spelling or link hides one.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from fastvirial.errors import FastvirialError

_Identity = tuple[int, int] | str


@dataclass
class _Job:
    read: dict[_Identity, Path] = field(default_factory=dict)
    written: dict[_Identity, Path] = field(default_factory=dict)
    written_in: dict[_Identity, Path] = field(default_factory=dict)  # the folders above outputs


_JOB: ContextVar[_Job | None] = ContextVar("fastvirial_job", default=None)
# `fit(...).save(...)` is one job in two calls, so tables read outside any job are remembered.
_TABLES_READ: dict[tuple, Path] = {}


@contextmanager
def one_job() -> Iterator[None]:
    """The block, or the decorated function, is one job, or a step of the job that is running."""
    token = _JOB.set(_JOB.get() or _Job())
    try:
        yield
    finally:
        _JOB.reset(token)


def _identity(file: Path | int) -> _Identity | None:
    try:
        about = os.stat(file)
    except (OSError, ValueError):
        return None
    if about.st_ino or isinstance(file, int):
        return about.st_dev, about.st_ino
    return os.path.normcase(os.path.realpath(file))  # some network drives number no files


def _version(path: Path) -> tuple | None:
    """With size and date, since a deleted file's inode passes to another."""
    if not path.is_file():
        return None
    about = path.stat()
    return _identity(path), about.st_size, about.st_mtime_ns


def _refusal(output: Path, relation: str, source: Path) -> FastvirialError:
    named = "" if source == output else f" {source}"
    return FastvirialError(
        f"{output} {relation} the input{named}, and a job never replaces or alters what it reads. "
        "Name another output."
    )


def will_read(path: Path, descriptor: int | None = None) -> None:
    """Declare a file, or a folder that is read as a whole. `descriptor` is a stream's."""
    job = _JOB.get()
    if job is None or not (identity := _identity(path if descriptor is None else descriptor)):
        return
    job.read.setdefault(identity, path)
    if identity in job.written:
        raise _refusal(job.written[identity], "is", path)
    if identity in job.written_in:
        raise _refusal(job.written_in[identity], "lies in", path)


def will_read_table(path: Path) -> None:
    """As `will_read`. Outside a job, no model or picture may replace the table later."""
    will_read(path)
    if _JOB.get() is None and (version := _version(path)):
        _TABLES_READ[version] = path


def will_write(path: Path) -> None:
    """Declare a file or a folder that is about to be created, replaced or deleted."""
    if (job := _JOB.get()) is None:
        if (version := _version(path)) and version in _TABLES_READ:
            raise _refusal(path, "is", _TABLES_READ[version])
        return
    if identity := _identity(path):
        job.written.setdefault(identity, path)
        if identity in job.read:
            raise _refusal(path, "is", job.read[identity])
    # If the path is a link, a file is written beside the link and a dataset at its target.
    beside = Path(os.path.realpath(path.parent), path.name)
    for folder in {*beside.parents, *Path(os.path.realpath(path)).parents}:
        if identity := _identity(folder):
            job.written_in.setdefault(identity, path)
            if identity in job.read:
                raise _refusal(path, "lies in", job.read[identity])


def is_read(path: Path) -> bool:
    job = _JOB.get()
    return job is not None and _identity(path) in job.read
