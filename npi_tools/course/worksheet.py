"""Pieces of page layout for handouts and quiz papers, as Markdown with raw Typst in it."""

from collections.abc import Iterable


def _typst(code: str) -> str:
    return f"```{{=typst}}\n{code}\n```"


NEW_PAGE = _typst("#pagebreak()")


def title(main: str, subtitle: str) -> str:
    return f'---\ntitle: "{main}"\nsubtitle: "{subtitle}"\n---'


def room(centimetres: float) -> str:
    """Empty space in which to work."""
    return _typst(f"#v({centimetres}cm)")


def blanks(labels: Iterable[str]) -> str:
    """A dotted line to write on, after each label."""
    line = "`#box(width: 5cm, repeat[.])`{=typst}"
    return "\n\n".join(f"{label}: {line}" for label in labels)


def together(blocks: Iterable[str]) -> str:
    """Blocks that must stay on one page."""
    opening = _typst("#block(breakable: false, width: 100%, below: 1.6em)[")
    return "\n\n".join([opening, *blocks, _typst("]")])


def small(markdown: str) -> str:
    opening = _typst("#[#set text(size: 9pt); #set table(inset: 3pt)")
    return "\n\n".join([opening, markdown, _typst("]")])
