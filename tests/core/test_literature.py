"""The values printed in five other NPI papers, which are in data/literature.json."""

import json
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
import weighted_reference

from npi_core import cutoffs, ordering

FILE = Path(__file__).parents[2] / "data" / "literature.json"
PAPERS = json.loads(FILE.read_text(encoding="utf-8"))["papers"]
EXAMPLES = {example["name"]: example for paper in PAPERS for example in paper["examples"]}
HALF_A_DIGIT = 0.00005

# The two printed values that we do not reproduce, with ours.
DIFFERENCES = {
    ("Haemorrhage", "G1 <= G2, G1 <= G3, G1 <= G4", "upper"): 0.4380,
    ("Haemorrhage", "G1 <= G2, G1 <= G3, G4 <= G2, G4 <= G3", "lower"): 0.2492,
}


def groups_of(example, stop_at=np.inf):
    if "counts" in example:
        return {
            label: np.repeat(np.arange(1, len(counts) + 1), counts).tolist()
            for label, counts in example["counts"].items()
        }
    return {
        label: [x if float(str(x).rstrip("+")) < stop_at else f"{stop_at}+" for x in values]
        for label, values in example["values"].items()
    }


def compared(example):
    """Each printed value as (event, quantity, printed, ours)."""
    for row in example["printed"]:
        groups = groups_of(example, row.get("stop_at", np.inf))
        result = ordering(groups, event=row["event"], kth=row.get("kth"), **example["options"])
        assert result.exact
        for quantity in ("lower", "upper", "empirical"):
            if quantity in row:
                yield row["event"], quantity, row[quantity], getattr(result, quantity)
        if "bounds" in row:
            for printed, count in zip(row["bounds"], result.bounds.counts, strict=True):
                yield row["event"], "bound", printed, count / result.denominator


def test_all_but_two_of_the_283_printed_values_are_reproduced():
    total, differences = 0, {}
    for name, example in EXAMPLES.items():
        for event, quantity, printed, ours in compared(example):
            total += 1
            if abs(ours - printed) > HALF_A_DIGIT:
                differences[name, event, quantity] = round(ours, 4)
    assert total == 283
    assert differences == DIFFERENCES


def merged(masses):
    """Masses that may take the same categories act as one, which keeps the enumeration short."""
    weights = defaultdict(int)
    for categories, weight in masses:
        weights[categories] += weight
    return list(weights.items())


@pytest.mark.parametrize(("name", "event", "side"), DIFFERENCES)
def test_an_independent_enumeration_agrees_with_us_where_we_differ(name, event, side):
    groups = groups_of(EXAMPLES[name])
    labels = list(groups)
    pairs = [tuple(map(labels.index, pair.split(" <= "))) for pair in event.split(", ")]
    masses = [merged(group) for group in weighted_reference.in_categories(groups.values(), 5)]
    expected = weighted_reference.extreme(masses, pairs, upper=side == "upper", weak=True)
    assert round(expected, 4) == DIFFERENCES[name, event, side]
    assert getattr(ordering(groups, event=event, ordinal=True), side) == pytest.approx(expected)


def test_the_cutoffs_are_the_printed_thresholds():
    example = EXAMPLES["Three groups of ten"]
    assert cutoffs(groups_of(example)).cutoffs == pytest.approx(example["thresholds"])
