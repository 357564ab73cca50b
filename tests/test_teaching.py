"""The exercises, the course folders and the simulations."""

from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

from npi_core.pages import check, exercise_sets, simulation
from npi_core.publish import notebooks
from npi_core.publish.execute import runner

SETS = ["primer", "three_groups", "four_groups", "jt", "biomarkers", "ranked_set"]
EXERCISES = [exercise for name in SETS for exercise in exercise_sets.load(name)]
# Counted by hand, as the solutions' prose does.
BY_HAND = {
    "primer.one_group": (Fraction(3, 8), Fraction(5, 8)),
    "primer.two_groups": (Fraction(6, 15), Fraction(13, 15)),
    "three_groups.by_hand": (0 + 1 + 0, 6 + 6 + 6),
    "four_groups.chains": (1 + 2 + 2 + 3, 3, 24),
    "jt.statistics": (9, 12, 4),
    "biomarkers.volume": 7 / 12,
    "ranked_set.faultless_pairs": Fraction(5, 6),
}


def test_each_page_has_three_exercises_and_the_hand_counts_hold():
    assert min(len(exercise_sets.load(name)) for name in SETS) >= 3
    assert {e.key: e.solve() for e in EXERCISES if e.key in BY_HAND} == BY_HAND


@pytest.mark.parametrize("exercise", EXERCISES, ids=lambda exercise: exercise.key)
def test_a_check_tells_right_from_wrong(exercise, capsys):
    right = np.array(exercise.solve(), float)
    for answer in (right.round(3).tolist(), (right + 0.002).tolist(), "banana", None):
        check(exercise.key, answer)
    verdicts = [line[:7] for line in capsys.readouterr().out.splitlines()]
    assert verdicts == ["Correct", "Not rig", "Not rig", "Not ans"]


def run_exercise_notebooks(folder):
    found = {path: notebooks.read(path) for path in Path(folder).glob("*.ipynb")}
    with runner(folder=str(Path(folder).absolute())) as active:
        jobs = [
            active.submit(p.name, n) for p, n in found.items() if "check(" in notebooks.dumps(n)
        ]
        return "".join(notebooks.dumps(job.result()) for job in jobs)


def test_the_students_copy_works_without_the_third_party_data(npi, no_third_party):
    assert "simulated-markers.csv" in npi("course", "--out", "class").stderr
    copies = [notebooks.read(path) for path in Path("class").glob("*.ipynb")]
    assert not any(cell.get("outputs") for copy in copies for cell in copy.cells)
    everything = run_exercise_notebooks("class")
    assert everything.count("Not answered yet") == len(EXERCISES)
    assert "Solution" not in everything and "@paper" not in everything and "](../" not in everything
    assert not any(e.reasoning[:30] in everything for e in EXERCISES)


def test_the_lecturers_copy_works_by_itself(npi, third_party, monkeypatch, tmp_path):
    npi("course", "--out", "mine", "--solutions")
    monkeypatch.delenv("NPI_DATA_DIR", raising=False)
    monkeypatch.setenv("NPI_CACHE_DIR", str(tmp_path / "empty"))
    everything = run_exercise_notebooks("mine")
    assert everything.count("Correct.") == len(EXERCISES) and "CA125 orders" in everything


def test_a_students_work_is_never_overwritten(npi):
    npi("course", "--out", "class")
    Path("class/01-primer.ipynb").write_text("my work")
    Path("class/glossary.md").unlink()
    assert "Wrote 1 file" in npi("course", "--out", "class").stdout
    assert "student's copy" in npi("course", "--out", "class", "--solutions", status=1).stderr
    assert Path("class/01-primer.ipynb").read_text() == "my work"


def test_integration_against_known_probabilities():
    assert simulation.true_probability(4, 0) == pytest.approx(1 / 24, abs=1e-6)
    assert simulation.true_probability(2, 1) == pytest.approx(norm.cdf(0.5**0.5), abs=1e-6)
    assert simulation.faultless_ranking(2) == pytest.approx(5 / 6, abs=1e-6)


def test_what_the_simulation_page_claims():
    studies = simulation.repeated_studies(np.random.default_rng(2), [5, 40], 1, 150)
    truth = simulation.true_probability(3, 1)
    assert (studies.lower < truth).all() and (truth < studies.upper).all()
    assert studies.covers[40] < studies.covers[5] and studies.bootstrap_covers[40] > 0.85


def test_a_check_takes_numpys_types(capsys):
    check("ranked_set.weakest_link", (np.int64(3), np.True_))
    assert capsys.readouterr().out == "Correct.\n"
