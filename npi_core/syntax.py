"""Read and write events such as ``A < B < C > D`` or ``control < low, control < high``."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from npi_core.errors import InputError
from npi_core.samples import require_known

_LABEL = re.compile(
    r"""\s*(?: "(?P<double>(?:[^"]|"")*)" | '(?P<single>(?:[^']|'')*)' | (?P<bare>[^<>,]*) )
        \s*(?P<sign>[<>,]|\Z)""",
    re.VERBOSE,
)
_EXAMPLE = "Write it like 'A < B < C > D' or 'A < B, A < C'."
HINT = " The only signs are < and >; put a label that holds <, > or a comma in quotes."


def read_event(event: Any, known: Mapping[str, Any] | None) -> tuple[list[tuple[str, str]], str]:
    """The (smaller, larger) pairs of an event given as text or as pairs, and its tidy text."""
    clauses = _clauses(event) if isinstance(event, str) else _from_pairs(event)
    pairs, texts = [], []
    for clause in clauses:
        labels, signs = clause[0::2], clause[1::2]
        if known is not None:
            require_known(labels, known, HINT if isinstance(event, str) else "")
        if not signs:
            raise InputError(f"The event compares {labels[0]!r} with nothing. {_EXAMPLE}")
        for left, sign, right in zip(labels, signs, labels[1:], strict=False):
            pairs.append((left, right) if sign == "<" else (right, left))
        texts.append(" ".join(part if i % 2 else quoted(part) for i, part in enumerate(clause)))
    return pairs, ", ".join(texts)


def event_labels(text: str) -> list[str]:
    """The labels in an event, as they first appear."""
    return list(dict.fromkeys(label for clause in _clauses(text) for label in clause[0::2]))


def quoted(label: str) -> str:
    """A label as it must be typed in an event."""
    if re.search(r"""[<>,]|^["'\s]|\s$|^$""", label):
        return '"' + label.replace('"', '""') + '"'
    return label


def _clauses(text: str) -> list[list[str]]:
    clauses: list[list[str]] = [[]]
    for match in _LABEL.finditer(text):
        if match["bare"] is None:
            mark = '"' if match["single"] is None else "'"
            label = (match["double"] or match["single"] or "").replace(mark * 2, mark)
        elif not (label := match["bare"].strip()):
            place = match.start("sign") + 1
            raise InputError(f"The event {text!r} lacks a label at character {place}. {_EXAMPLE}")
        clauses[-1].append(label)
        if not match["sign"]:
            break
        if match["sign"] == ",":
            clauses.append([])
        else:
            clauses[-1].append(match["sign"])
    return clauses


def _from_pairs(event: Any) -> list[list[str]]:
    pairs = list(event) if isinstance(event, Iterable) else []
    if not pairs or not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise InputError("An event is text, or a list of (smaller, larger) pairs of labels.")
    return [[str(smaller), "<", str(larger)] for smaller, larger in pairs]
