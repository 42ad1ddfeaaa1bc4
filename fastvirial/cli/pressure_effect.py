"""`fastvirial pressure-effect`: Δp on mixing two gases, or B12 from a file of measured Δp."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import fastvirial as fv
from fastvirial.cli import correlation_options as shared
from fastvirial.cli.options import add_output_arguments
from fastvirial.cli.reading_options import add_reading_arguments
from fastvirial.errors import FastvirialError
from fastvirial.units import PRESSURE_DIFFERENCE, parse_quantity

_STATE = {"T": "K", "p": "Pa", "volume_fraction": "1"}
_PURE = {"B1": "m3/mol", "B2": "m3/mol"}
_DENSITIES = {"rho1_molar": "mol/m3", "rho2_molar": "mol/m3"}
_SHOWN = {**_STATE, "dp": "Pa", **_PURE, **_DENSITIES, "X1": "1", "X2": "1", "B12": "m3/mol"}
_LARGEST_GRID = 10**7


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "fluids", nargs="*", metavar="FLUID", help="two names, or potentials as in 3.5A,110"
    )
    parser.add_argument(
        "--data",
        type=Path,
        metavar="FILE",
        help="find B12 from the columns T, p, volume_fraction and dp; B1, B2, rho1_molar and "
        "rho2_molar are optional",
    )
    parser.add_argument("--method", default="exact", help="exact (default) or pavlov")
    parser.add_argument("--B-method", metavar="METHOD", help="for the fluids' B1 and B2")
    for name in _PURE:
        parser.add_argument(f"--{name}", metavar="VALUE", help="instead, as in -14.85cm3/mol")
    parser.add_argument(
        "--volume-fraction", metavar="AXIS", help="the first gas's; with --data, one for every row"
    )
    parser.add_argument("--extrapolate", action="store_true", help="go beyond the range of each B")
    forward = parser.add_argument_group("to predict dp, without --data")
    forward.add_argument("--T", metavar="AXIS")
    forward.add_argument("--p", metavar="AXIS")
    cross = forward.add_mutually_exclusive_group()
    cross.add_argument("--B12", metavar="VALUE", help="as in -41.5cm3/mol")
    cross.add_argument("--rule", help="as for cross-virial; default: corresponding-states")
    add_output_arguments(parser)
    add_reading_arguments(parser)


def run(args: Namespace) -> None:
    from fastvirial.correlations.mixing import PRESSURE_METHODS, choose

    shared.check_output(args)
    method = choose("method", args.method, PRESSURE_METHODS)
    if len(args.fluids) not in (0, 2):
        raise FastvirialError("Name two fluids, or none and give B1 and B2.")
    fluids = [shared.fluid_or_potential(text) for text in args.fluids]
    with shared.notes():
        known = _measured(args, method) if args.data else _grid(args)
        _add_pure_coefficients(known, fluids, args)
        state = [known["T"], _gas_pressure(known, fluids), known["volume_fraction"]]
        given: dict[str, Any] = {"B1": known["B1"], "B2": known["B2"], "method": method}
        if method == "pavlov":
            given["densities"] = _add_clusters(known, fluids)
        if args.data:
            known["B12"] = fv.invert_pressure_effect(*state, dp=known["dp"], **given)
        else:
            known["B12"] = _cross_coefficient(known, fluids, args)
            known["dp"] = fv.pressure_effect(*state, B12=known["B12"], **given)
        columns = {name: (known[name], unit) for name, unit in _SHOWN.items() if name in known}
        shared.emit(columns, args, fluids=args.fluids, method=method, extrapolate=args.extrapolate)


def _measured(args: Namespace, method: str) -> dict[str, Any]:
    if args.T or args.p or args.B12 or args.rule:
        raise FastvirialError("With --data, B12 is the result. Leave out --T, --p, --B12, --rule.")
    optional = _PURE | (_DENSITIES if method == "pavlov" else {})
    wanted = _STATE | {"dp": PRESSURE_DIFFERENCE} | optional
    fixed = {}
    if args.volume_fraction:
        del wanted["volume_fraction"]
        fixed["volume_fraction"] = parse_quantity("volume_fraction", args.volume_fraction, "1")
    return dict(shared.read_file(args.data, wanted, args, optional)) | fixed


def _grid(args: Namespace) -> dict[str, Any]:
    import numpy as np

    if not (args.T and args.p):
        raise FastvirialError("Give --data FILE to find B12, or --T and --p to predict dp.")
    texts = {"T": args.T, "p": args.p, "volume_fraction": args.volume_fraction or "0.5"}
    axes = [shared.axis_values(name, text) for name, text in texts.items()]
    if (rows := np.prod([float(len(axis)) for axis in axes])) > _LARGEST_GRID:
        raise FastvirialError(f"{rows:,.0f} rows are more than {_LARGEST_GRID:,}. Use fewer.")
    return dict(zip(texts, np.meshgrid(*axes, indexing="ij", sparse=True), strict=True))


def _add_pure_coefficients(known: dict[str, Any], fluids: list[Any], args: Namespace) -> None:
    import numpy as np

    for k, name in enumerate(_PURE):
        if text := getattr(args, name):
            known[name] = np.array(parse_quantity(name, text, "m3/mol"))
        if name in known:
            shared.check_size_of_B(name, known[name])
        elif fluids:
            T, extrapolate = known["T"], args.extrapolate
            known[name] = fv.second_virial(fluids[k], T, args.B_method, extrapolate=extrapolate)
        else:
            raise FastvirialError(f"{name} is missing. Name the two fluids, or give --{name}.")


def _gas_pressure(known: dict[str, Any], fluids: list[Any]) -> Any:
    """p, but NaN where a named fluid's model says that it has condensed."""
    import numpy as np

    from fastvirial.correlations.elementwise import warn
    from fastvirial.correlations.virial_methods import identify

    p = known["p"]
    for model in filter(None, (identify(fluid).fluid for fluid in fluids)):
        found = model.evaluate(T=known["T"], p=known["p"], outputs=["phase", "status"])
        condensed = (found["phase"] == fv.Phase.LIQUID) | (found["status"] == fv.Status.CONDENSED)
        if condensed.any():
            warn(f"Rows in which pure {model.name} is condensed have no result.")
            p = np.where(condensed, np.nan, p)
    return p


def _add_clusters(known: dict[str, Any], fluids: list[Any]) -> list[Any] | None:
    """The pure gases' densities, from the file or their models, as the paper takes a handbook's."""
    import numpy as np

    from fastvirial.correlations.elementwise import warn
    from fastvirial.correlations.virial_methods import identify

    models = [identify(fluid).fluid for fluid in fluids] or [None, None]
    if not any(name in known for name in _DENSITIES) and not all(models):
        warn("Without the gases' densities, Pavlov's method takes the cluster sizes as 1.")
        return None
    for k, (name, model) in enumerate(zip(_DENSITIES, models, strict=True), 1):
        if name not in known:
            if not model:
                raise FastvirialError(f"The file needs both {' and '.join(_DENSITIES)}.")
            found = model.evaluate(T=known["T"], p=known["p"], outputs=["rho_molar", "phase"])
            gas = found["phase"] == fv.Phase.GAS
            if not gas.all():
                warn(f"In some rows {model.name} is not a gas within its model's range.")
            known[name] = np.where(gas, found["rho_molar"], np.nan)
        known[f"X{k}"] = fv.mean_cluster_size(known["T"], known["p"], known[name], known[f"B{k}"])
    return [known[name] for name in _DENSITIES]


def _cross_coefficient(known: dict[str, Any], fluids: list[Any], args: Namespace) -> Any:
    import numpy as np

    from fastvirial.correlations import mixing
    from fastvirial.correlations.cross_virial import RULES

    if args.B12:
        shared.check_size_of_B("B12", B12 := np.array(parse_quantity("B12", args.B12, "m3/mol")))
        return B12
    rule = mixing.choose("rule", args.rule or RULES[0], RULES)
    if rule in mixing.RULES:
        return fv.combine_virials(known["B1"], known["B2"], rule)
    if not fluids:
        raise FastvirialError(f"The rule {rule} needs the two fluids. Name them, or give --B12.")
    return fv.cross_virial(fluids[0], fluids[1], known["T"], rule, extrapolate=args.extrapolate)
