import os
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

ROOT = Path(__file__).parents[2]
BLEND = "R218/HFE347mcc"
# Gas, condensed and out-of-range rows, and axis lengths that no chunk size divides.
GRID = f"{BLEND} --T 25C:80C:23 --p 1bar:12bar:17:log --x 0.85,0.9,1"
GRID_ROWS = 23 * 17 * 3


def bits(path):
    """A stored table's columns, the floats as bytes so that NaN equals NaN."""
    table = pq.read_table(path)
    return {
        name: column.to_numpy().tobytes() if column.type == pa.float64() else column.to_pylist()
        for name, column in zip(table.column_names, table.columns, strict=True)
    }


def listing(folder="."):
    return sorted(os.listdir(folder))
