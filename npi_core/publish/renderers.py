"""Choose between the two renderers, which have the same three functions."""

from types import ModuleType

from npi_core.errors import InputError
from npi_core.publish import builtin, quarto


def choose(renderer: str) -> ModuleType:
    if renderer != "builtin" and quarto.find():
        return quarto
    if renderer == "quarto":
        raise InputError("Quarto was not found. Install it, or use --renderer builtin.")
    return builtin
