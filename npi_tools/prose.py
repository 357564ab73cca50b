"""Computed sentences, in which every inserted value stays plain text."""

from collections.abc import Mapping
from inspect import cleandoc
from string import Formatter
from typing import Any

from IPython.display import display

from npi_core.errors import Caution
from npi_core.tables import Markup, Table
from npi_core.text import escape, visible
from npi_tools.voices import in_a_notebook


class _Escaping(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Table):
            return value.markdown()
        if isinstance(value, Markup):
            return value
        return escape(format(value, format_spec))


def say(template: str, *values: Any, **named: Any) -> None:
    """Show Markdown, with values put into its ``{}`` as by `str.format`."""
    show(_Escaping().format(cleandoc(template), *values, **named))


def note(text: str, terminal: str = "") -> None:
    """Show a remark on the user's data. The command line repeats it, or says ``terminal``."""
    worded = in_a_notebook().word(text)
    repeated = visible(terminal or worded)
    if isinstance(text, Caution):
        show(f"> **Caution.** {escape(worded)}", {"npi_note": f"Warning: {repeated}"})
    else:
        show(escape(worded), {"npi_note": f"Note: {repeated}"})


def show(markdown: str, metadata: Mapping[str, str] | None = None) -> None:
    if markdown:
        # The blank lines keep neighbouring outputs apart when a renderer joins them.
        display({"text/markdown": f"\n{markdown}\n\n"}, raw=True, metadata=metadata)
