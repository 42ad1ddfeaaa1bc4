"""COP and discharge temperature of a heat pump: ten refrigerants, a million points for each."""

import numpy as np
from matplotlib.figure import Figure

import fastvirial as fv

REFRIGERANTS = "R134a R290 R600a R1234yf R1234ze(E) R32 R717 R410A R454B R454C".split()  # noqa: SIM905
SUPERHEAT, SUBCOOLING, EFFICIENCY = 7.0, 3.0, 0.7


def heat_pump(name, evaporation, condensation):
    """From the evaporator's dew point and the condenser's bubble point, in K."""
    state = fv.fluid(name).evaluate
    low = state(T=evaporation, Q=1, outputs="p")["p"]
    high = state(T=condensation, Q=0, outputs="p")["p"]
    suction = state(T=evaporation + SUPERHEAT, p=low, outputs="h,s")
    ideal = state(p=high, s=suction["s"], outputs="h")["h"]
    work = (ideal - suction["h"]) / EFFICIENCY
    discharge = state(p=high, h=suction["h"] + work, outputs="T")["T"]
    liquid = state(T=condensation - SUBCOOLING, p=high, outputs="h")["h"]
    # A flagged state is NaN, and so is all that follows from it.
    return (suction["h"] + work - liquid) / work, discharge


if __name__ == "__main__":
    evaporation, condensation = np.linspace(-20, 15, 1000), np.linspace(30, 55, 1000)  # °C
    figure = Figure((13, 5.6), dpi=100, layout="constrained")
    panels = figure.subplots(2, 5, sharex=True, sharey=True).ravel()
    for name, panel in zip(REFRIGERANTS, panels, strict=True):
        cop, discharge = heat_pump(name, evaporation + 273.15, condensation[:, None] + 273.15)
        print(
            f"{name:11} COP {cop.min():.2f} to {cop.max():.2f}, up to {np.nanmax(discharge):.0f} K"
        )
        grid = evaporation[::10], condensation[::10]
        colours = panel.contourf(*grid, cop[::10, ::10], np.arange(2, 8.1, 0.5), extend="max")
        lines = panel.contour(*grid, discharge[::10, ::10] - 273.15, 5, colors="w", linewidths=0.8)
        panel.clabel(lines, fmt="%d °C", fontsize=8)
        panel.set_title(name)
    figure.colorbar(colours, ax=panels, label="heating COP")
    figure.supxlabel("evaporation, °C (white lines: discharge temperature)")
    figure.supylabel("condensation, °C")
    figure.savefig("heat-pump.png")
