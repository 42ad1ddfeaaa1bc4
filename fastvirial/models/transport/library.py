"""The library's transport data, which has files of its own so that it is refitted on its own."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

from fastvirial.files.toml import from_toml, read_toml
from fastvirial.models.library import LIBRARY, is_library_name, library_name
from fastvirial.models.schema import Model
from fastvirial.models.transport.data import Transport


def transport_file(name: str) -> Path:
    return LIBRARY / "transport" / f"{re.sub(r'[()/]', '', name)}.toml"


@cache
def library_transport(name: str) -> Transport | None:
    """By any name of a library fluid."""
    if not is_library_name(name) or not (path := transport_file(library_name(name))).exists():
        return None
    return from_toml(Transport, read_toml(path), str(path))


def with_library_transport(model: Model) -> Model:
    """A library model whose equations carry their transport data, and so are saved with it."""
    equations = (replace(one, transport=library_transport(one.name)) for one in model.equations)
    return replace(model, equations=tuple(equations))
