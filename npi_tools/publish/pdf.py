"""Typeset Markdown as PDF: pandoc writes Typst, and the Typst library compiles it."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import typst

from npi_core.errors import BuildError
from npi_tools.publish import pandoc
from npi_tools.publish.notebooks import THEME


def from_markdown(markdown: str, folder: Path | None = None, options: Sequence[str] = ()) -> bytes:
    """An A4 document. The same input gives the same bytes, on any day and with any system fonts.

    A YAML block may give a ``title`` and a ``subtitle``. Raw Typst blocks are allowed. Images are
    read from ``folder``, by relative paths, and ``options`` are further options for pandoc.
    """
    source = pandoc.run(
        markdown,
        "--from=markdown",
        "--to=typst-citations",  # pandoc sets any citations, so that they match the site's
        f"--template={THEME / 'page.typ'}",
        "--columns=100000",  # or long rows would give every column the same width
        *options,
        name="the PDF",
    )
    with tempfile.TemporaryDirectory() as empty:
        try:
            compiler = typst.Compiler(source, root=folder or Path(empty), ignore_system_fonts=True)
            document = compiler.compile(format="pdf")
        except RuntimeError as error:
            raise BuildError(f"Cannot typeset the PDF: {error}") from None
    assert isinstance(document, bytes)
    return document
