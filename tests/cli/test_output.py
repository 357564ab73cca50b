"""Writing files: whole or not at all, once only, and no more widely readable than before."""

import errno
import os
import shutil
import stat
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import ROOT

from npi_core.errors import InputError
from npi_tools import output

THREE = ROOT / "data" / "three-groups.csv"
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has other permissions")


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


def mode(path):
    return stat.S_IMODE(Path(path).stat().st_mode)


@pytest.mark.parametrize("hard_links", [True, False])
def test_only_one_of_several_rival_writers_succeeds(tmp_path, monkeypatch, hard_links):
    if not hard_links:
        monkeypatch.setattr(os, "link", failing(errno.EPERM))
    target = tmp_path / "report.html"

    def attempt(text):
        try:
            output.write(target, text, replace=False)
        except InputError as error:
            assert "exists" in str(error)
            return None
        return text

    with ThreadPoolExecutor(8) as pool:
        written = [text for text in pool.map(attempt, "abcdefgh") if text]
    assert written == [target.read_text()]
    assert list(tmp_path.iterdir()) == [target]


@posix
@pytest.mark.parametrize("permissions", [0o600, 0o640, 0o664, 0o400])
def test_a_replaced_file_keeps_its_permissions(npi, monkeypatch, permissions):
    Path("ranks.csv").write_text("old")
    Path("ranks.csv").chmod(permissions)
    os.utime("ranks.csv", (0, 0))
    at_first = []
    copystat = shutil.copystat

    def watched(old, new):
        at_first.append(mode(new))
        copystat(old, new)

    monkeypatch.setattr(shutil, "copystat", watched)
    npi("rank", THREE, "--out", "ranks.csv", "--force")
    assert (mode("ranks.csv"), at_first) == (permissions, [0o600])
    assert Path("ranks.csv").read_text().startswith("rank,")
    assert Path("ranks.csv").stat().st_mtime > 0


@pytest.fixture
def locked_folder():
    """A folder that holds a file and may not be changed, even if the tests run as root."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "old.html").write_text("old")
        folder.chmod(0o555)
        user = os.geteuid()
        os.seteuid(user or 65534)
        try:
            yield folder
        finally:
            os.seteuid(user)


@posix
@pytest.mark.parametrize("name", ["old.html", "new.html", "below/new.html"])
def test_an_unwritable_folder_is_refused_before_the_run(locked_folder, name):
    with pytest.raises(InputError, match="Cannot write .* Choose another folder"):
        output.check_target(locked_folder / name, [], force=True)


def test_a_full_disk_is_named_and_the_old_file_survives(npi, monkeypatch):
    Path("ranks.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", failing(errno.ENOSPC))
    result = npi("rank", THREE, "--out", "ranks.csv", "--force", status=1)
    assert 'The disk is full, so "ranks.csv" could not be written' in result.stderr
    assert [path.read_text() for path in Path().iterdir()] == ["old"]
