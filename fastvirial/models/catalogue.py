"""Finding a fluid by name. The index is a list of names; only the chosen model file is read."""

import json
import os
import re
from functools import cache
from pathlib import Path

from fastvirial.errors import FastvirialError, suggestion
from fastvirial.models.fluid import Fluid
from fastvirial.models.modelfile import read_model

LIBRARY: Path = Path(__file__).parent.parent / "library"


def name_key(name: str) -> str:
    """R-134a, r134a and 'R 134a' are one name, and so are R1234ze(E) and R1234zeE."""
    return re.sub(r"[\s\-‐‑–_(),]", "", name).casefold()


@cache
def index() -> dict[str, dict]:
    """For each fluid: its `aliases`, and its `models`' files by model name, most accurate first."""
    return json.loads((LIBRARY / "index.json").read_text(encoding="utf-8"))


@cache
def _spellings() -> dict[str, str]:
    aliases = {alias: name for name, entry in index().items() for alias in entry["aliases"]}
    return aliases | {name: name for name in index()}


@cache
def _names_by_key() -> dict[str, str]:
    return {name_key(spelling): name for spelling, name in _spellings().items()}


def library_name(name: str) -> str:
    """The library's own name for a name, an alias or a CAS number."""
    if found := _names_by_key().get(name_key(name)):
        return found
    parts = [_names_by_key().get(name_key(part)) for part in name.split("/")]
    if len(parts) > 1 and all(parts):
        joined, swapped = "/".join(map(str, parts)), "/".join(map(str, parts[::-1]))
        if joined in index():
            return joined
        if swapped in index():
            raise FastvirialError(
                f"The library has this binary as {swapped}, with x the fraction of {parts[-1]}."
            )
        raise FastvirialError(
            f"The library has no fitted model of {name}. For a predictive one use "
            "fastvirial.mixture(), or --basis on the command line."
        )
    raise FastvirialError(
        f"Unknown fluid {name!r}.{suggestion(name, _spellings())} `fastvirial fluids` lists them."
    )


def fluids() -> list[str]:
    """The names in the library."""
    return list(index())


@cache
def _load(file: str) -> Fluid:
    return Fluid(read_model(LIBRARY / file))


def fluid(name: str | os.PathLike[str], model: str | None = None) -> Fluid:
    """A fluid by name, alias or CAS number in any case, or from a model file's path.

    Without `model`, a library fluid comes with its most accurate one.
    """
    if not isinstance(name, str | os.PathLike):
        raise FastvirialError(f"A fluid is given by its name or its file's path, not by {name!r}.")
    if isinstance(name, os.PathLike) or name.lower().endswith(".toml") or _is_other_file(name):
        loaded = Fluid(read_model(Path(name)))
        if model is not None and name_key(model) != name_key(loaded.model.model):
            raise FastvirialError(f"{name} holds the model {loaded.model.model!r}, not {model!r}.")
        return loaded
    found = library_name(name)
    files = index()[found]["models"]
    file = next(iter(files.values())) if model is None else files.get(model.lower())
    if file is None:
        raise FastvirialError(f"{found} has no model {model!r}. It has: {', '.join(files)}.")
    return _load(file)


def _is_other_file(name: str) -> bool:
    return name_key(name) not in _names_by_key() and os.path.isfile(name)
