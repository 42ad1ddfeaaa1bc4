import copy
import pickle
from collections.abc import Mapping, MutableMapping

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import fastvirial as fv


@pytest.fixture
def result():
    return fv.fluid("R134a").evaluate(T=[320.0, 340.0], p=1e5, outputs="rho,h")


def test_a_result_is_the_read_only_mapping_that_it_says_it_is(result):
    assert result.__class__ is type(result) is fv.Result
    assert isinstance(result, Mapping) and not isinstance(result, dict | MutableMapping)
    for clone in copy.copy(result), copy.deepcopy(result), pickle.loads(pickle.dumps(result)):
        assert clone.to_arrow().equals(result.to_arrow(), check_metadata=True)


def test_copies_and_unions_are_plain_dicts(result):
    mine = result.copy()
    mine["v"] = 1 / mine["rho"]
    assert type(mine) is dict and mine["h"] is result["h"] and "v" not in result
    assert list(result | {"v": 0}) == ["rho", "h", "status", "v"]
    assert ({"h": 0} | result)["h"] is result["h"]


def test_table_libraries_take_a_result_as_it_is(result):
    pd.testing.assert_frame_equal(pd.DataFrame(result), result.to_pandas())
    assert pl.DataFrame(result).equals(result.to_polars())
    table = pa.table(result)
    assert table.schema.field("rho").metadata == {b"unit": b"kg/m3"}
    np.testing.assert_array_equal(table["h"], result["h"])
