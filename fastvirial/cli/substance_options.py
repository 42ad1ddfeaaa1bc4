"""A substance on the command line: a name, constants as flags, or a potential."""

import re
from argparse import ArgumentParser, Namespace
from typing import Any

import fastvirial as fv
from fastvirial.errors import FastvirialError
from fastvirial.units import parse_quantity

_CONSTANTS = {
    "molar_mass": ("kg/mol", "as in 102.03g/mol"),
    "T_critical": ("K", "as in 374.21K or 101.06C"),
    "p_critical": ("Pa", "as in 4.059MPa"),
    "acentric_factor": ("1", "ω"),
    "dipole_moment": ("C m", "in C m, or in debye as in 2.06D"),
}


def add_substance_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "fluid", nargs="?", help="a name or a model file; leave out to give only constants"
    )
    group = parser.add_argument_group("constants (these add to, or replace, the fluid's)")
    for name, (_, example) in _CONSTANTS.items():
        group.add_argument(f"--{name.replace('_', '-')}", metavar="VALUE", help=example)
    group.add_argument("--haloalkane", action="store_true", help="for meng-duan-li's polar term")
    group.add_argument(
        "--potential",
        metavar="SIGMA,EPSILON_K[,T_STAR]",
        help="Lennard-Jones or Stockmayer constants, as in 4.827A,156.5,1.2",
    )


def chosen_substance(args: Namespace) -> Any:
    """What is known of the fluid, with the flags' constants in place of its own."""
    from fastvirial.correlations.virial_methods import amended

    constants: dict[str, Any] = {
        name: parse_quantity(name, getattr(args, name), dimension)
        for name, (dimension, _) in _CONSTANTS.items()
        if getattr(args, name) is not None
    }
    if args.haloalkane:
        constants["haloalkane"] = True
    if args.potential:
        constants["potential"] = parse_potential(args.potential)
    if args.fluid is None and not constants:
        raise FastvirialError(
            "Name a fluid, or give constants such as --T-critical, --p-critical and "
            "--acentric-factor."
        )
    return amended(args.fluid, constants)


def parse_potential(text: str) -> Any:
    fields = text.split(",")
    if len(fields) not in (2, 3):
        raise FastvirialError(f"A potential is σ,ε/k or σ,ε/k,t*, as in 3.5A,110, not {text!r}.")
    sigma = parse_quantity("σ", fields[0], "m")
    epsilon_k = parse_quantity("ε/k", fields[1], "K")
    return fv.Potential(sigma, epsilon_k, *(parse_quantity("t*", t, "1") for t in fields[2:]))


def fluid_or_potential(text: str) -> Any:
    """A name, unless the text is force constants such as 3.5A,110."""
    return parse_potential(text) if re.fullmatch(r"[\d.]+[^,]*,[\d.,\sK]+", text) else text
