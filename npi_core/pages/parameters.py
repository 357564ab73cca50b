"""Check what papermill injects. It only warns of a misspelt name, and passes on raw strings."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from npi_core.errors import InputError

_INJECTED = "# Parameters\n"


def assigned(source: str) -> list[str]:
    return re.findall(r"(?m)^([\w-]+)(?::[^=\n]+)? *=", source)


def refuse_unknown(given: Iterable[str], known: list[str]) -> None:
    for name in given:
        if name not in known:
            close = "".join(f" Did you mean {k!r}?" for k in get_close_matches(name, known, 1))
            takes = ", ".join(known) or "none"
            raise InputError(f"This notebook has no parameter {name!r}.{close} It takes: {takes}.")


def check_parameters(namespace: Mapping[str, Any]) -> None:
    """Refuse a parameter that the notebook does not have. Pass its ``globals()``."""
    history = namespace.get("In", [])
    # papermill puts its cell straight after the notebook's own parameters.
    for before, source in list(zip(history, history[1:], strict=False))[-2:]:
        if source.startswith(_INJECTED):
            refuse_unknown(assigned(source), assigned(before))


def flag(name: str, setting: Any) -> bool:
    words = {"true": True, "1": True, "false": False, "0": False}
    if str(setting).lower() not in words:
        raise InputError(f"{name} must be true or false, not {setting!r}.")
    return words[str(setting).lower()]


def whole(name: str, setting: Any, least: int = 0) -> int:
    try:
        if float(setting).is_integer() and float(setting) >= least:
            return int(setting) if str(setting).isdigit() else int(float(setting))
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must be a whole number from {least} up, not {setting!r}.")
