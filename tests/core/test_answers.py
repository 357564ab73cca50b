"""What an answer says, in words and as plain data."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from scipy.stats import mannwhitneyu

from npi_core import ordering, rank_orderings, summary
from npi_core.results import remarks
from npi_core.results.conclusions import claims_trend
from npi_tools import datasets

GROUPS = {"a": [1, 4, 6, 7], "b": [4, 4, 8, 9], "c": [3, 7, 10, 12]}


def test_results_make_a_clean_frame_with_the_keys_of_the_json(npi):
    found = json.loads(npi("order", ROOT / "data" / "spray.csv", "--json").stdout)
    record = ordering(datasets.load("spray")).to_dict()
    assert record | {key: found[key] for key in ("order_from", "interpretation")} == {
        key: found[key] for key in record
    }
    frame = pd.DataFrame(result.to_dict() for result in rank_orderings(GROUPS))
    assert len(frame) == 6 and (frame[["lower", "p_alike", "chance"]].dtypes == "float64").all()


def test_evidence_is_worked_out_only_when_asked_for():
    result = ordering(GROUPS)
    assert not {"trend", "estimate"} & vars(result).keys()
    assert result.p_alike == ordering({k: x[::-1] for k, x in GROUPS.items()}).p_alike


def test_a_later_change_to_the_data_does_not_reach_the_result():
    groups = {label: np.array(x, float) for label, x in GROUPS.items()}
    result = ordering(groups)
    groups["a"] += 100
    assert result.to_dict() == ordering(GROUPS).to_dict()


def test_groups_pairs_and_ties():
    result = ordering(GROUPS)
    assert (result.tied_values, result.tied_observations) == (2, 5)
    assert (result.groups[0]["median"], result.groups[0]["quartiles"]) == (5, [3.25, 6.25])
    assert list(result.neighbours) == [("a", "b"), ("b", "c")]
    assert result.neighbours["b", "c"].upper == ordering(GROUPS, order=["b", "c"]).upper
    assert list(ordering(GROUPS, event="a < b > c").neighbours) == [("a", "b"), ("c", "b")]


def test_quartiles_allow_for_censoring():
    lives = ordering({"a": [1, "2+", 3, 4, "5+"], "b": [9]}).groups[0]
    assert (lives["median"], lives["quartiles"], lives["censored"]) == (4, [3, None], 2)
    assays = ordering({"a": [-1, "<-2", -3, -4, "<-5"], "b": [9]}).groups[0]
    assert (assays["median"], assays["quartiles"]) == (-4, [None, -3])


def test_the_level_decides_what_counts_as_evidence():
    p = ordering(GROUPS).p_alike
    assert "is rejected" in summary.evidence(ordering(GROUPS, level=p + 0.01))
    assert "is not rejected" in summary.evidence(ordering(GROUPS, level=p - 0.01))


def test_a_ranking_allows_for_the_picking():
    best = rank_orderings(GROUPS)[0]
    assert best.p_alike > ordering(GROUPS, order=best.order).p_alike
    assert "all 6 orderings" in summary.evidence(best)


def test_what_cannot_be_had_is_none_with_the_reason():
    groups = {j: np.arange(20) + j / 100 for j in range(40)}
    result = ordering(groups, event=[(j, j + 20) for j in range(20)])
    assert result.confidence is None and "too large" in result.absent["confidence"]


def test_categories_answer_both_questions():
    result = ordering(GROUPS, ordinal=True)
    weak = ordering(GROUPS, ordinal=True, event="a <= b <= c")
    assert result.never_falls.lower == weak.lower > result.lower and weak.never_falls is None
    assert result.to_dict()["never_falls"]["upper_count"] == weak.upper_count
    assert " and ".join(summary.ends(weak)) in summary.prediction(result)
    assert "a different quantity" in " ".join(repr(result).split())


def test_an_impossible_strict_order_gives_way_to_the_non_decreasing_one():
    result = ordering([[1, 1], [1, 2], [2, 2]], ordinal=True, levels=[1, 2])
    lower = summary.ends(result.never_falls)[0]
    assert result.upper == 0 and "X1 <= X2 <= X3" in repr(result).splitlines()[0]
    assert f"Lower probability  {lower}" in repr(result) and "1 (3) and 2 (3)" in repr(result)
    assert summary.result_table(result).rows[0][1].startswith(lower)
    assert summary.groups_table(result).rows[0][4] == "X1 <= X2"
    assert summary.ranking_table([(result.event, result)]).rows[0][1] == lower


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"next": 3}, "the medians of the next 3"),
        ({"next": 4, "kth": 2}, "the 2nd smallest of the next 4"),
        ({"next": 3, "kth": 3}, "the largest of the next 3"),
        ({"quantile": 0.25}, "populations' 0.25-quantiles"),
    ],
)
def test_the_sentence_names_what_is_put_in_order(options, words):
    result = ordering(GROUPS, **options)
    assert words in summary.prediction(result)
    assert result.to_dict()["lower_count"] is None


def test_categories_are_suggested_only_for_a_few_values():
    rng = np.random.default_rng(1)
    assert "ordinal=True" in remarks.ordinal_hint(ordering(rng.integers(5, size=(3, 20)).tolist()))
    assert not remarks.ordinal_hint(ordering(rng.integers(40, size=(3, 60)).tolist()))


@pytest.mark.parametrize("name", ["three-groups", "spray", "jt4", "motorettes"])
def test_the_terminal_answer_fits_one_screen(npi, name):
    lines = npi("order", ROOT / "data" / f"{name}.csv").stdout.splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 100


@pytest.mark.parametrize("options", [{"quantile": 0.9}, {"next": 3}])
def test_no_test_is_offered_as_support_for_what_it_does_not_test(options):
    result = ordering([np.arange(20), np.arange(20) + 10.5, np.arange(20) + 21], **options)
    assert result.p_alike < 1e-4 and not claims_trend(result)
    for text in (repr(result), summary.verdict(result), summary.groups_table(result).text()):
        assert "rejected" not in text and "<0.0001" not in text and "p <" not in text
    assert [pair["p"] for pair in result.to_dict()["neighbours"]] == [None, None]


def test_each_dose_is_tested_against_the_control_with_holms_adjustment():
    groups = {"control": [1, 2, 3, 4.5], "low": [2.5, 3.5, 5, 6], "high": [7, 8, 9, 10]}
    pairs = ordering(groups, event="control < low, control < high").to_dict()["neighbours"]
    low, high = (
        mannwhitneyu(groups[dose], groups["control"], alternative="greater").pvalue
        for dose in ("low", "high")
    )
    assert [pair["p"] for pair in pairs] == pytest.approx([low, 2 * high])


def test_a_censored_trend_is_claimed_only_if_both_tests_agree():
    rng = np.random.default_rng(3)
    wide = np.sort(rng.lognormal(-0.3, 1.5, 200)).tolist()
    narrow = rng.lognormal(0, 0.2, 200).tolist()
    result = ordering({"wide": [*wide[:-1], f"{wide[-1]}+"], "narrow": narrow})
    assert result.p_peto < 0.05 < 0.5 < result.p_alike and not claims_trend(result)
    assert "survival curves cross" in summary.evidence(result) and "time 0" in repr(result)
    assert result.to_dict()["p_peto"] == result.p_peto and ordering(GROUPS).p_peto is None


def test_a_p_value_at_the_floor_of_the_permutations_is_an_inequality():
    best = rank_orderings([np.arange(6) + 10 * j for j in range(3)])[0]
    assert best.trend.method == "permutation" and "p ≤ 0.0001" in summary.evidence(best)


def test_long_fractions_are_left_to_the_json():
    result = ordering([np.arange(300) + j / 4 for j in range(3)])
    assert "/" not in repr(result) and result.to_dict()["denominator"] == 301**3


def test_too_few_categories_are_ranked_by_never_falling(npi):
    text = "group,value,other\n" + "a,2,1\nb,1,1\nc,1,1\na,2,1\nb,2,2\nc,1,2\n" * 2
    words = "rank", "-", "--ordinal", "--group", "group", "--value", "value"
    shown = npi(*words, stdin=text).stdout
    assert "highest lower probability is c <= b <= a." in shown
    rows = pd.read_csv(io.StringIO(npi(*words, "--csv", stdin=text).stdout))
    assert rows.never_falls_lower.is_monotonic_decreasing and rows.never_falls_lower[0] > 0
    markers = npi(
        "compare", *words[1:], "--value", "other", "--order", "a,b,c", "--json", stdin=text
    )
    assert json.loads(markers.stdout)[0]["marker"] == "other"


def test_a_shared_first_place_is_said_to_be_shared(npi):
    shown = npi("rank", "-", stdin="group,value\na,5\nb,5\nc,5\n").stdout
    assert "a < b < c (tied with 5 others)." in shown


def test_medians_far_from_zero_can_be_told_apart():
    table = summary.groups_table(ordering([[1000.01, 1000.03], [1000.05, 1000.07]]))
    assert [row[2] for row in table.rows] == ["1000.02", "1000.06"]
    assert ordering([[-1.7e308, -1e308, 1e308], [0]]).groups[0]["median"] == -1e308


def test_a_shortened_table_still_shows_where_the_order_breaks():
    groups = [np.arange(3) + 10 * j for j in (*range(9), 10, 9, 11)]
    [line] = (line for line in str(ordering(groups)).splitlines() if line.startswith("and 5 more"))
    assert "X10 < X11" in line


def test_ties_are_said_to_widen_the_interval_only_where_they_do():
    scores = [[1, 2] * 9, [1, 2] * 9]
    assert "widen" in remarks.ordinal_hint(ordering(scores))
    for options in ({"ties": "strict"}, {"event": "X1 <= X2"}):
        hint = remarks.ordinal_hint(ordering(scores, **options))
        assert "ordinal" in hint and "widen" not in hint
