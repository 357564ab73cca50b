"""An answer in sentences: how the next observations will fall, and whether chance explains it.

The two are kept apart. Only `evidence` speaks of the populations differing, and only from the test.
"""

from fractions import Fraction
from math import prod

from npi_core.results.answers import Answer
from npi_core.results.probabilities import Interval
from npi_core.text import listing, number, ordinal, p_value, probability, ratio


def extra_digits(result: Interval) -> int:
    """How many digits beyond the usual it takes to tell the lower from the upper."""
    lower, upper = result.fractions
    width, scale = upper - lower, upper * 50 if upper * 1000 < 1 else 1
    most = 6 if result.denominator else 4  # doubles are good to nine places
    return next((k for k in range(most) if width * 10 ** (4 + k) >= scale), most) if width else 0


def decimal(value: float | Fraction, towards: int = 0, extra: int = 0) -> str:
    return probability(*value.as_integer_ratio(), towards, extra)


def ends(result: Interval) -> tuple[str, str]:
    """The two probabilities. Outer values are rounded outwards and marked."""
    outer, extra = not getattr(result, "exact", True), extra_digits(result)
    lower, upper = result.fractions
    if not (result.denominator or outer):  # a double's last digits are only rounding
        lower, upper = (Fraction(f"{float(x):.12g}") for x in (lower, upper))
    return "≥" * outer + decimal(lower, -outer, extra), "≤" * outer + decimal(upper, outer, extra)


def span(result: Interval) -> str:
    lower, upper = ends(result)
    return f"{lower.replace('≥', 'at least ')} to {upper.replace('≤', 'at most ')}"


def fraction(value: Fraction) -> str:
    """With its two integers, while they are short."""
    return ratio(*value.as_integer_ratio()) if value.denominator < 10**6 else decimal(value)


def chance(result: Answer) -> str:
    return "not computed" if result.chance is None else fraction(result.chance)


def empirical(result: Answer) -> str:
    if result.empirical_count is not None:
        return ratio(result.empirical_count, prod(result.sizes), extra_digits(result))
    return "not computed" if result.empirical is None else decimal(result.empirical)


def confidence(result: Answer) -> str:
    if result.confidence is None:
        return "–"
    return " to ".join(
        decimal(end, way) for end, way in zip(result.confidence, (-1, 1), strict=True)
    )


def p_equals(p: float) -> str:
    return "p > 0.9999" if p > 0.9999 else f"p = {p_value(p)}".replace("= <", "< ")


def subject(result: Answer) -> str:
    """What is put in order, such as "the medians of the next 3 observations"."""
    options = result.design.options
    m, r = options.next or 1, options.kth
    if options.quantile is not None:
        p = options.quantile
        text = "the populations' " + ("medians" if p == 0.5 else f"{number(p)}-quantiles")
    elif m == 1:
        text = "the next observations"
    else:
        which = "medians" if r is None or 2 * r == m + 1 else f"{ordinal(r)} smallest"
        which = {1: "smallest", m: "largest"}.get(r or 0, which)
        text = f"the {which} of the next {m:,} observations from each group"
    if result.at:
        text += f" at {listing(f'{name} = {number(x)}' for name, x in result.at.items())}"
    return text + " in one stratum, drawn at random," * bool(result.strata)


def prediction(result: Answer) -> str:
    """What NPI says."""
    who, (lower, upper) = subject(result), result.fractions
    opening = who[0].upper() + who[1:]
    exact = result.exact and (result.never_falls is None or result.never_falls.exact)
    outer = " These are guaranteed outer values, and not exact." * (not exact)
    if result.never_falls is not None:
        if result.cannot_rise:
            return (
                f"{opening} never fall with probability {span(result.never_falls)}. They cannot "
                "rise at every step, with fewer categories than groups."
            ) + outer
        return (
            f"{opening} rise at every step with probability {span(result)}, and never fall with "
            f"probability {span(result.never_falls)}.{outer}"
        )
    odds = ": more likely than not" if lower > 0.5 else ": less likely than not" * (upper < 0.5)
    # For two groups, or for medians, alike groups would often earn these words by luck alone.
    odds *= len(result.order) > 2 and not result.design.several
    return f"{opening} fall in this order with probability {span(result)}{odds}.{outer}"


def is_evidence(result: Answer) -> bool:
    return result.p_alike is not None and result.p_alike <= result.significance_level


def evidence(result: Answer) -> str:
    """Whether alike groups could have given the pattern."""
    p, how = result.trend.p, result.trend.how
    if p is None:
        return f"Whether chance could explain the pattern is not tested: {how}."
    level = f"at the {number(100 * result.significance_level)}% level"
    whole = " The test compares whole groups, and not just those values." * result.design.several
    if not is_evidence(result):
        return (
            f"Chance could explain any trend towards this order: {p_equals(p)} ({how}), not "
            f"significant {level}. That does not show that the groups are alike.{whole}"
        )
    return (
        f"Chance is an unlikely explanation: {p_equals(p)} ({how}), significant {level}."
        + " That supports an overall trend, and not every step." * (len(result.order) > 2)
        + whole
    )


def verdict(result: Answer) -> str:
    """Both answers, as one paragraph."""
    return f"{prediction(result)} {evidence(result)}"
