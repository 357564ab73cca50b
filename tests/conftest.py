import os
from pathlib import Path

import pytest

from npi_core import datasets

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"


@pytest.fixture(scope="session", autouse=True)
def no_downloads():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NPI_OFFLINE", "1")
        if "NPI_DATA_DIR" not in os.environ and (SHARED / "data").is_dir():
            patch.setenv("NPI_DATA_DIR", str(SHARED / "data"))
        yield


@pytest.fixture(scope="session")
def load():
    def load_or_skip(name):
        try:
            return datasets.load(name)
        except datasets.DataUnavailable:
            pytest.skip(f"{name} needs a third-party file: set NPI_DATA_DIR")

    return load_or_skip


@pytest.fixture(scope="session")
def third_party(load):
    load("jt1"), load("CA125")


@pytest.fixture
def no_third_party(monkeypatch, tmp_path):
    monkeypatch.delenv("NPI_DATA_DIR", raising=False)
    monkeypatch.setenv("NPI_CACHE_DIR", str(tmp_path / "cache"))


@pytest.fixture(scope="session")
def real():
    if not (SHARED / "real").is_dir():
        pytest.skip("other people's data sets are not beside the checkout")
    return SHARED / "real"
