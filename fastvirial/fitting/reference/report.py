"""The docs page that lists each fitted model's domain and errors."""

from collections.abc import Sequence
from statistics import median

from fastvirial.fitting.reference.liquid import LIQUID_TOLERANCES
from fastvirial.fitting.reference.surface import TOLERANCES
from fastvirial.models.schema import Model

_HEADINGS = {
    "rho_percent": "ρ, %",
    "h_RT": "h/RT",
    "s_R": "s/R",
    "cp_percent": "cp, %",
    "speed_of_sound_percent": "w, %",
    "B_percent": "B, %",
    "C_percent": "C, %",
    "saturation_pressure_percent": "p sat, %",
    "liquid_rho_percent": "liquid ρ, %",
    "liquid_h_RT": "liquid h/RT",
    "liquid_cp_percent": "liquid cp, %",
    "liquid_speed_of_sound_percent": "liquid w, %",
}
_INTRODUCTION = """# Fluids

<!-- Written by `python -m fastvirial.fitting.reference.library`. Do not edit. -->

Each error is the worst found against CoolProp, through `evaluate`, on random states that the fit
never saw: at least 4,000 in the gas, from (T, ρ) and from (T, p), a fifth of them on the domain's
edge, and 750 in the liquid. w is the speed of sound. Since B and C pass through zero, their errors
are relative to |B| + 0.25/ρc and |C| + 0.25/ρc². [The library](library.md) describes the shape
of the domains; `fastvirial fluids NAME` prints one fluid's aliases and sources.
"""


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def _figure(value: float | None) -> str:
    return "" if value is None else f"{value:.7f}".rstrip("0").rstrip(".")


def _row(model: Model) -> list[str]:
    domain, dew, liquid = model.domain, model.dew_line, model.liquid
    fixed = len(model.components) == 1
    top = max(domain.density_limit, key=lambda knot: round(knot[1], 2))
    return [
        model.name + " †" * any("narrower" in note for note in model.notes),
        f"{domain.T_min:.1f}–{domain.T_max:.0f}",
        f"{dew.theta_max * model.T_top():.1f}" if dew and fixed else "by x",
        f"{top[1]:.2f} at {top[0]:.2f}",
        f"{liquid.T_min:.1f} K, {liquid.p_max / 1e6:.3g} MPa" if liquid else "none",
        *(_figure(model.accuracy.get(name)) for name in _HEADINGS),
    ]


def fluids_page(models: Sequence[Model]) -> str:
    fitted = [model for model in models if model.kind == "fitted"]
    errors = [[m.accuracy[name] for m in fitted if name in m.accuracy] for name in _HEADINGS]
    summary = [
        ["tolerance", *(_figure((TOLERANCES | LIQUID_TOLERANCES).get(name)) for name in _HEADINGS)],
        ["worst model", *(_figure(max(column)) for column in errors)],
        ["median model", *(_figure(median(column)) for column in errors)],
    ]
    domain = ["Fluid", "Gas T, K", "Dew line to, K", "Largest ρ/ρc at T/Tc", "Liquid from, to"]
    others = [
        [model.name, model.model, model.kind, f"{model.domain.T_min:g}–{model.domain.T_max:g}"]
        for model in models
        if model.kind != "fitted"
    ]
    return "\n".join(
        [
            _INTRODUCTION,
            _table(["", *_HEADINGS.values()], summary),
            f"## The {len(fitted)} fitted models\n",
            "† marks a domain that was narrowed to keep the tolerances.\n",
            _table([*domain, *_HEADINGS.values()], [*map(_row, fitted)]),
            "## Other models\n",
            _table(["Fluid", "Model", "Kind", "Gas T, K"], others),
        ]
    )
