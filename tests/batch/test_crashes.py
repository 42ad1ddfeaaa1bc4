"""Real processes, stopped while they write."""

import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from tests.batch.helpers import BLEND, ROOT, bits, listing

resource = pytest.importorskip("resource")

# Small chunks make the job slow enough to be caught at work.
JOB = f"table {BLEND} --T 30C:80C:400 --p 1bar:9bar:250 --x 0.9 --outputs rho,h"
SLOW_FILE = f"{JOB} --chunk-size 5 -o t.parquet"
SLOW_DATASET = f"{JOB} --chunk-size 5 --part-size 1000 -o t"


def start(line, **options):
    return subprocess.Popen(
        [sys.executable, "-m", "fastvirial", *line.split()],
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )


def stop_when(line, ready, how, delay=0.0):
    def hear_interrupts():  # a shell's background jobs inherit them ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with start(line, preexec_fn=hear_interrupts) as process:
        while not ready():
            assert process.poll() is None, process.stderr.read()
            time.sleep(0.002)
        time.sleep(delay)
        process.send_signal(how)
        said = process.communicate(timeout=60)[1]
    return process.returncode, said


def parts():
    return list(Path("t").glob("*.parquet"))


def assert_rerun_completes(command):
    assert "_UNFINISHED" in listing("t")
    assert all(len(pq.read_table(part)) == 1000 for part in parts())
    kept = len(parts())
    assert "unfinished" in command(f"eval {BLEND} t -o u.csv", code=2).err
    assert f"{100 - kept} written, {kept} kept" in command(f"{JOB} --part-size 1000 -o t").err
    command(f"{JOB} -o whole.parquet")
    assert bits("t") == bits("whole.parquet")
    assert listing("t") == [f"part-{index:06}.parquet" for index in range(100)]


def test_a_dataset_survives_sigkill_at_random_moments(command):
    moments = random.Random(6)
    for _ in range(3):
        before = len(parts())
        code, _ = stop_when(
            SLOW_DATASET, lambda n=before: len(parts()) > n, signal.SIGKILL, moments.uniform(0, 0.1)
        )
        assert code == -signal.SIGKILL
        assert all(len(pq.read_table(part)) == 1000 for part in parts())
    assert_rerun_completes(command)


def test_a_dataset_survives_ctrl_c(command):
    assert stop_when(SLOW_DATASET, parts, signal.SIGINT) == (130, "fastvirial: interrupted\n")
    assert not list(Path("t").glob(".*"))
    assert_rerun_completes(command)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_file_leaves_the_old_one(command, how):
    Path("t.parquet").write_text("old")

    def writing():
        return any(path.stat().st_size > 10_000 for path in Path().glob(".t.parquet*"))

    code, said = stop_when(f"{SLOW_FILE} --overwrite", writing, how)
    assert code != 0 and "Traceback" not in said
    assert Path("t.parquet").read_text() == "old"
    assert len(listing()) == 1 + (how == signal.SIGKILL)
    command(f"{JOB} -o t.parquet --overwrite")
    assert listing() == ["t.parquet"]


def run_out_of_room(line):
    """A limit on file size makes writes fail midway, as a full disk does."""
    limit = (resource.RLIMIT_FSIZE, (8000, 8000))
    with start(line, preexec_fn=lambda: resource.setrlimit(*limit)) as process:
        said = process.communicate(timeout=120)[1]
    assert process.returncode == 1 and said.count("\n") == 1, said
    return said


@pytest.mark.parametrize("output", ["t.parquet", "t.csv", "t.xlsx"])
@pytest.mark.slow
def test_a_failed_write_leaves_no_file(command, output):
    command(f"table {BLEND} --T 80C --p 1bar --x 1")  # compiled now: the cache is a file too
    assert output in run_out_of_room(f"{JOB} -o {output}")
    assert listing() == []


def test_a_dataset_survives_a_failed_write(command):
    command(f"{JOB} --part-size 1000 -o t")
    for part in sorted(parts())[40:]:
        part.unlink()
    run_out_of_room(f"{JOB} -o t")
    assert len(parts()) == 40
    assert_rerun_completes(command)
