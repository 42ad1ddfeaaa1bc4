import gzip

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fastvirial as fv
from fastvirial.reading.cells import text_schema
from fastvirial.reading.limits import LONGEST_LINE, MOST_COLUMNS
from fastvirial.reading.table import open_table, read_columns

WANTED = {"T": "K", "p": "Pa"}


def wide(columns, delimiter=","):
    rows = ["T", "p", *["c"] * (columns - 2)], ["300", "1e5", *["1"] * (columns - 2)]
    return "".join(delimiter.join(row) + "\n" for row in rows).encode()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: wide(200_000), "200,000 columns, and the limit is 20,000"),
        (lambda: wide(MOST_COLUMNS + 1, " "), "20,001 columns"),
        (lambda: b"T,p\n300," + b"1" * (LONGEST_LINE + 1) + b"\n", "over 4 MB"),
        (lambda: b"T,p\n" + b"300,1e5\n" * 400 + b"x" * (LONGEST_LINE + 1), "over 4 MB"),
        (lambda: gzip.compress(b"x" * (LONGEST_LINE + 1), 1), "over 4 MB"),
        (lambda: b"[" + b'{"T": 300, "p": 1e5}, ' * 200_000 + b"]", "JSON"),
        (lambda: b"[" + b'{"T": 300, "p": 1e5}, ' * 20_000 + b"]", "JSON"),
        (lambda: b'[{"T": 300, "p": 1e5}]', "JSON"),
        (lambda: gzip.compress(b"PAR1" + bytes(99)), "Decompress it first"),
    ],
)
def test_a_file_beyond_a_limit_is_refused(tmp_path, content, cause):
    (path := tmp_path / "a").write_bytes(content())
    with pytest.raises(fv.FastvirialError, match=cause):
        read_columns(path, WANTED)


@pytest.mark.parametrize("columns", [MOST_COLUMNS + 1, 61_234])
def test_the_limit_on_columns_holds_for_parquet(tmp_path, columns):
    names = [f"c{k}" for k in range(columns)]
    pq.write_table(pa.table([pa.array([1])] * columns, names), tmp_path / "a", store_schema=False)
    with pytest.raises(fv.FastvirialError, match=f"{columns:,} columns"):
        open_table(tmp_path / "a", WANTED)


def test_a_table_at_the_limits_is_read(tmp_path):
    for content in (wide(MOST_COLUMNS), b"T,p,note\n300,1e5," + b"x y" * 10**6 + b"\n"):
        (path := tmp_path / "a").write_bytes(content)
        assert read_columns(path, WANTED) == {"T": [300], "p": [1e5]}


def test_repeated_headers_get_names_of_their_own():
    assert text_schema(["a", "", "a", "a_3"]).names == ["a", "column_2", "a_3", "a_3_4"]


@pytest.mark.parametrize("load", [fv.fluid, fv.run])
def test_a_huge_model_or_job_file_is_refused(tmp_path, load):
    with (tmp_path / "a.toml").open("wb") as file:
        file.truncate(200_000_000)
    with pytest.raises(fv.FastvirialError, match="larger than 8 MB"):
        load(tmp_path / "a.toml")
