import pytest

import fastvirial as fv
from tests.batch.helpers import BLEND

pytestmark = pytest.mark.usefixtures("in_empty_folder")


def test_fluids_lists_the_library_and_describes_each(command):
    assert [line.split("  ")[0] for line in command("fluids").out.splitlines()[1:]] == fv.fluids()
    shown = command(f"fluids {BLEND.lower()}").out
    for fact in ("303.15 to 353.15 K", "2.05 MPa", "x from 0.85 to 1", "Sukhikh", "accuracy"):
        assert fact in shown
    fv.fluid("R218", "sukhikh").save("mine.toml")
    assert "sukhikh (published)" in command("fluids mine.toml").out
