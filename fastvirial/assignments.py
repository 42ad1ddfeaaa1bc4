"""Items of the form NAME=VALUE, as flags and job files take them."""

from collections.abc import Iterable

from fastvirial.errors import FastvirialError


def assignment(what: str, item: str, example: str, may_be_empty: bool = False) -> tuple[str, str]:
    """The name and the value. `what` and `example` word the error.

    >>> assignment("--unit", " p = bar", "p=bar")
    ('p', 'bar')
    """
    name, equals, value = (part.strip() for part in item.partition("="))
    if not (name and equals and (value or may_be_empty)):
        raise FastvirialError(f"Cannot read {item!r} as {what}. Write NAME=VALUE, as in {example}.")
    return name, value


def assignments(
    what: str, items: Iterable[str], example: str, may_be_empty: bool = False
) -> dict[str, str]:
    """The values by name. No name may come twice."""
    found: dict[str, str] = {}
    for item in items:
        name, value = assignment(what, item, example, may_be_empty)
        if name in found:
            raise FastvirialError(f"{name} is given twice as {what}.")
        found[name] = value
    return found
