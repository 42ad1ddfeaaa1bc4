"""How these pickles were made, with version 0.1.0 and in this folder. Never regenerate them."""

import pickle
import tempfile
import warnings
from contextlib import chdir
from pathlib import Path

import numpy as np

import fastvirial as fv


def objects():
    with warnings.catch_warnings(record=True) as caught:
        fv.second_virial("R134a", 1.0)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        summary = fv.table("R134a", "table.csv", T=[320, -1], p=1e5)
    T, p = (a.ravel() for a in np.meshgrid(np.linspace(330, 400, 4), np.linspace(2e5, 12e5, 5)))
    Z = fv.fluid("R134a").evaluate(T=T, p=p)["Z"] * np.random.default_rng(1).normal(1, 1e-4, 20)
    oxygen, share = fv.Potential(3.5e-10, 110), np.array([0.3, 0.6])
    T_measured = [150, 200, 300, 400]
    return {
        "fluid": fv.fluid("R134a"),
        "binary": fv.fluid("R218/HFE347mcc"),
        "virial_fluid": fv.virial_fluid("R134a", "tsonopoulos", "orbey-vera"),
        "fixed_mixture": fv.mixture({"R32": 0.5, "R125": 0.5}, basis="mole"),
        "open_mixture": fv.mixture(["R32", "R125"], basis="mole"),
        "mixture_by_row": fv.mixture({"R32": share, "R125": 1 - share}, basis="mole"),
        "result": fv.fluid("R134a").evaluate(T=[320, -1], p=1e5, reference="IIR"),
        "summary": summary,
        "fit": fv.fit({"T": T, "p": p, "Z": Z}, "R134a"),
        "potential_fit": fv.fit_potential(
            T_measured, fv.second_virial(oxygen, T_measured), t_star=0
        ),
        "substance": fv.substance("oxygen"),
        "codes": (fv.Status.CONDENSED, fv.Phase.LIQUID),
        "messages": (caught[0].message, fv.FastvirialError("a bad job")),
        "names": {name: getattr(fv, name) for name in fv.__all__},
    }


if __name__ == "__main__":
    assert fv.__version__ == "0.1.0"
    for name, value in objects().items():
        Path(f"{name}.pickle").write_bytes(pickle.dumps(value))
