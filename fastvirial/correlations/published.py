"""The papers' substances and their own equations for B(T), with the printed coefficients.

Each equation is in cm³/g and in τ = T_scale / T, so a printed power of T has its sign changed. Its
range is the one over which Kletskii and Mitropov tabulate it.
"""

from fastvirial.correlations.equation import Equation, scaled
from fastvirial.correlations.potentials import Potential
from fastvirial.correlations.substance import Substance

_ETHANES = "Second virial coefficient of ethane and its fluoro-derivatives"
_METHANE = "Second virial coefficient of methane"

# fmt: off
# g/mol, Tc in K, pc in MPa, dipole moment in 1e-30 C m; then the CAS number and other names
_TABLE_1: dict[str, tuple] = {
    "ethane": (30.069, 305.32, 4.8722, 0.0, "74-84-0", "R170", "C2H6"),
    "R161": (48.059, 375.25, 5.046, 6.472, "353-36-6", "fluoroethane"),
    "R152a": (66.051, 386.41, 4.517, 7.545, "75-37-6", "1,1-difluoroethane"),
    "R143a": (84.041, 345.86, 3.761, 7.828, "420-46-2", "1,1,1-trifluoroethane"),
    "R134a": (102.032, 374.21, 4.0593, 6.865, "811-97-2", "1,1,1,2-tetrafluoroethane"),
    "R125": (120.021, 339.2, 3.62, 5.214, "354-33-6", "pentafluoroethane"),
    "R116": (138.012, 293.03, 3.048, 0.0, "76-16-4", "hexafluoroethane", "perfluoroethane"),
    "methane": (16.0428, 190.564, 4.5922, 0.0, "74-82-8", "R50", "CH4"),
}

# Number in the paper, range in K, T_scale in K, factor in cm³/g, terms (c, e) or (c, e, β, γ).
# A fluid's first equation is its best.
_EQUATIONS: dict[tuple[str, str], tuple] = {
    ("ethane", "buecker-wagner"): (3, 180, 370, 305.322, 4.85013, [
        (0.834407, 0.25), (-1.428736, 1), (-0.579762, 2), (-0.03312704, 4.25)]),
    ("R161", "wu-zhou"): (5, 220, 420, 375.25, 3.3133, [
        (1.51136, 0.3076), (-2.29648, 0.8677), (-1.03542, 1.975),
        (0.530954, 1, 2.73772, 0.904156), (-0.1188926, 1.5, 5.15213, 0.691552)]),
    ("R161", "lemmon-2005"): (4, 220, 420, 375.3, 1 / 0.301814, [
        (0.75688, 0.25), (-1.411, 1.25), (-0.63922, 1.5), (0.73357, 2.375), (-0.56406, 3.5),
        (-0.094362, 6.5)]),
    # The printed T stands for T / 100 K.
    ("R152a", "kletskii"): (6, 260, 440, 100.0, 1.0, [
        (5.268, 0), (-46.17, 1), (67.78, 2), (-406.0, 4)]),
    ("R143a", "lemmon-jacobsen"): (7, 220, 400, 345.857, 1 / 0.431, [
        (7.773644, 0.67), (-8.70185, 0.833), (-0.277798, 1.7), (-0.205521, 3.9),
        (-0.0427939, 7.2)]),
    ("R134a", "tillner-roth"): (8, 230, 400, 374.18, 1.9685, [
        (0.498223, 0), (-1.800808, 1.5), (0.2671641, 2), (-0.5184567, 5), (0.2057144, 6),
        (-0.003497836, 10)]),
    # The printed T stands for T / 100 K, and the constant is misprinted as −0.1493.
    ("R125", "mitropov"): (1, 179.98, 438.2, 100.0, 1.0, [
        (-0.1403, 0), (12.934, 1), (-119.532, 2), (256.509, 3), (-277.39, 4)]),
    # τ is misprinted as T / Tc.
    ("R116", "lemmon-span"): (9, 180, 350, 293.03, 1.63046, [
        (1.1632, 0.25), (-2.8123, 1.125), (0.77202, 1.5), (-0.30343, 3.625)]),
    ("methane", "kletskii"): (4, 100, 640, 190.564, 1.0, [
        (4.9792, 0), (-0.70652, -0.5), (-10.0088, 1), (-1.4310, 3)]),
    ("methane", "setzmann-wagner"): (3, 100, 640, 190.564, 1 / 0.16266, [
        (0.04367901, -0.5), (0.1830488, 0), (0.670923, 0.5), (-1.6143895, 1), (-0.4289364, 2),
        (-0.01932041, 5)]),
    ("methane", "younglove-ely"): (2, 100, 640, 1.0, 1.0, [
        (0.07421, 0), (164.904, 0.5), (-3990.47, 1), (1.51563e5, 2), (-1.67512e7, 3)]),
    ("methane", "sychev"): (1, 100, 640, 190.77, 6.1162, [
        (0.536567, 0), (-1.671289, 1), (1.704335, 2), (-4.003982, 3), (3.491415, 4),
        (-1.332024, 5), (0.05440249, 6), (0.05211075, 7)]),
}
# fmt: on

# By CAS number: R125 from Kletskii and Mitropov; oxygen, CO₂ and helium from Pavlov.
POTENTIALS = {
    "354-33-6": Potential(4.827e-10, 156.5, 1.2),
    "7782-44-7": Potential(3.5e-10, 110.0),
    "124-38-9": Potential(4e-10, 190.0),
    "7440-59-7": Potential(2.6e-10, 10.22),
}

SUBSTANCES = {
    name: Substance(
        name=name,
        molar_mass=M * 1e-3,
        T_critical=Tc,
        p_critical=pc * 1e6,
        dipole_moment=D * 1e-30,
        haloalkane=name.startswith("R"),
        potential=POTENTIALS.get(cas),
    )
    for name, (M, Tc, pc, D, cas, *_) in _TABLE_1.items()
}
ALIASES: dict[str, tuple] = {name: row[4:] for name, row in _TABLE_1.items()}


def published_equations(name: str) -> dict[str, Equation]:
    """The equations of one of SUBSTANCES, by method, in m³/mol."""
    paper = _METHANE if name == "methane" else _ETHANES
    return {
        method: Equation(
            label=f"{method} for {name}",
            source=f"A. V. Kletskii and V. V. Mitropov, {paper} (in Russian), equation {number}",
            T_scale=T_scale,
            T_min=T_min,
            T_max=T_max,
            terms=scaled(factor * _TABLE_1[name][0] * 1e-6, terms),
        )
        for (fluid, method), (number, T_min, T_max, T_scale, factor, terms) in _EQUATIONS.items()
        if fluid == name
    }
