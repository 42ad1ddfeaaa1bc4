"""A part of a dataset reads its own share of the input, and no more."""

import gzip
import os
import pickle
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fastvirial as fv
from fastvirial.batch.dataset import Dataset
from fastvirial.batch.file_task import FileTask
from fastvirial.batch.parts import share_out, write_parts
from fastvirial.batch.plan import Plan
from fastvirial.batch.task import Evaluation
from fastvirial.reading import delimited
from fastvirial.reading.table import ReadOptions
from tests.batch.helpers import bits

ROWS, PARTS = 160_000, 16
COUNTERS = Path("/proc/self/io")


def bytes_read():
    return int(COUNTERS.read_text().split()[1])


def write_input(name):
    T = np.random.default_rng(0).uniform(330, 400, (2, ROWS))
    table = pa.table({"T": T[0], "p": T[1] * 500})
    if name == "in.parquet":
        pq.write_table(table, name, row_group_size=ROWS // 64, use_dictionary=False)
    elif name == "in.arrow":
        with pa.ipc.new_file(name, table.schema) as file:
            file.write_table(table, ROWS // 64)
    elif name == "folder":
        os.mkdir(name)
        for k in range(PARTS):
            pq.write_table(table.slice(k * ROWS // PARTS, ROWS // PARTS), f"{name}/{k}.parquet")
    else:
        rows = "".join(f"{a!r},{500 * b!r}\n" for a, b in T.T.tolist())
        Path(name).write_text(f"T,p\n{rows}", encoding=name.removesuffix(".csv"))
    return sum(file.stat().st_size for file in [*Path(name).glob("*")] or [Path(name)])


@pytest.mark.skipif(not COUNTERS.exists(), reason="needs Linux's count of the bytes read")
@pytest.mark.parametrize("name", ["in.parquet", "in.arrow", "folder", "utf-8.csv", "utf-16.csv"])
@pytest.mark.slow
def test_by_the_bytes_that_a_worker_reads(monkeypatch, name):
    monkeypatch.setattr(delimited, "CHUNK_BYTES", 1 << 16)
    size = write_input(name)
    fv.evaluate_file("R218", name, "whole.parquet", outputs="rho")
    task = FileTask(Evaluation(fv.fluid("R218"), "rho"), name, ReadOptions(), None, "t")
    dataset = Dataset(Plan([task], "t"), False, ROWS // PARTS, 4096)
    os.mkdir("t")
    dataset.begin()
    sent = [pickle.dumps(piece) for piece in share_out(dataset.parts, 4)]
    assert len(sent) == PARTS and max(map(len, sent)) < len(pickle.dumps(fv.fluid("R218"))) + 9000
    home = Path.cwd()
    monkeypatch.chdir("t")  # a worker has a working folder of its own
    for piece in reversed(sent):
        before = bytes_read()
        write_parts(pickle.loads(piece))
        assert bytes_read() - before < 1.6 * size / PARTS
    assert dataset.parts[0].path.parent == home / "t"
    monkeypatch.chdir(home)
    dataset.finish()
    assert bits("t") == bits("whole.parquet")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1251", "gzip"])
@pytest.mark.slow
def test_parts_of_untidy_text_equal_the_whole(monkeypatch, encoding, ending):
    monkeypatch.setattr(delimited, "CHUNK_BYTES", 128)
    notes = ["готово", '"две\nстроки"', '"5 inch', "a,b", "x\n", ""]
    chosen = np.random.default_rng(1).integers(len(notes), size=120)
    rows = [f"{330 + k},1e5,{notes[note]}" for k, note in enumerate(chosen)]
    text = "\n".join(
        ["\ufeff" * (encoding == "utf-16-be") + "Длинный заголовок"] * 12 + ["T,p,note", *rows]
    ).replace("\n", ending)
    content = gzip.compress(text.encode()) if encoding == "gzip" else text.encode(encoding)
    Path("in.csv").write_bytes(content)
    whole = fv.evaluate_file("R218", "in.csv", "whole.parquet", outputs="rho")
    shared = fv.evaluate_file("R218", "in.csv", "t", outputs="rho", part_size=7)
    assert bits("t") == bits("whole.parquet")
    assert [note for note in shared.notes if "parts" not in note] == list(whole.notes)


def test_a_second_header_is_found_before_any_part_is_written(command):
    Path("in.csv").write_text("T,p\n" + "350,1e5\n" * 400 + "p,T\n1e5,350\n")
    assert "line 402 is a second header" in command("eval R218 in.csv -o t", code=2).err
    assert not Path("t").exists()
