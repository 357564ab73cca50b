"""Choose between the two renderers, which have the same three functions."""

from types import ModuleType

from npi_core.errors import InputError
from npi_tools.publish import builtin, pandoc, quarto


def choose(renderer: str) -> ModuleType:
    if renderer != "builtin" and quarto.find():
        return quarto
    if renderer == "quarto":
        raise InputError("Quarto was not found. Install it, or use --renderer builtin.")
    pandoc.find()  # so that its absence is told before any notebook runs
    return builtin
