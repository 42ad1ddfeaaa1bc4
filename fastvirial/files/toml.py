"""TOML files as dataclasses, with errors that name the file and the key."""

import dataclasses
import json
import re
import tomllib
import types
import typing
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from fastvirial.errors import FastvirialError, suggestion
from fastvirial.files.text import read_text
from fastvirial.files.toml_slips import explain, misreadings

Data = TypeVar("Data")
_WORDS = {float: "a number", int: "a whole number", str: "text in quotes", bool: "true or false"}


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        content = tomllib.loads(text)
    except ValueError as error:  # TOMLDecodeError, or a number of thousands of digits
        raise FastvirialError(
            f"{path} is not valid TOML: {error}. {explain(text, str(error))}"
        ) from None
    except RecursionError:
        raise FastvirialError(f"{path} nests its lists or tables too deeply.") from None
    for problem in misreadings(text):
        raise FastvirialError(f"{path}, {problem}")
    return content


def check_format_version(path: Path, version: Any, newest: int) -> None:
    if type(version) is not int or version < 1:
        raise FastvirialError(f"{path}: format_version must be a whole number, not {version!r}.")
    if version > newest:
        raise FastvirialError(
            f"{path} has format_version {version}, and this fastvirial reads up to {newest}. "
            "Upgrade fastvirial."
        )


def respell(table: dict[str, Any], known: Collection[str]) -> dict[str, Any]:
    """The table with its keys as `known` spells them, whatever their case, hyphens or spaces."""
    if all(name in known for name in table):
        return table
    spellings = {name.casefold(): name for name in known}
    respelt: dict[str, Any] = {}
    for name, value in table.items():
        key = name if name in known else spellings.get(re.sub("[- ]", "_", name.casefold()), name)
        if key in respelt:
            raise FastvirialError(f"the key {key} is given twice, in different spellings.")
        respelt[key] = value
    return respelt


@cache
def _field_types(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind)


def from_toml(kind: type[Data], content: Any, source: str) -> Data:
    """Build the dataclass `kind`, refusing unknown keys, missing keys and wrong types."""
    try:
        return _convert(kind, content, "")
    except FastvirialError as error:
        raise FastvirialError(f"{source}: {error}") from None


def _convert(kind: Any, value: Any, key: str) -> Any:
    def require(holds: bool, wanted: str) -> None:
        if not holds:
            quoted = kind in (int, float, bool) and isinstance(value, str)
            advice = " Leave out the quotes, and write decimals with a point." if quoted else ""
            raise FastvirialError(f"{key.lstrip('.')} must be {wanted}, not {value!r:.60}.{advice}")

    if kind is int and type(value) is float and value.is_integer():
        return int(value)
    if kind in _WORDS:
        require(type(value) is kind or (kind is float and type(value) is int), _WORDS[kind])
        return kind(value)
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):  # only `X | None` occurs
        return _convert(parts[0], value, key)
    if origin is typing.Literal:
        value = value.strip().lower() if isinstance(value, str) and value not in parts else value
        require(value in parts, " or ".join(map(repr, parts)))
        return value
    if origin is tuple:
        require(isinstance(value, list), "a list")
        if parts == (float, ...) and all(type(item) is float for item in value):
            return tuple(value)
        parts = (parts[0],) * len(value) if parts[-1] is ... else parts
        require(len(value) == len(parts), f"a list of {len(parts)}")
        return tuple(_convert(part, value[k], f"{key}[{k}]") for k, part in enumerate(parts))
    if kind is Any:
        return value
    require(isinstance(value, dict), "a table")
    if origin is dict:
        return {name: _convert(parts[1], item, f"{key}.{name}") for name, item in value.items()}
    known = _field_types(kind)
    value = respell(value, known)
    for name in (name for name in value if name not in known):
        raise FastvirialError(f"unknown key {f'{key}.{name}'[1:]}.{suggestion(name, known)}")
    for field in dataclasses.fields(kind):
        if field.name not in value and field.default is field.default_factory:
            raise FastvirialError(f"the key {f'{key}.{field.name}'[1:]} is missing.")
    return kind(**{name: _convert(known[name], value[name], f"{key}.{name}") for name in value})


def _literal(value: Any) -> str:
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, tuple | list):
        if value and isinstance(value[0], tuple | list | str):
            return "[\n" + "".join(f"  {_literal(item)},\n" for item in value) + "]"
        return f"[{', '.join(map(_literal, value))}]"
    return repr(float(value)) if isinstance(value, float) else str(value)


def to_toml(data: Any, prefix: str = "") -> str:
    """A dataclass as TOML. Fields that are None or empty are left out."""
    keys, tables = "", ""
    for field in dataclasses.fields(data):
        value, name = getattr(data, field.name), prefix + field.name
        if value is None or (isinstance(value, tuple | dict) and not value):
            continue
        if dataclasses.is_dataclass(value):
            tables += f"\n[{name}]\n{to_toml(value, f'{name}.')}"
        elif isinstance(value, dict):
            tables += f"\n[{name}]\n"
            tables += "".join(f"{_literal(k)} = {_literal(item)}\n" for k, item in value.items())
        elif isinstance(value, tuple) and dataclasses.is_dataclass(value[0]):
            tables += "".join(f"\n[[{name}]]\n{to_toml(item, f'{name}.')}" for item in value)
        else:
            keys += f"{field.name} = {_literal(value)}\n"
    return keys + tables
