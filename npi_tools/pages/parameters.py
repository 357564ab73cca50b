"""Check what papermill injects. It only warns of a misspelt name, and passes on raw strings."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from npi_core.errors import InputError
from npi_core.inputs.options import OPTIONS
from npi_core.inputs.settings import whole

__all__ = ["check_parameters", "whole"]

_INJECTED = "# Parameters\n"
# Saved notebooks may set these in any cell.
_ALWAYS = [
    "group",
    "value",
    "order",
    "event",
    "ties",
    "wide",
    "sheet",
    "decimal",
    "encoding",
    "work_limit",
]


def assigned(source: str) -> list[str]:
    """The names to which a cell assigns."""
    return re.findall(r"(?m)^([\w-]+)(?::[^=\n]+)? *=", source)


def refuse_unknown(given: Iterable[str], known: list[str]) -> None:
    for name in given:
        if name not in known:
            cause = f"This notebook has no parameter {name!r}."
            if close := get_close_matches(name, known, 1):
                cause += f" Did you mean {close[0]!r}?"
            raise InputError(cause, f"It takes: {', '.join(known) or 'none'}.")


def check_parameters(namespace: Mapping[str, Any]) -> None:
    """Refuse a parameter that the notebook does not have. Pass its ``globals()``."""
    history = namespace.get("In", [])
    # papermill puts its cell straight after the notebook's own parameters.
    for before, source in list(pairwise(history))[-2:]:
        if source.startswith(_INJECTED):
            refuse_unknown(assigned(source), assigned(before))


def options_in(namespace: Mapping[str, Any]) -> dict[str, Any]:
    """The options among a notebook's parameters. Its other variables may have their names."""
    cells = [assigned(source) for source in namespace.get("In", [])]
    declared = {name for names in cells if "data" in names for name in names} or namespace
    return {
        name: namespace[name]
        for name in OPTIONS
        if name in namespace and (name in declared or name in _ALWAYS)
    }
