"""Virial coefficients of one fluid, by any method that applies to it."""

from typing import Any

from fastvirial.correlations.potentials import Potential
from fastvirial.correlations.virial_methods import FluidLike, identify
from fastvirial.errors import FastvirialError


def second_virial(
    fluid: FluidLike,
    T: Any,
    method: str | Potential | None = None,
    *,
    derivative: int = 0,
    extrapolate: bool = False,
    threads: int | None = None,
) -> Any:
    """B in m³/mol at T in K, or its first, second or third derivative with respect to T.

    `fluid` is a name, a model file's path, a `Fluid`, a `Substance` or a `Potential`. The default
    method is the first of `virial_methods(fluid)`. Outside the method's range the result is NaN,
    with one `RangeWarning`, unless `extrapolate` is set.

    >>> import fastvirial as fv
    >>> (fv.second_virial("R134a", [300, 400], method="kletskii-general") * 1e6).round(1)
    array([-486.8, -230.6])
    """
    return identify(fluid).equation(method).derivative(derivative)(T, extrapolate, threads)


def third_virial(
    fluid: FluidLike,
    T: Any,
    method: str | None = None,
    *,
    derivative: int = 0,
    extrapolate: bool = False,
    threads: int | None = None,
) -> Any:
    """C in m⁶/mol², like `second_virial`. The methods are "model" and "orbey-vera".

    >>> import fastvirial as fv
    >>> octane = fv.Substance(T_critical=568.7, p_critical=2.49e6, acentric_factor=0.394)
    >>> print(f"{fv.third_virial(octane, 300):.4e}")
    -1.1107e-05
    """
    return identify(fluid).equation(method, "C").derivative(derivative)(T, extrapolate, threads)


def virial_methods(fluid: FluidLike) -> list[str]:
    """The methods for this fluid's B, starting with the default.

    >>> import fastvirial as fv
    >>> "tillner-roth" in fv.virial_methods("R134a")
    True
    """
    return list(identify(fluid).equations["B"])


def boyle_temperature(
    fluid: FluidLike, method: str | Potential | None = None, *, extrapolate: bool = False
) -> float:
    """The temperature in K at which B = 0.

    It must lie in the method's range; `extrapolate` searches on to ten times the range's end.

    >>> import fastvirial as fv
    >>> round(fv.boyle_temperature("methane", "kletskii"), 2)
    508.66
    """
    equation = identify(fluid).equation(method)
    if equation.objection and not extrapolate:
        raise FastvirialError(f"{equation.label} {equation.objection}. Use extrapolate=True.")
    T_max = equation.T_max * (10 if extrapolate else 1)
    if (root := equation.rising_root(equation.T_min, T_max)) is None:
        raise FastvirialError(
            f"B by {equation.label} does not pass through zero from {equation.T_min:.6g} to "
            f"{T_max:.6g} K. Try another method{'' if extrapolate else ', or extrapolate=True'}."
        )
    return root
