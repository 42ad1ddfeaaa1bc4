import numpy as np
import pytest

from fastvirial import FastvirialError
from fastvirial.batch.axes import parse_axis
from fastvirial.batch.grid import boxes


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("T", "300", [300]),
        ("T", "-20C,80C", [253.15, 353.15]),
        ("T", "-20C:40C:61", np.linspace(253.15, 313.15, 61)),
        ("T", "400:300:1e2", np.linspace(400, 300, 100)),
        ("T", "300:300:1", [300]),
        ("p", "1kPa:1MPa:4:log", [1e3, 1e4, 1e5, 1e6]),
        ("p", "1bar:7bar:33:log", np.geomspace(1e5, 7e5, 33)),
        ("h", "-5kJ/kg:5kJ/kg:3", [-5e3, 0, 5e3]),
        ("p", [1e5, "2bar"], [1e5, 2e5]),
        ("T", np.arange(300, 303), [300, 301, 302]),
        ("R32", "10%,0.5", [0.1, 0.5]),
    ],
)
def test_values(name, text, expected):
    np.testing.assert_array_equal(parse_axis(name, text).values(), expected)


@pytest.mark.parametrize(
    "text",
    [
        *("", "1,,2", "1:2", "1:2:0", "1:2:1", "1:2:2.5", "1:2:inf", "1:2:3:lin", "0:2:3:log"),
        *("nan", "1e999", "3bar", "-1e308:1e308:3", [], [[1.0]], True, {"start": 1}),
    ],
)
def test_a_bad_axis_is_refused_by_name(text):
    with pytest.raises(FastvirialError, match="T"):
        parse_axis("T", text)


@pytest.mark.parametrize("text", ["300:400:1001", "300:400:1001:log"])
def test_a_value_does_not_depend_on_its_slice(text):
    axis = parse_axis("T", text)
    pieces = [axis.values(start, min(start + 7, 1001)) for start in range(0, 1001, 7)]
    np.testing.assert_array_equal(np.concatenate(pieces), axis.values())


def test_a_long_axis_is_not_held_in_memory():
    axis = parse_axis("T", "0:1e9:1000000001")
    assert axis.values(999_999_999, 1_000_000_001).tolist() == [999_999_999, 1e9]
    with pytest.raises(FastvirialError, match=r"8\.0 GB"):
        axis.values()


def test_boxes_cover_their_rows_in_order():
    random = np.random.default_rng(1)
    for _ in range(300):
        shape = random.integers(1, 6, random.integers(1, 5)).tolist()
        rows = np.arange(np.prod(shape)).reshape(shape)
        start, stop = sorted(random.integers(0, rows.size + 1, 2).tolist())
        found = [rows[tuple(slice(*ends) for ends in box)] for box in boxes(shape, start, stop)]
        assert [row for box in found for row in box.flat] == list(range(start, stop))
        assert len(found) < 2 * len(shape)
