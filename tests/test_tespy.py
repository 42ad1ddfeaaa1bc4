import pytest
from pytest import approx
from tespy.components import Compressor, CycleCloser, SimpleHeatExchanger, Valve
from tespy.connections import Connection
from tespy.networks import Network

from fastvirial.tespy import FastvirialEngine


def heat_pump(name, **engine):
    network = Network(iterinfo=False)
    closer, valve = CycleCloser("closer"), Valve("valve")
    evaporator, condenser = SimpleHeatExchanger("evaporator"), SimpleHeatExchanger("condenser")
    compressor = Compressor("compressor")
    wet = Connection(closer, "out1", evaporator, "in1")
    suction = Connection(evaporator, "out1", compressor, "in1")
    discharge = Connection(compressor, "out1", condenser, "in1")
    liquid = Connection(condenser, "out1", valve, "in1")
    network.add_conns(wet, suction, discharge, liquid, Connection(valve, "out1", closer, "in1"))
    evaporator.set_attr(pr=0.98)
    condenser.set_attr(pr=0.98, Q=-10e3)
    compressor.set_attr(eta_s=0.75)
    suction.set_attr(fluid={name: 1}, T=278.15, td_dew=5, **engine)
    liquid.set_attr(T=318.15, td_bubble=4)
    network.solve("design")
    network.assert_convergence()
    return -condenser.Q.val_SI / compressor.P.val_SI, discharge.T.val_SI, wet.x.val_SI, suction


@pytest.mark.parametrize("name", ["R134a", "R290", "Ammonia", "R410A"])
def test_a_heat_pump_network_agrees_with_the_same_network_on_coolprop(name):
    cop, discharge, quality, suction = heat_pump(name, fluid_engines={name: FastvirialEngine})
    expected_cop, expected_discharge, expected_quality, _ = heat_pump(name)
    assert isinstance(suction.fluid.wrapper[name], FastvirialEngine)
    assert cop == approx(expected_cop, rel=1e-3)
    assert discharge == approx(expected_discharge, abs=0.05)
    assert quality == approx(expected_quality, abs=1e-3)


def test_a_flagged_state_raises_the_error_that_tespy_expects():
    with pytest.raises(ValueError, match="OUT_OF_RANGE"):
        FastvirialEngine("R134a").h_pT(1e5, 2000.0)


def test_a_fluid_without_a_liquid_is_refused():
    with pytest.raises(ValueError, match="liquid side"):
        FastvirialEngine("R32/R125")
