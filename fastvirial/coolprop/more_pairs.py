"""The two pairs that CoolProp has and the kernels do not, turned into pairs that they have."""

from collections.abc import Mapping

import numpy as np

from fastvirial.coolprop.medium import Medium


def _enthalpy(medium: Medium, p: np.ndarray, u: np.ndarray, molar: str) -> np.ndarray:
    """Newton's method on u = h − p/ρ, whose slope in h stays near 1."""
    per_mass = 1.0 if molar else 1 / medium.constant("molar_mass")
    stride = 0.25 * medium.constant("gas_constant") * medium.constant("T_min") * per_mass
    stride = stride + p * 1e-5 * per_mass
    h, last_h, last_miss = u, u * np.nan, u * np.nan
    for _ in range(60):
        miss = u - medium.states({"p": p, f"h{molar}": h}, (f"u{molar}",))[f"u{molar}"]
        slope = np.nan_to_num(np.clip((last_miss - miss) / (h - last_h), 0.5, 1.0), nan=0.9)
        settled = np.abs(miss) <= 1e-12 * (stride + np.abs(u))
        if settled.all():
            break
        # A first h without a state is too low, since h exceeds u.
        step = np.where(np.isnan(miss), stride, miss / slope)
        h, last_h, last_miss = np.where(settled, h, h + step), h, miss
    return np.where(settled, h, np.nan)


def _temperature(medium: Medium, given: Mapping[str, np.ndarray], density: str) -> np.ndarray:
    """The lowest T at which this Q has this density, by ever finer scans."""
    (quality,) = given.keys() - {density}
    rho, Q = given[density][..., None], given[quality][..., None]
    low, high = (np.full_like(rho, end) for end in medium.fluid.model.dome or (np.nan, np.nan))
    for _ in range(9):
        T = low + (high - low) * np.linspace(0, 1, 65)
        excess = medium.states({"T": T, quality: Q}, (density,))[density] - rho
        crossed = excess[..., :-1] * excess[..., 1:] <= 0
        first = np.argmax(crossed, axis=-1, keepdims=True)
        low, high = (np.take_along_axis(T, first + k, axis=-1) for k in (0, 1))
        low = np.where(crossed.any(axis=-1, keepdims=True), low, np.nan)
    return low[..., 0]


def kernel_pair(medium: Medium, given: Mapping[str, np.ndarray]) -> Mapping[str, np.ndarray]:
    """The same states from a pair that the kernels take. NaN where there is no state."""
    names = {name.removesuffix("_molar"): name for name in given}
    with np.errstate(invalid="ignore", divide="ignore"):
        if names.keys() == {"p", "u"}:
            molar = names["u"].removeprefix("u")
            return {
                "p": given["p"],
                f"h{molar}": _enthalpy(medium, given["p"], given[names["u"]], molar),
            }
        if names.keys() == {"rho", "Q"}:
            return {"T": _temperature(medium, given, names["rho"]), names["Q"]: given[names["Q"]]}
    return given
