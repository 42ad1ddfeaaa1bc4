"""File systems and machines that can do less than usual."""

import errno
import os
import stat
from pathlib import Path

import pytest

from fastvirial.batch import runner
from fastvirial.writing import writers
from tests.batch.helpers import listing

JOB = "table R218 --T 330:400:4 --p 1bar,2bar --outputs rho"


def failing_fsync(code, folders_only):
    def fsync(descriptor):
        if stat.S_ISDIR(os.fstat(descriptor).st_mode) or not folders_only:
            raise OSError(code, os.strerror(code))

    return fsync


@pytest.mark.parametrize("folders_only", [True, False])
def test_a_dataset_finishes_where_fsync_is_not_supported(command, monkeypatch, folders_only):
    monkeypatch.setattr(os, "fsync", failing_fsync(errno.EINVAL, folders_only))
    command(f"{JOB} -o t")
    assert listing("t") == ["part-000000.parquet"]


def test_a_failed_fsync_leaves_the_dataset_unfinished(command, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing_fsync(errno.EIO, True))
    command(f"{JOB} -o t", code=1)
    assert "_UNFINISHED" in listing("t")


@pytest.mark.parametrize("output", ["t.parquet", "t.csv", "t.xlsx", "t.txt", "t.mat", "t"])
def test_every_byte_goes_through_the_descriptor_that_holds_the_lock(command, monkeypatch, output):
    """SMB would refuse any other. Writing through another does not move this one's position."""
    locked = []
    monkeypatch.setattr(writers, "try_lock", lambda descriptor: locked.append(os.dup(descriptor)))
    command(f"{JOB} -o {output}")
    assert locked
    for descriptor in locked:
        assert os.lseek(descriptor, 0, os.SEEK_CUR) == os.fstat(descriptor).st_size > 0
        os.close(descriptor)


def test_running_out_of_memory_gets_a_message(command, monkeypatch):
    monkeypatch.setattr(runner, "_feed", lambda *_: (bytearray(1 << 60) for _ in "a"))
    assert "out of memory" in command(f"{JOB} -o t.parquet", code=1).err
    assert listing() == []


@pytest.mark.parametrize("folder", ["all/t", "all"])
def test_an_unfinished_dataset_is_no_input(command, folder):
    os.mkdir("all")
    command(f"{JOB} -o all/t")
    Path("all/t/_UNFINISHED").touch()
    for line in (f"eval R218 {folder}", f"plot map {folder} rho -o a.png"):
        assert "all/t is an unfinished dataset" in command(line, code=2).err
