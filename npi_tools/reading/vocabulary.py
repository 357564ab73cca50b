"""English words that hint at what a column, a row or a label is.

A word alone never changes an answer. It ranks suggestions, or joins other evidence.
"""

import re
from collections.abc import Collection, Sequence


def _any(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(words.split())})s?\b")


GROUP = _any(
    "group grp dose dosage treatment trt treat arm condition conc concentration stage class "
    "cohort genotype diet site week day temperature temp"
)
VALUE = _any(
    "value y response score result signal outcome measurement reading answer rating time yield"
)
SCALE = _any("score grade category rating severity response outcome value answer level scale")
COUNT = _any("^n$ count freq frequency frequencies ^number$ ^num$ ^cases$ tally")
FREQUENCY = _any("^n$ freq")  # which, unlike "count", seldom name a measurement
PERSON = _any("subject subj usubjid patient participant person volunteer donor child")
UNIT = _any("id pid animal mouse rat dog cow pig sheep bird fish plant individual name")
REPLICATE = _any(
    "rep replicate replication repeat run trial well tube sample obs no nr index row r"
)
REMARKS = _any("note remark comment")
DROP = _any("exclude excluded exclusion omit outlier")
KEEP = _any("^include$ ^included$ ^keep$ ^filter$")  # SPSS saves its filter as "filter_$"
STACKED = _any("analyte variable dye marker measure assay gene parameter endpoint metric channel")
TIME = _any("time day week month year hour survival surv futime os pfs lifetime duration")
LIFETIME = _any("^time$ survival futime")
# The option that a flag's name points to. The first that fits is meant.
FLAGS = {
    "below": _any(r"below lod l?loq bdl blq nd non.?detect undetected limit left.cens\w*"),
    "censored": _any(r"(is)?censor\w* cen cnsr alive"),
    "status": _any(
        "status fustat event dead death died deceased delta observed fail failed failure relapse "
        "recurrence progressed uncensored"
    ),
}
OPPOSITES = {
    "status": _any("censored cnsr alive living survived"),
    "censored": _any("event dead death died observed failed"),
    "below": _any("detect detected"),
}
FLAG = _any("flag indicator qualifier")
FLAG_ENTRIES = {
    "below": re.compile(r"<|nd|bdl|<lo[dq]|non-?detect", re.IGNORECASE),
    "censored": re.compile(r">|\+|censored|suspended|(0:)?(alive|living)", re.IGNORECASE),
}
ID_NAME = re.compile(
    r"(?i:(.*[ _.]|subject|patient|sample)?id|row([ _.]?names?)?|subject|obs|rep(licate)?|#"
    r"|unnamed: 0|\.\.\.1)"
)
NO_LIMIT = re.compile(  # beyond a limit that the cell does not give
    r"n[./]?d\.?|b\.?d\.?l?\.?|bl[oq]q?d?|bql|lo[dq]|(not |non-?|un)detect(ed|able)?|undetermined"
    r"|tntc|ove?rflo?w|([<>]|below|above) ?([lu]?lo?[dq]|[mr]?dl|rl|limit|range|m..|detection.*)",
    re.IGNORECASE,
)
UNKNOWN = re.compile(
    r"[-?]+|unknown|missing|null|n\.a\.?|refused|do(n.?t| not) know|no answer|\(blank\)"
    r"|not (applicable|known|stated|recorded)",
    re.IGNORECASE,
)
NOT_A_DOSE = _any("blank standard std positive pos qc unknown other missing background all total")

CENTRE = _any("mean average avg median total subtotal sum")
MEAN = _any("mean avg sem stdev")  # which, unlike "average" or "SD", seldom name a group
WHOLE = _any("all overall")
SIZE = _any("n count")
SPREAD = _any(r"sd sem se std stdev stddev s\sd s\se\sm dev deviation error variance var cv ci iqr")
_SURE = (
    r"(sub ?)?totals?|sums?|(geo)?means?|averages?|avg|medians?|s ?e ?m"
    r"|st(an)?d?(ard)? ?(dev|err)\w*"
)
_LIKELY = (
    r"s ?[de]|std|n|count|min(imum)?|max(imum)?|range|var(iance|iation)?|c ?v|rsd|iqr"
    r"|all|overall|number|(\d+(th)? )?(ci|percentile|quartile)"
)
_FILLERS = re.compile(
    r"of|the|group|column|row|values?|sample|grand|geo(metric)?|lower|upper|coefficient"
)

_LADDERS = [
    "control|ctrl|placebo|vehicle|sham|untreated|none|no|absent|healthy|normal|well|baseline|"
    "benign|negative < very low|minimal|trace < low|mild|slight|small|light|early|young|some < "
    "medium|med|mid|middle|moderate|intermediate < high|severe|marked|large|heavy|late|old|"
    "advanced|treated|treatment|active|drug|exposed|diseased|disease|case|malignant|present|"
    "positive|yes|impaired < very high|very severe|extreme|critical",
    "strongly disagree < disagree < somewhat disagree < neutral|undecided|"
    "neither agree nor disagree < somewhat agree < agree < strongly agree",
    "very dissatisfied < dissatisfied < neutral < satisfied < very satisfied",
    "never < rarely|seldom < sometimes < often < usually|very often < always",
    "very poor|very bad < poor|bad < fair|average|ok < good < very good < excellent",
    "much worse < worse < same|unchanged < better|improved < much better",
    "before|pre|baseline < during < after|post",
    "none < partial < complete|full|total",
    "c|control < l|ld < m|md < h|hd",
    "zero < one|first < two|second < three|third < four|fourth < five|fifth",
    "- < +/- < + < ++ < +++ < ++++",
    "false < true",
]
_RANKS = [
    {word: i for i, rung in enumerate(ladder.split(" < ")) for word in rung.split("|")}
    for ladder in _LADDERS
]


def plain_words(name: str) -> str:
    """For example "below limit 2" for "belowLimit_2"."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=[A-Z][a-z]{2}|\d)", " ", name[:200])
    return " ".join(re.findall(r"[^\W_]+", parted.casefold()))


def says(name: str, *kinds: re.Pattern[str]) -> bool:
    words = plain_words(name)
    return any(kind.search(words) for kind in kinds)


def telling_words(labels: Sequence[str]) -> list[str]:
    """Each label without the words that all share: "low" for "low dose"."""
    parts = [plain_words(label).split() for label in labels]
    shared = set(*parts[:1]).intersection(*parts) | {"dose", "group"}
    return [" ".join(word for word in part if word not in shared) for part in parts]


def by_meaning(labels: Sequence[str]) -> list[str] | None:
    """Words such as low, medium and high in their usual order, or None if any is unfamiliar."""
    plain = [plain_words(label) or label for label in labels]
    # The first word may tell, as in "low (5 mg)". A lone dose is a treatment.
    leading = [re.sub(r"^\d.*", "treated", x).partition(" ")[0] for x in plain]
    for words in (plain, telling_words(labels), leading * (len(set(leading)) == len(labels))):
        for ranks in _RANKS:
            if words and all(word in ranks for word in words):
                return sorted(labels, key=lambda x: ranks[words[labels.index(x)]])
    return None


def is_heading(name: str) -> bool:
    """Whether this is a name for a column of groups, as "Dose (mg)" is, and not for one group."""
    words = plain_words(re.sub(r"[(\[].*", "", name))
    return bool(GROUP.fullmatch(re.sub(r" ([^\W\d]{2,3}|l|level|group)\b", "", words)))


def is_summary(text: str, labels: Collection[str] = ()) -> int:
    """2 for "Mean" or "Total", 1 for "SD" or "N", which are often something else, and else 0.

    The words of ``labels`` may stand beside it, as in "control mean". "Total protein" gets 0.
    """
    if re.search(r"\d ?min", text):  # minutes
        return 0
    for form in (re.sub(r"\(.*\)$", "", text), text):  # "Mean (g)", or "control (mean)"
        words = [x for x in plain_words(form).split() if not _FILLERS.fullmatch(x)]
        for bare in (" ".join(words), " ".join(x for x in words if x not in labels)):
            if re.fullmatch(rf"(({_SURE}|{_LIKELY})( |$)){{1,3}}", bare):
                return 1 + bool(re.search(rf"\b({_SURE})\b", bare))
    return 0
