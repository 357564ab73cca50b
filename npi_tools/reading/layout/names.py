"""The few names that have a documented meaning. Each must be a cell's whole text."""

import re
from collections.abc import Collection, Sequence

from npi_tools.reading.table import Column, as_text

_IDENTIFIER = re.compile(
    r"(?i:(.*[ _.]|subject|patient|sample)?id|row([ _.]?names?)?|subject|obs|rep(licate)?|#"
    r"|unnamed: 0|\.\.\.1)|.*[a-z]ID"
)
# These could name a group too, so they count only above the numbers 1, 2, 3 and so on.
_COUNTER = re.compile(r"(?i)patient|participant|animal|mouse|rat|sample|run|trial|n[or]\.?|index")
_HEADING = re.compile(r"(?i)(group|treatment|dose|conc(entration|\.)?) ?([(\[].*|[a-zµ]{1,2}g)?")

_CENTRE = r"(sub ?)?totals?|sums?|(geo)?means?|averages?|avg|medians?"
_STANDARD_ERROR = r"s ?e ?m|st(an)?d?(ard)? ?(dev|err)\w*"
_SPREAD = rf"{_STANDARD_ERROR}|s ?[de]|std|var(iance|iation)?|c ?v|rsd|iqr|(\d+ )?ci"
_OTHER = r"n|count|number|min(imum)?|max(imum)?|range|all|overall|(\d+(th)? )?(percentile|quartile)"
_FILLER = re.compile(
    r"of|the|group|column|row|values?|sample|grand|geo(metric)?|lower|upper|coefficient"
)


def numbers_rows(column: Column, fewest: int = 4) -> bool:
    """Whether a column counts up in ones, from 0 or from 1."""
    texts = [as_text(cell) for cell in column.cells[:1000]]
    if len(texts) < fewest or texts[0] not in ("0", "1"):
        return False
    return all(text == str(i) for i, text in enumerate(texts, int(texts[0])))


def is_identifier(column: Column) -> bool:
    if _IDENTIFIER.fullmatch(column.name):
        return True
    return bool(_COUNTER.fullmatch(column.name)) and numbers_rows(column, fewest=2)


def is_heading(name: str) -> bool:
    """Whether this stands above the groups' labels, as "Dose (mg)" does."""
    return bool(_HEADING.fullmatch(name))


def is_series(names: Sequence[str]) -> bool:
    """Whether names differ only in a final number, letter or numeral, as replicates' names do."""
    stems = {re.sub(r"(\d+|\b[A-Za-z]|\b[IVX]+)$", "", name) for name in names}
    return len(stems) < 2


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text[:200].casefold())


def is_summary(text: str, labels: Collection[str] = ()) -> bool:
    """Whether this names a summary, as "Mean (g)" and "SD" do and "Total protein" does not.

    The words in ``labels`` may stand beside it, as in "control mean".
    """
    if re.search(r"\d ?min", text):  # minutes
        return False
    pattern = rf"(({_CENTRE}|{_SPREAD}|{_OTHER})( |$)){{1,3}}"
    for form in (re.sub(r"\(.*\)$", "", text), text):
        words = [word for word in words_of(form) if not _FILLER.fullmatch(word)]
        others = [word for word in words if word not in labels]
        if re.fullmatch(pattern, " ".join(words)) or re.fullmatch(pattern, " ".join(others)):
            return True
    return False


def names_centre(summary: str) -> bool:
    return _holds(_CENTRE, summary)


def names_spread(summary: str) -> bool:
    return _holds(_SPREAD, summary)


def is_unmistakable(summary: str) -> bool:
    """True of "Mean" and "SEM", but not of "SD" or "N", which may be a strain of rat or a no."""
    return _holds(f"{_CENTRE}|{_STANDARD_ERROR}", summary)


def _holds(pattern: str, text: str) -> bool:
    return bool(re.search(rf"\b({pattern})\b", " ".join(words_of(text))))
