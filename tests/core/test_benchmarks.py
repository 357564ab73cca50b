"""The benchmark's baseline shares no code with the engine, so each checks the other."""

import random
from importlib import import_module
from pathlib import Path

import pytest

from npi_core import ordering
from npi_core.maths import thinning


@pytest.fixture
def plain_sweep(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    return import_module("benchmarks.plain_sweep")


@pytest.mark.parametrize("ties", ["all", "strict"])
@pytest.mark.parametrize("seed", range(30))
def test_the_plain_sweep_agrees_with_the_engine(seed, ties, plain_sweep, monkeypatch):
    r, q = random.Random(seed), 2 + seed % 5
    shift, digits = r.choice([0, 0.4, 1]), r.choice([0, 1, 6])
    sizes = [r.randint(1, 120 // q) for _ in range(q)]
    groups = [[round(r.gauss(j * shift, 1), digits) for _ in range(n)] for j, n in enumerate(sizes)]
    expected = plain_sweep.counts(groups, ties)
    for few_choices in (0, 10**9):  # with and without thinning
        monkeypatch.setattr(thinning, "FEW_CHOICES", few_choices)
        result = ordering(groups, ties)
        assert result.exact and (result.lower_count, result.upper_count) == expected
