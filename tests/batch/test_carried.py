from pathlib import Path

import pyarrow.parquet as pq

import fastvirial as fv


def test_numbers_survive_chunks_that_begin_inside_a_block_of_the_input():
    expected = [None if k % 7 == 0 else 1000 + k for k in range(200)]
    Path("in.csv").write_text("T,p,run\n" + "".join(f"300,1e5,{k or ''}\n" for k in expected))
    fv.evaluate_file("R32", "in.csv", "out.parquet", outputs="rho", chunk_size=33)
    assert pq.read_table("out.parquet")["run"].to_pylist() == expected
