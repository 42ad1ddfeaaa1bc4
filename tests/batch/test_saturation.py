import numpy as np
import pyarrow.parquet as pq
import pytest
from CoolProp.CoolProp import PropsSI

from tests.batch.helpers import bits

DOME = "R134a --p 1bar:10bar:4 --h 200kJ/kg:450kJ/kg:6"


def test_a_pure_fluids_saturation_table_matches_coolprop(command):
    command("saturation R134a --T -40C:60C:11 -o t.parquet")
    table = pq.read_table("t.parquet").to_pandas()
    assert "glide" not in table
    for column, key, Q in [("p", "P", 0), ("rho_liquid", "D", 0), ("rho_vapor", "D", 1)]:
        expected = PropsSI(key, "T", table["T"].to_numpy(), "Q", Q, "R134a")
        np.testing.assert_allclose(table[column], expected, rtol=2e-4)


def test_a_blends_tables_by_T_and_by_p_agree(command):
    command("saturation R454C --T 0C -o T.parquet")
    (by_T,) = pq.read_table("T.parquet").to_pylist()
    assert by_T["p_bubble"] == pytest.approx(5.78e5, abs=500)
    command(f"saturation R454C --p {by_T['p_bubble']},{by_T['p_dew']} -o p.parquet")
    at_bubble, at_dew = pq.read_table("p.parquet").to_pylist()
    assert (at_bubble["T_bubble"], at_dew["T_dew"]) == pytest.approx((273.15, 273.15))
    assert at_bubble["T_dew"] - 273.15 == pytest.approx(at_bubble["glide"])
    assert by_T["glide"] == pytest.approx(at_bubble["glide"])
    assert by_T["h_liquid"] == pytest.approx(at_bubble["h_liquid"])
    assert by_T["h_vapor"] == pytest.approx(at_dew["h_vapor"])


def test_a_saturation_table_flags_supercritical_rows_in_any_container(command):
    command("saturation R134a --T 300:400:11 -o t.parquet")
    command("saturation R134a --T 300:400:11 -o t --part-size 4 --chunk-size 3")
    assert bits("t") == bits("t.parquet")
    assert bits("t")["status"][0] == 0 and all(bits("t")["status"][8:])
