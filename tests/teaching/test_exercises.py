"""The exercises, their checks and the simulations."""

import re
import signal
from decimal import Decimal
from fractions import Fraction
from math import inf
from operator import attrgetter

import numpy as np
import pytest
from scipy.stats import norm

from npi_core import InputError, ordering
from npi_tools.pages import check, simulation
from npi_tools.teaching import answer_parts, exercise_sets, trials

SETS = [path.stem for path in sorted(exercise_sets.FOLDER.glob("*.py")) if path.stem != "method"]
EXERCISES = [exercise for name in SETS for exercise in exercise_sets.load(name)]
MODELS = {exercise.solve.__name__: exercise.solve for exercise in exercise_sets.load("method")}
# Counted by hand, as the solutions' prose does.
BY_HAND = {
    "primer.one_group": (Fraction(3, 8), Fraction(5, 8)),
    "primer.two_groups": (Fraction(6, 15), Fraction(13, 15), Fraction(2, 15), Fraction(9, 15)),
    "three_groups.by_hand": (0 + 1 + 0, 6 + 6 + 6),
    "four_groups.chains": (1 + 2 + 2 + 3, 3, 24),
    "four_groups.one_pass": (3, 1 + 2 + 3, 1 + 6, 1 + 7),
    "dependent.by_hand": (Fraction(3, 7), Fraction(4 + 1, 7)),
    "jt.statistics": (9, 12, 4),
    "biomarkers.volume": 7 / 12,
    "ranked_set.faultless_pairs": Fraction(5, 6),
}


@pytest.fixture
def said(capsys):
    def run(key, answer):
        check(key, answer)
        return capsys.readouterr().out

    return run


def test_each_page_has_three_exercises_and_the_hand_counts_hold():
    assert min(len(exercise_sets.load(name)) for name in SETS) >= 3
    assert {e.key: e.solve() for e in EXERCISES if e.key in BY_HAND} == BY_HAND


@pytest.mark.parametrize("exercise", EXERCISES, ids=lambda exercise: exercise.key)
def test_a_check_tells_right_from_wrong(exercise):
    form, solution, cell = exercise.marker, exercise.solve(), {}
    values = solution if isinstance(solution, tuple) else [solution]
    typed = [part.written(value) for part, value in zip(form.parts, values, strict=True)]
    assert form.mark(solution, solution) == form.mark(typed, solution) == "Correct."
    exec(exercise.blank, cell)
    assert form.mark(cell["answer"], solution).startswith("Not answered")
    for i, part in enumerate(form.parts):
        for wrong, hint in {"banana": part.form, 1234: "", **part.slips}.items():
            verdict = form.mark([*typed[:i], wrong, *typed[i + 1 :]], solution)
            assert verdict.startswith("Not right") and hint in verdict
        if isinstance(part, answer_parts.Number):  # a wrong value that is no known slip
            assert form.hint in form.mark([*typed[:i], -7, *typed[i + 1 :]], solution)


@pytest.mark.parametrize(
    ("key", "answer"),
    [
        ("primer.one_group", ("3/8", "5/8")),
        ("primer.one_group", "3 / 8, 5/8"),
        ("primer.one_group", ["37.5%", "62,5 %"]),
        ("primer.one_group", (37.5, 62.5)),
        ("primer.one_group", "3/8 to 5/8"),
        ("jt.statistics", "9 12 4"),
        ("jt.more_data", (0.066, 0.095, 1e-30)),
        ("primer.one_group", np.array([0.375, 0.625], np.float32)),
        ("primer.one_group", {"upper": np.array(0.625), "lower": Decimal("0.375")}),
        ("primer.two_groups", ((0.4, 0.867), (0.133, 0.6))),
        ("primer.two_groups", ordering([[2, 5, 8, 9], [6, 10]])),
        ("primer.sample_size", 39),
        ("primer.sample_size", (39, False)),
        ("primer.sample_size", ("39", "No, because U cancels")),
        ("primer.rounding", (0.32, 0.84, "never", "Yes")),
        ("three_groups.by_hand", ("1/27", Fraction(2, 3))),
        ("three_groups.one_observation", (0.0, "n")),
        ("three_groups.best_addition", (0.157, "it cuts off a high stretch", True)),
        ("four_groups.narrow", (30, 18, "it belongs to one placement", False)),
        ("four_groups.totals", (0.091, 3.313, "each has its own placement")),
        ("four_groups.best", (["X1", "X4", "X2", "X3"], False)),
        ("four_groups.best", "x3>x2>x4>x1; no"),
        ("four_groups.best", (np.array(["X1", "X4", "X2", "X3"]), 0)),
        ("four_groups.best", ("X1, X4, X2, X3", "false")),
        ("jt.more_data", (0.066, 0.095, "it all but vanishes")),
        ("biomarkers.falling_marker", (0.213, 0.887, False)),
        ("ranked_set.weakest_link", (np.int64(3), np.True_)),
    ],
)
def test_equal_forms(said, key, answer):
    assert said(key, answer) == "Correct.\n"


@pytest.mark.parametrize(
    ("key", "answer", "words"),
    [
        ("primer.one_group", ("3/7", "5/7"), answer_parts.BY_N),
        ("primer.one_group", ("4/7", "4/7"), "Part 2 (upper). As for part 1."),
        ("primer.one_group", (5 / 8, 3 / 8), "Swap"),
        ("primer.one_group", (0.38, 0.625), "close"),
        ("primer.one_group", 3 / 8, "Part 2 (upper). Still to answer"),
        ("primer.one_group", {3 / 8, 5 / 8}, "no order"),
        ("primer.one_group", (3 / 8, 5 / 8, 1), "asks only for: lower; upper"),
        ("primer.one_group", ("1/0", float("nan")), "should be a fraction"),
        ("primer.one_group", (3, 5), "Is that a count?"),
        ("primer.sample_size", (39, None), "Right so far"),
        ("primer.sample_size", (39, "it does depend on them"), "Still to answer"),
        ("jt.more_data", (0.066, 0.095, "it does not fall"), "Part 3"),
        ("promises.reading", ("yes", 4, 2), answer_parts.AS_CONFIDENCE),
        ("promises.scores", (0.08, 0.553, 0.284, "no"), answer_parts.AS_TEST),
        ("primer.sample_size", (39, "yes"), "What is left of U?"),
        ("three_groups.by_hand", (True, 18), "whole number"),
        ("four_groups.best", ("X1 > X4 > X2 > X3", False), "Part 1"),
    ],
)
def test_what_a_wrong_answer_is_told(said, key, answer, words):
    assert words in (verdict := said(key, answer)) and "Correct" not in verdict


def test_an_unknown_exercise():
    with pytest.raises(InputError, match="Restore"):
        check("../../setup.one", 1)


@pytest.mark.parametrize("q", [2, 3, 4])
def test_the_model_solutions_agree_with_the_package(q):
    for groups in trials.small_groups(q, 3, draws=45):
        result = ordering(groups)
        counts, bounds = (result.lower_count, result.upper_count), result.bounds.counts
        assert MODELS["sweep"](groups)[-1] == result.empirical_count
        if q == 2:
            assert tuple(p * result.denominator for p in MODELS["two_groups"](*groups)) == counts
            continue
        assert MODELS["exact"](groups) == counts
        assert MODELS["inner_bounds"](groups) == bounds[1:3]
        assert MODELS["outer_bounds"](groups) == bounds[::3]
        assert q > 3 or MODELS["three_groups"](*groups) == counts


def test_censored_masses_as_published():
    masses = MODELS["censored_masses"]([3, 6, 8, 9], [4, 7])  # Yan (2002)
    assert [35 * weight for _, _, weight in masses] == [5, 5, 1, 6, 2, 8, 8]


def test_censored_masses_agree_with_the_package():
    for failures, censorings in trials.small_groups(2):
        masses = MODELS["censored_masses"](failures, censorings)
        result = ordering([[*failures, *(f"{t}+" for t in censorings)], [2.25]])
        assert result.lower == pytest.approx(sum(w for _, end, w in masses if end < 2.25) / 2)
        may = sum(weight for start, _, weight in masses if start < 2.25)
        assert result.upper == pytest.approx((1 + may) / 2)


def sorts_in_place(xs):
    xs.sort()
    xs += [inf]
    print("debugging")
    yield from zip([-np.inf, *xs], xs, strict=False)


def with_numpy(xs, ys):
    u = np.less.outer(xs, ys).sum(), np.less_equal.outer(xs, ys).sum() + len(xs) + len(ys) + 1
    return np.round(np.array(u) / (len(xs) + 1) / (len(ys) + 1), 4)


def merged_floats(failures, censorings):
    weights = {}
    for *ends, weight in MODELS["censored_masses"](failures, censorings):
        weights[*ends] = weights.get((*ends,), 0.0) + weight
    return np.array([[*ends, weight] for ends, weight in weights.items()][::-1])


@pytest.mark.parametrize(
    ("name", "function"),
    [
        *MODELS.items(),
        ("intervals", sorts_in_place),
        ("two_groups", with_numpy),
        ("height", lambda *case: np.float64(MODELS["height"](*case))),
        ("ranks", lambda *case: [set(ranks) for ranks in MODELS["ranks"](*case)]),
        ("censored_masses", merged_floats),
    ],
)
def test_a_right_function_passes(said, name, function):
    assert re.fullmatch(r"Correct\. .* cases, ties included\.\n", said(f"method.{name}", function))


def ignores_ties(xs, ys):
    u, total = sum(x < y for x in xs for y in ys), (len(xs) + 1) * (len(ys) + 1)
    return u / total, (u + len(xs) + len(ys) + 1) / total


def divides_by_n(xs, t):
    must = sum(x > t for x in xs)
    return must / len(xs), (must + 1) / len(xs)


def past_the_end(xs):
    return [(xs[i], xs[i + 1]) for i in range(len(xs))]


def algorithm_a(groups):
    approximation = ordering(groups).algorithm_a
    return approximation.lower_count, approximation.upper_count


@pytest.mark.parametrize(
    ("name", "function", "words"),
    [
        (
            "two_groups",
            ignores_ties,
            r"two_groups\(\[1\], \[1\]\)\s+expected +\(0, 1\)\s+got +\(0.0, 0.75\)\n.* ties",
        ),
        ("two_groups", lambda *groups: MODELS["two_groups"](*groups)[::-1], "reverse order"),
        ("above", divides_by_n, "divide by n"),
        ("above", lambda xs, t: divides_by_n(xs, t)[:1] * 2, "divide by n"),
        ("three_groups", lambda *groups: attrgetter("lower", "upper")(ordering(groups)), "counts"),
        ("above", lambda xs, t: "banana", "got +'banana'"),
        ("intervals", lambda xs: zip([-inf, *xs], [*xs, inf], strict=True), "need not be"),
        ("intervals", lambda xs: MODELS["intervals"](set(xs)), r"intervals\(\[1, 1\]\)"),
        ("intervals", past_the_end, r"raised +IndexError.*\n +at +return \[\(xs"),
        ("intervals", lambda xs: xs.sort(), "Not answered yet"),
        ("intervals", lambda xs: print(xs) or 3, r"printed +\[1\]"),
        ("intervals", lambda: 1, "TypeError"),
        ("intervals", [(-inf, inf)], "no brackets"),
        ("height", lambda xs, zs, t, side: None if side == "upper" else 0, "Not right"),
        ("height", lambda *case: [1, 2], "Not right"),
        ("exact", algorithm_a, "Not right"),
    ],
)
def test_a_wrong_function_is_shown_its_smallest_failure(said, name, function, words):
    assert re.search(words, said(f"method.{name}", function))


def test_a_fault_in_an_earlier_function_is_named(said):
    work = {}
    exec(f"from fractions import Fraction\n{exercise_sets.find('method.above').code}", work)
    work["intervals"] = lambda xs: MODELS["intervals"](set(xs))
    assert "It uses intervals" in said("method.above", work["above"])


@pytest.mark.parametrize("handler", [signal.default_int_handler, signal.SIG_IGN])
def test_an_endless_loop_is_stopped(said, monkeypatch, handler):
    monkeypatch.setattr(trials, "PATIENCE", 0.05)
    before = signal.signal(signal.SIGINT, handler)
    try:
        assert "No verdict" in said("method.intervals", lambda xs: sum(0 for _ in range(10**9)))
        assert signal.getsignal(signal.SIGINT) == handler
    finally:
        signal.signal(signal.SIGINT, before)


def test_integration_against_known_probabilities():
    assert simulation.true_probability(4, 0) == pytest.approx(1 / 24, abs=1e-6)
    assert simulation.true_probability(2, 1) == pytest.approx(norm.cdf(0.5**0.5), abs=1e-6)
    assert simulation.faultless_ranking(2) == pytest.approx(5 / 6, abs=1e-6)


def test_what_the_simulation_page_claims():
    studies = simulation.repeated_studies(np.random.default_rng(2), [5, 40], 1, 150)
    truth = simulation.true_probability(3, 1)
    assert (studies.lower < truth).all() and (truth < studies.upper).all()
    assert studies.covers[40] < studies.covers[5] and studies.bootstrap_covers[40] > 0.85
