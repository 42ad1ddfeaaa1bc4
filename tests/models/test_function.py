"""`Fluid.function`: one state at a time."""

import numba
import numpy as np
import pytest

import fastvirial as fv
from fastvirial.quantities import INPUT_PAIRS, VIRIAL_PAIRS
from tests.models.states import KINDS, OUTPUTS, states
from tests.models.test_bad_rows import troubled


@pytest.mark.parametrize("kind", KINDS)
def test_it_gives_the_bits_of_evaluate_for_good_rows_and_bad(kind):
    fluid, x = KINDS[kind]()
    rng, good = np.random.default_rng(8), states(fluid, x) | {"Q": np.linspace(0, 1, 11)}
    for pair in INPUT_PAIRS if fluid.model.equations else VIRIAL_PAIRS:
        if "Q" in pair and not fluid.model.dome:
            continue
        inputs = {name: troubled(rng, good[name], 300) for name in pair[::-1]}
        inputs |= {name: np.full(300, value) for name, value in x.items()}
        outputs = [name for name in OUTPUTS if name != "status"][:: 1 if "p" in pair else 5]
        options = {"extrapolate": "rho" in pair}
        expected = fluid.evaluate(**inputs, outputs=outputs, **options)
        function = fluid.function(inputs, outputs, **options)
        found = np.transpose([function(*row) for row in zip(*inputs.values(), strict=True)])
        assert np.array_equal(found, list(expected.values()), equal_nan=True), pair


def test_it_runs_inside_a_users_compiled_function():
    """A closed vessel of wet R134a is heated at constant density, in a hundred steps."""
    fluid = fv.fluid("R134a", "full")
    flash = fluid.function("rho,u", "p,phase")

    @numba.njit
    def pressures(rho, u):
        found = np.empty(100)
        for step in range(100):
            p, phase, status = flash(rho, u + 2000 * step)
            found[step] = p if status == 0 and phase > 0 else np.nan
        return found

    expected = fluid.evaluate(rho=50, u=2.5e5 + 2000 * np.arange(100))
    assert np.array_equal(pressures(50, 2.5e5), expected["p"])
    assert {*expected["phase"]} == {fv.Phase.TWO_PHASE, fv.Phase.GAS}


def test_it_takes_keywords_and_a_reference_state_and_returns_plain_numbers():
    found = fv.fluid("ammonia").function("T, Q", ["h", "phase"], reference="IIR")(Q=0, T=273.15)
    assert found == (pytest.approx(2e5, rel=1e-14), fv.Phase.TWO_PHASE, 0)
    assert [*map(type, found)] == [float, int, int]


def test_a_fixed_mixture_needs_no_fractions():
    blend = fv.mixture({"R32": 0.3, "R1234ze(E)": 0.7}, basis="mass")
    assert blend.function("T,p", "rho")(320, 3e5) == (blend.evaluate(T=320, p=3e5)["rho"], 0)


@pytest.mark.parametrize(
    ("inputs", "outputs", "message"),
    [
        ("p", "T", "exactly one of these pairs"),
        ("p,h", "Temp", "not an output"),
        ("p,h", "T,T", "T is listed twice"),
        ("p,h", "status,T", "always returned, last"),
    ],
)
def test_a_bad_request_is_refused_at_once(inputs, outputs, message):
    with pytest.raises(fv.FastvirialError, match=message):
        fv.fluid("R134a").function(inputs, outputs)
